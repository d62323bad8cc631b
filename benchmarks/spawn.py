"""A book converted by forked workers, by spawned ones as on macOS and Windows, and by none.

python benchmarks/spawn.py BOOK.abc [RUNS]
"""

import sys
from pathlib import Path

from processes import side_by_side

WAYS = {
    "forked workers": "pass",
    "spawned workers": "process.can_fork = lambda: False",
    "one process": "pool._MOST_WORKERS = 1",
}


def command(setting: str) -> list[str]:
    script = f"from abcplay.workers import pool, process; {setting}\n"
    script += "from abcplay.__main__ import launch; launch()"
    return [sys.executable, "-c", script, "book.abc", "-q", "-o", "./"]


def main(book: str, runs: str = "5") -> None:
    jobs = {name: (command(setting), Path(book)) for name, setting in WAYS.items()}
    for name, cost in side_by_side(jobs, int(runs)).items():
        print(f"{name:16} {cost.seconds:6.2f} s {cost.megabytes:5.0f} MB {cost.files:6} files")


if __name__ == "__main__":
    main(*sys.argv[1:])
