"""abcplay beside abc2midi and abcjs, and how it scales. Usage: speed.py FOLDER_OF_TUNES"""

import argparse
import re
import shutil
import tempfile
from itertools import cycle, islice
from pathlib import Path

from processes import ABCPLAY, SAMPLES, Cost, side_by_side

HERE = Path(__file__).resolve().parent
TO_FOLDER = [ABCPLAY, "book.abc", "-o", "."]


def tunes_in(folder: Path) -> list[str]:
    """Each tune without its `X:` line."""
    texts = (path.read_text("utf-8", "replace") for path in sorted(folder.rglob("*.abc")))
    return [tune.strip("\n") for text in texts for tune in re.split(r"(?m)^X:.*", text)[1:]]


def write_book(path: Path, tunes: list[str], count: int) -> Path:
    numbered = enumerate(islice(cycle(tunes), count), 1)
    path.write_text("".join(f"X:{number}\n{tune}\n\n" for number, tune in numbered), "utf-8")
    return path


def players() -> dict[str, list]:
    found = {"abcplay": TO_FOLDER}
    if shutil.which("abc2midi"):
        found["abc2midi"] = ["abc2midi", "book.abc"]
    else:
        print("abc2midi is left out; install Debian's abcmidi")
    if (HERE / "node_modules/abcjs").exists():
        found["abcjs"] = ["node", HERE / "abcjs_to_midi.js", "book.abc", "."]
    else:
        print("abcjs is left out; run npm install in benchmarks/")
    return found


def report(title: str, costs: dict[str, Cost]) -> None:
    print(f"\n{title}")
    first, ours = next(iter(costs.items()))
    for name, cost in costs.items():
        ratio = f"  {first} takes {ours.seconds / cost.seconds:.2f} of this" * (name != first)
        print(
            f"  {name:14}{cost.seconds:8.3f} s{cost.megabytes:5.0f} MB{cost.files:6} files{ratio}"
        )


def compare(tunes: list[str], scratch: Path, runs: int) -> None:
    commands = players()
    for count, times in (len(tunes), runs), (1, 4 * runs):
        book = write_book(scratch / "book.abc", tunes, count)
        jobs = {name: (command, book) for name, command in commands.items()}
        report(f"{count} tunes to MIDI files", side_by_side(jobs, times))


def scale(tunes: list[str], scratch: Path, runs: int) -> None:
    one, small, large = (write_book(scratch / f"{n}.abc", tunes, n) for n in (1, 1000, 10_000))
    large.write_text(large.read_text("utf-8").replace("X:10000\n", "X:10000\nT:Zyzzyva\n"), "utf-8")
    jobs = {
        "by number": ([*TO_FOLDER, "-t", 10_000], large),
        "by title": ([*TO_FOLDER, "-t", "zyzzyva"], large),
        "one-tune file": (TO_FOLDER, one),
    }
    report("The last of 10,000 tunes", side_by_side(jobs, 4 * runs))
    jobs = {"10,000 tunes": (TO_FOLDER, large), "1,000 tunes": (TO_FOLDER, small)}
    report("Ten times the tunes", side_by_side(jobs, runs))
    head, body = (SAMPLES / "reel.abc").read_text("utf-8").split("AG|:", 1)
    jobs = {}
    for times in 300, 30:
        (scratch / f"long{times}.abc").write_text(head + f"AG|:{body}" * times, "utf-8")
        jobs[f"{times} reels"] = TO_FOLDER, scratch / f"long{times}.abc"
    report("A tune ten times as long", side_by_side(jobs, runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--scale", action="store_true", help="also try large books and long tunes")
    arguments = parser.parse_args()
    tunes = tunes_in(arguments.folder) or parser.error("there are no tunes in that folder")
    with tempfile.TemporaryDirectory() as scratch:
        compare(tunes, Path(scratch), arguments.runs)
        if arguments.scale:
            scale(tunes, Path(scratch), arguments.runs)


if __name__ == "__main__":
    main()
