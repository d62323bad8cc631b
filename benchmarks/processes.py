"""Timing whole processes."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ABCPLAY = str(Path(sys.executable).with_name("abcplay"))
SAMPLES = Path(__file__).parents[1] / "samples"


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    files: int  # MIDI and WAV files written


def run_once(command: list, book: Path) -> Cost:
    """Run in an empty folder that holds the book as `book.abc`."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(book, f"{folder}/book.abc")
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        start = time.perf_counter()
        with subprocess.Popen([*map(str, command)], cwd=folder, **silent) as process:
            _, _, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        files = sum(name.endswith((".mid", ".wav")) for name in os.listdir(folder))
    return Cost(seconds, usage.ru_maxrss / 1024, files)


def side_by_side(jobs: dict[str, tuple[list, Path]], runs: int) -> dict[str, Cost]:
    """The median of each. They take turns, so that a busy spell hits all alike."""
    rounds = [{name: run_once(*job) for name, job in jobs.items()} for _ in range(runs)]
    return {
        name: Cost(*map(statistics.median_low, zip(*(costs[name] for costs in rounds), strict=True)))
        for name in jobs
    }
