"""Reading MusicXML beside xml2abc and music21, and how the cost grows with a score's length.

python benchmarks/importing.py FOLDER [--xml2abc PATH] [--runs N]

Each reads all the scores of the folder in one process, start-up included. abcplay and xml2abc write
ABC; music21 writes none, so it only parses. The figures are the least CPU time.
Linux only.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import ABCPLAY

from abcplay.importing.musicxml.document import score_text

MUSIC21 = """
import sys, music21
for path in sys.argv[1:]:
    music21.converter.parse(path, forceSource=True, storePickle=False)
"""
# It stops at the first file that it cannot read, so it is run again for each.
XML2ABC = """
import sys
script, *paths = sys.argv[1:]
code = compile(open(script, encoding="latin-1").read(), script, "exec")
for path in paths:
    sys.argv = [script, "-o", "out", path]
    try:
        exec(code, {"__name__": "__main__"})
    except Exception:
        pass
"""
ONLY_READING = """
import sys
from abcplay.collection.books import read_file
for path in sys.argv[1:]:
    read_file(path).tunes
"""
# A child inherits its parent's peak memory, so a small process of its own starts each command.
LAUNCHER = """
import os, sys
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
silent = [(os.POSIX_SPAWN_OPEN, n, os.devnull, os.O_WRONLY, 0) for n in (1, 2)]
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=silent)
_, status, usage = os.wait4(child, 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status))
"""


def report(name: str, command: list, runs: int) -> None:
    costs = []
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "out").mkdir()
            launch = [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)]
            costs.append([*map(float, subprocess.check_output(launch, cwd=folder).split())])
    seconds, megabytes, status = min(costs)
    failure = f", exit status {status:.0f}" * bool(status)
    print(f"{name:42} {seconds:6.2f} s {megabytes:5.0f} MB{failure}", flush=True)


def lengthened(score: bytes, times: int) -> bytes:
    """Each part's bars, so many times over."""
    return re.sub(rb"(?s)(<part id[^>]*>)(.*?)(?=</part>)", lambda p: p[1] + p[2] * times, score)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--xml2abc", type=Path, metavar="PATH", help="its xml2abc.py")
    parser.add_argument("--runs", type=int, metavar="N", default=3)
    options = parser.parse_args()
    suffixes = (".xml", ".musicxml", ".mxl")
    paths = sorted(path for path in options.folder.resolve().iterdir() if path.suffix in suffixes)
    python, runs = sys.executable, options.runs
    print(f"{len(paths)} scores")
    report("abcplay, to ABC text", [python, "-c", ONLY_READING, *paths], runs)
    report("abcplay -o all.abc, which checks them too", [ABCPLAY, *paths, "-o", "all.abc"], runs)
    if options.xml2abc:
        report("xml2abc", [python, "-c", XML2ABC, options.xml2abc.resolve(), *paths], runs)
    report("music21, parsing only", [python, "-c", MUSIC21, *paths], 1)
    largest = max((score_text(path.read_bytes()) for path in paths), key=len)
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 2, 5, 10):
            path = Path(folder, "long.musicxml")
            size = path.write_bytes(lengthened(largest, times)) / 1e6
            label = f"the largest x {times} ({size:.0f} MB)"
            report(f"{label}, to ABC text", [python, "-c", ONLY_READING, path], runs)
            report(f"{label}, -o long.mid", [ABCPLAY, path, "-o", "long.mid"], 1)


if __name__ == "__main__":
    main()
