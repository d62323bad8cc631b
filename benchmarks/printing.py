"""A PDF book beside abcm2ps and ps2pdf, and the memory that a large one takes. Linux only.

python benchmarks/printing.py FOLDER [--tunes N] [--large N] [--runs N]
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from processes import ABCPLAY
from speed import tunes_in, write_book

COMMANDS = {
    "abcplay": [ABCPLAY, "-q", "book.abc", "-o", "ours.pdf"],
    "abcplay, to SVG files": [ABCPLAY, "-q", "book.abc", "-o", "svg/", "--format", "svg"],
    "abcm2ps and ps2pdf": ["sh", "-c", "abcm2ps -q book.abc -O book.ps; ps2pdf book.ps"],
}


def start(command: list, folder: Path) -> subprocess.Popen:
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen(command, cwd=folder, env=environment, **silent)


def seconds(command: list, folder: Path) -> tuple[float, float]:
    """On the clock, and of all its processes."""
    before = os.times()
    start(command, folder).wait()
    after = os.times()
    return after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4])


def megabytes(pid: int) -> float:
    """Resident now, in a process and all that it has started."""
    with suppress(OSError):
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        lists = (path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
        children = sum(megabytes(int(child)) for text in lists for child in text.split())
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + children
    return 0


def spread(tunes: list[str], count: int) -> list[str]:
    return tunes[:: max(len(tunes) // count, 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tunes", type=int, metavar="N", default=100)
    parser.add_argument("--large", type=int, metavar="N", default=1000)
    parser.add_argument("--runs", type=int, metavar="N", default=5)
    options = parser.parse_args()
    tunes = tunes_in(options.folder)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_book(folder / "book.abc", spread(tunes, options.tunes), options.tunes)
        rounds = [[seconds(c, folder) for c in COMMANDS.values()] for _ in range(options.runs)]
        medians = [
            [*map(statistics.median, zip(*runs, strict=True))] for runs in zip(*rounds, strict=True)
        ]
        for command, (clock, cpu) in zip(COMMANDS, medians, strict=False):
            print(
                f"{command:22}{clock:6.2f} s{cpu:6.2f} s of CPU{clock / medians[-1][0]:5.1f} times"
            )
        if options.large:
            write_book(folder / "book.abc", spread(tunes, options.large), options.large)
            began, peak = time.monotonic(), 0.0
            process = start(COMMANDS["abcplay"], folder)
            while process.poll() is None:
                peak = max(peak, megabytes(process.pid))
                time.sleep(0.05)
            size = (folder / "ours.pdf").stat().st_size / 2**20
            print(
                f"{options.large} tunes: {time.monotonic() - began:.0f} s, "
                f"at most {peak:.0f} MB in all its processes, a file of {size:.1f} MB"
            )


if __name__ == "__main__":
    main()
