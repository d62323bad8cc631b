"""How many tunes MuseScore 3 opens with no complaint, and plays in abcplay's order.

python benchmarks/score_editor.py FOLDER [--each N]

It takes so many tunes with jumps, so many with endings, and so many others.
"""

import argparse
import sys
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import abcplay
from abcplay.collection.folders import files_below
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.score.measures import Sign
from abcplay.score.score import Score, make_score
from abcplay.score.words.signs import JUMPS

sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("tests", "tests/engraving")]
from musescore import opened
from read_back import played_in_order


def form_of(score: Score) -> str:
    bars = [bar for voice in score.voices for bar in voice.bars]
    if any(isinstance(e, Sign) and e.kind in JUMPS for bar in bars for _, e in bar.events):
        return "with jumps"
    return "with endings" if any(bar.ending for bar in bars) else "others"


def tune_of(notes: list[tuple[Fraction, int]]) -> list[int]:
    """The top line with no repeated notes, since a tie into an ending is not a matter of order."""
    highest = (max(chord)[1] for _, chord in groupby(notes, key=lambda note: note[0]))
    return [pitch for pitch, _ in groupby(highest)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--each", type=int, metavar="N", default=60)
    options = parser.parse_args()
    by_form: dict[str, list[tuple[str, Score]]] = {}
    for path in files_below(options.folder):
        for score in map(make_score, abcplay.read(path)):
            if score.voices:
                name = f"{path}:{score.piece.number}"
                by_form.setdefault(form_of(score), []).append((name, score))
    for form, every in by_form.items():
        count = min(options.each, len(every))
        tunes = [every[index * len(every) // count] for index in range(count)]
        results = opened([musicxml_bytes(score) for _, score in tunes])
        silent = alike = 0
        for (name, score), (complaints, notes) in zip(tunes, results, strict=True):
            is_alike = tune_of(notes) == tune_of(played_in_order(score.piece))
            silent, alike = silent + (not complaints), alike + is_alike
            for fault in [*complaints[:1], *["other notes"] * (not is_alike)]:
                print(f"  {name}: {fault}")
        print(f"{form}: of {count}, {silent} with no complaint and {alike} in the same order")


if __name__ == "__main__":
    main()
