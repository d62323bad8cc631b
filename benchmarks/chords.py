"""How often `--auto-chords` chooses the arranger's chord, on tunes stripped of their own.

    python benchmarks/chords.py FOLDER_OR_FILE...

A beat agrees where the root, and major or minor, are the same. In 4/4 a beat is half a bar.
"""

import re
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from abcplay.notation.ast import Mark, Tuplet
from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.score.beats import beats
from abcplay.score.harmony.suggest import with_chords
from abcplay.score.score import make_score
from abcplay.score.words.chord_symbols import read_chord

FEWEST_SYMBOLS = 0.5  # a bar; fewer are mostly names of sections


def without_text(elements):
    return tuple(
        replace(e, elements=without_text(e.elements)) if isinstance(e, Tuplet) else e
        for e in elements
        if not (isinstance(e, Mark) and e.kind == "text")
    )


def stripped(piece):
    (voice,) = piece.voices
    bars = [replace(bar, layers=tuple(map(without_text, bar.layers))) for bar in voice.bars]
    return replace(piece, voices=(replace(voice, bars=tuple(bars)),))


def chords_by_beat(score):
    """The root and whether it is minor, or None, on each written beat."""
    found, chord = [], None
    for measure in score.voices[0].bars:
        step = 2 if measure.meter.groups == (4,) else 1
        counted = [at - measure.phase for at in beats(measure.meter, measure.full)[::step]]
        symbols = {}
        for offset, text, *_ in measure.chords:
            if (harmony := read_chord(text)) and harmony.intervals:
                symbols.setdefault(offset, (harmony.root, 3 in harmony.intervals))
        for offset in sorted({*symbols, *(at for at in counted if 0 <= at < measure.length)}):
            chord = symbols.get(offset, chord)
            if offset in counted and offset < measure.length:
                found.append(chord)
    return found


def mode_of(score, last):
    """By `K:`, or by the arranger's last chord where `K:` gives only the signature."""
    key = score.piece.header.key
    degree = (last[0] - 7 * key.fifths) % 12, last[1]
    is_major = re.fullmatch("[A-G][#b]?", key.name)
    if key.name.endswith("Dor") or (is_major and degree == (2, True)):
        return "dorian"
    if key.name.endswith("Mix"):
        return "mixolydian"
    return "minor" if key.minor or (is_major and degree == (9, True)) else "major"


def changes(chords):
    return sum(a != b for a, b in zip(chords, chords[1:], strict=False))  # noqa: RUF007


def compare(path):
    """For each tune that has one voice and chords: its mode, both lists, and the seconds."""
    for file in sorted(path.rglob("*.abc")) if path.is_dir() else [path]:
        for tune in Book(Source.from_path(str(file))).tunes:
            score = make_score(parse_tune(tune))
            if len(score.voices) != 1:
                continue
            bars, theirs = score.voices[0].bars, chords_by_beat(score)
            if sum(len(m.chords) for m in bars) < FEWEST_SYMBOLS * len(bars) or not any(theirs):
                continue
            bare = make_score(stripped(score.piece))
            started = time.process_time()
            ours = with_chords(bare)
            seconds = time.process_time() - started
            pairs = [p for p in zip(theirs, chords_by_beat(ours), strict=True) if p[0]]
            yield mode_of(score, pairs[-1][0]), *zip(*pairs, strict=True), seconds


def report(name, tunes):
    groups = defaultdict(list)
    for mode, *rest in tunes:
        groups["all"].append(rest)
        groups[mode].append(rest)
    print(f"{name}\n  mode        tunes  agree  last chord  changes, ours/theirs  ms a tune")
    for mode, own in sorted(groups.items()):
        same = [a == b for theirs, ours, _ in own for a, b in zip(theirs, ours, strict=True)]
        last = sum(theirs[-1] == ours[-1] for theirs, ours, _ in own) / len(own)
        pace = sum(changes(tune[1]) for tune in own) / sum(changes(tune[0]) for tune in own)
        cost = 1000 * sum(tune[2] for tune in own) / len(own)
        share = sum(same) / len(same)
        print(f"  {mode:11} {len(own):5} {share:6.1%} {last:11.1%} {pace:21.2f} {cost:10.1f}")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        report(name, compare(Path(name)))
