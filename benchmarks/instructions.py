"""The instructions for one tune and for a book, to MIDI. Unlike times, they hardly vary.

python benchmarks/instructions.py BOOK.abc [ANOTHER_ABCPLAY ...]

It needs Linux and valgrind. Give the command of another release to compare with it.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import ABCPLAY, SAMPLES

COUNTER = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]


def millions(abcplay: str, tunes: Path, output: str) -> float:
    command = [abcplay, str(tunes), "--no-config", "-o", output]
    environment = os.environ | {"PYTHONHASHSEED": "0"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    for start in [], COUNTER:  # the first run leaves the bytecode for the second
        with tempfile.TemporaryDirectory() as folder:
            run = subprocess.run(start + command, cwd=folder, env=environment, capture_output=True)
            if not any(Path(folder).glob("*.mid")):
                sys.exit(f"{abcplay} wrote no MIDI file:\n{run.stderr.decode()}")
    return int(re.findall(rb"I +refs: +([0-9,]+)", run.stderr)[-1].replace(b",", b"")) / 1e6


def main(book: str, *others: str) -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # so that there are no workers
    for abcplay in ABCPLAY, *map(os.path.abspath, others):
        one = millions(abcplay, SAMPLES / "reel.abc", "reel.mid")
        whole = millions(abcplay, Path(book).resolve(), "./")
        print(f"one tune {one:6.1f} M   the book {whole:8.1f} M   {abcplay}")


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
