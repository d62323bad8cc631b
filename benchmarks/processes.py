"""Timing whole processes."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ABCPLAY = str(Path(sys.executable).with_name("abcplay"))
SAMPLES = Path(__file__).parents[1] / "samples"

# A child inherits its parent's peak memory, so a small process of its own starts each command.
_LAUNCHER = """
import os, sys, time
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
silent = [(os.POSIX_SPAWN_OPEN, n, os.devnull, os.O_WRONLY, 0) for n in (1, 2)]
start = time.perf_counter()
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=silent)
usage = os.wait4(child, 0)[2]
print(time.perf_counter() - start, usage.ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    files: int  # MIDI and WAV files written


def run_once(command: list, book: Path) -> Cost:
    """Run in an empty folder that holds the book as `book.abc`."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(book, f"{folder}/book.abc")
        launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
        seconds, kilobytes = map(float, subprocess.check_output(launch, cwd=folder).split())
        files = sum(name.endswith((".mid", ".wav")) for name in os.listdir(folder))
    return Cost(seconds, kilobytes / 1024, files)


def side_by_side(jobs: dict[str, tuple[list, Path]], runs: int) -> dict[str, Cost]:
    """The median of each. They take turns, so that a busy spell hits all alike."""
    rounds = [{name: run_once(*job) for name, job in jobs.items()} for _ in range(runs)]
    return {
        name: Cost(
            *map(statistics.median_low, zip(*(costs[name] for costs in rounds), strict=True))
        )
        for name in jobs
    }
