"""How many tunes of a folder come out as valid MusicXML with the right notes, and are drawn.

python benchmarks/engraving.py FOLDER [--validate N] [--read-back N] [--draw N] [--transpose N]
"""

import argparse
import re
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import abcplay
from abcplay.collection.folders import files_below
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.engraving.svg import Engraver
from abcplay.score.score import make_score
from abcplay.score.transposition import transposition

sys.path.append(str(Path(__file__).parents[1] / "tests" / "engraving"))
from read_back import played, read_back, schema_errors

Tune = tuple[str, abcplay.Piece]


def spread(tunes: list[Tune], count: int) -> list[Tune]:
    """So many tunes, evenly from first to last."""
    count = min(count, len(tunes))
    return [tunes[index * len(tunes) // count] for index in range(count)]


def report(what: str, tunes: list[Tune], fault: Callable[[abcplay.Piece], str]) -> None:
    good = 0
    for name, piece in tunes:
        try:
            found = fault(piece)
        except Exception as error:
            found = repr(error)
        good += not found
        if found:
            print(f"  {name}: {found[:200]}")
    if tunes:
        print(f"{what}: {good} of {len(tunes)} ({good / len(tunes):.1%})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--validate", type=int, metavar="N", default=1000)
    parser.add_argument("--read-back", type=int, metavar="N", default=300)
    parser.add_argument("--draw", type=int, metavar="N", default=100)
    parser.add_argument("--transpose", type=int, default=0)
    options = parser.parse_args()
    tunes = [
        (f"{path} #{position}", piece)
        for path in files_below(options.folder)
        for position, piece in enumerate(abcplay.read(path), 1)
        if piece.voices
    ]
    seconds: dict[str, list[float]] = {"write": [], "draw": []}

    def write(piece: abcplay.Piece) -> bytes:
        start = time.process_time()
        score = make_score(piece)
        musicxml = musicxml_bytes(score, transposition(score, options.transpose))
        seconds["write"].append(time.process_time() - start)
        return musicxml

    def invalid(piece: abcplay.Piece) -> str:
        return "; ".join(schema_errors(write(piece)))

    def different(piece: abcplay.Piece) -> str:
        heard, read = played(piece, transpose=options.transpose), read_back(write(piece))
        # As sets, since notes in unison on one channel are played as one.
        differences = sorted({note[:2] for note in heard} ^ {note[:2] for note in read})
        return "".join(f"pitch {pitch} at quarter {start}" for start, pitch in differences[:1])

    def undrawn(piece: abcplay.Piece) -> str:
        musicxml = write(piece)
        start = time.perf_counter()
        (page,) = engraver.pages(musicxml)
        seconds["draw"].append(time.perf_counter() - start)
        notes = re.findall(r'<note id="(n[0-9-]+)">(?!\s*<rest)', musicxml.decode())
        missing = set(notes) - set(re.findall(r'<g id="(n[0-9-]+)" class="note', page))
        return f"{len(missing)} notes are missing" if missing else ""

    report("valid against the schema", spread(tunes, options.validate), invalid)
    report("read back with the notes played", spread(tunes, options.read_back), different)
    start = time.perf_counter()
    with Engraver() as engraver:
        engraver.pages(write(tunes[len(tunes) // 2][1]))
        print(f"first staff, from starting the worker: {time.perf_counter() - start:.2f} s")
        report("drawn with every note", spread(tunes, options.draw), undrawn)
    for step, times in seconds.items():
        if times:
            median, most = statistics.median(times) * 1000, max(times) * 1000
            print(f"to {step} a tune: median {median:.0f} ms, most {most:.0f} ms")


if __name__ == "__main__":
    main()
