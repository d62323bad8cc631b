"""A PDF book beside abcm2ps and ps2pdf, and the memory that a large one takes. Linux only.

python benchmarks/printing.py FOLDER [--tunes N] [--large N] [--runs N]
"""

import argparse
import os
import re
import statistics
import subprocess
import tempfile
import time
from contextlib import suppress
from itertools import chain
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


def megabytes(pid: int) -> list[float]:
    """The most that has been resident, in a process and in each that it has started."""
    with suppress(OSError):
        peaks = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        lists = (path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
        children = (megabytes(int(child)) for text in lists for child in text.split())
        return [int(peak) / 1024 for peak in peaks] + [*chain(*children)]
    return []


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
            began, largest, together = time.monotonic(), 0.0, 0.0
            process = start(COMMANDS["abcplay"], folder)
            while process.poll() is None:
                each = megabytes(process.pid)
                largest, together = max(largest, *each, 0), max(together, sum(each))
                time.sleep(0.05)
            size = (folder / "ours.pdf").stat().st_size / 2**20
            print(
                f"{options.large} tunes: {time.monotonic() - began:.0f} s, "
                f"{largest:.0f} MB in its largest process, at most {together:.0f} MB in all, "
                f"a file of {size:.1f} MB"
            )


if __name__ == "__main__":
    main()
