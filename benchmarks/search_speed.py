"""Searching a collection, and ten times as much, beside converting one tune."""

import argparse
import os
import shutil
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

from processes import ABCPLAY, SAMPLES, run_once, side_by_side

from abcplay.collection.finder import Finder
from abcplay.collection.folders import files_below

PHRASE = "GFED GABG dBcB AGFG FEDE FGAF"
TYPED = ["soldier's joy", "saint anne", "joy soldier", "the", "e", "kettel on the hob", PHRASE]
REEL = SAMPLES / "reel.abc"


def measure(folder: Path, runs: int) -> None:
    find = [ABCPLAY, folder, "--find", PHRASE]
    first = run_once([*find, "--list"], REEL)
    print(f"  {'The first search':24}{first.seconds:8.3f} s{first.megabytes:5.0f} MB")
    commands = {
        "Converting one tune": [ABCPLAY, "book.abc", "-o", "a.mid"],
        "--find --list": [*find, "--list"],
        "--find -o": [*find, "-o", "a.mid"],
        "--tune -o": [ABCPLAY, folder, "-t", "kettle on the hob", "-o", "a.mid"],
        "Three filters -o": [ABCPLAY, folder, "--rhythm=jig", "--key=Edor", "--meter=6/8", "-o."],
    }
    run_once(commands["--tune -o"], REEL)  # titles have their own part of the index
    costs = side_by_side({name: (command, REEL) for name, command in commands.items()}, runs)
    one = costs["Converting one tune"].seconds
    for name, (seconds, megabytes, files) in costs.items():
        assert files or name == "--find --list", f"{name} wrote nothing"
        print(f"  {name:24}{seconds:8.3f} s{megabytes:5.0f} MB{seconds / one:6.1f} times one tune")


def measure_page(folder: Path, cache: Path, runs: int) -> None:
    """The page's one box, from the question to the rows."""
    with closing(Finder([str(folder)], str(cache))) as finder:
        finder.search()
        while finder.progress:
            time.sleep(0.05)
        times: dict[str, list[float]] = {text: [] for text in TYPED}
        for text in TYPED * runs:  # in turns, since the last answer is kept
            start = time.perf_counter()
            found = finder.search(text)
            times[text].append(time.perf_counter() - start)
            assert found.rows or found.advice, text
    for text, seconds in times.items():
        print(f"  {f'The page: {text[:14]}':24}{median(seconds):8.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    files = files_below(arguments.folder)
    for copies in 1, 10:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["XDG_CACHE_HOME"] = os.environ["XDG_CONFIG_HOME"] = scratch
            tunes = Path(scratch, "tunes")
            for copy in range(copies):
                for file in files:
                    path = tunes / str(copy) / os.path.relpath(file, arguments.folder)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy(file, path)
            shutil.copy(SAMPLES / "tunebook.abc", tunes)  # something for each search to find
            print(f"{copies * len(files):,} files")
            measure(tunes, arguments.runs)
            measure_page(tunes, Path(scratch, "abcplay"), arguments.runs)
            size = Path(scratch, "abcplay/index.sqlite").stat().st_size
            print(f"  The index takes {size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
