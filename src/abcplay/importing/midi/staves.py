"""A part's notes on its staff: their chords, layers and clef."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from statistics import fmean

from abcplay.importing.midi.keys import spell
from abcplay.importing.midi.rounding import Written
from abcplay.notation.transcribing.model import Grace, Head, KeySignature, Layer, Note

_MIDDLE_C = 60
KEYBOARDS = frozenset({*range(9), *range(16, 22), 46})  # and the harp
# Where a drummer expects each drum, in steps above middle C. The rest go on the middle line.
_DRUM_STEPS = {
    35: 2, 36: 3, 37: 7, 38: 7, 40: 7, 41: 4, 42: 11, 43: 5, 44: 1, 45: 6, 46: 11, 47: 8, 48: 9,
    49: 12, 50: 10, 51: 10, 52: 13, 53: 10, 55: 13, 57: 13, 59: 9,
}  # fmt: skip
_CROSSED = frozenset({37, 42, 44, 46, 49, 51, 52, 53, 55, 57, 59})

Keys = list[tuple[int, KeySignature]]


def hands(notes: list[Written], program: int) -> list[list[Written]]:
    """A keyboard's notes go on two staves, if one would not hold them."""
    is_in_chords = len({note.start for note in notes}) < 0.85 * len(notes)
    low, high = sum(note.pitch < 57 for note in notes), sum(note.pitch > 67 for note in notes)
    if program not in KEYBOARDS or not is_in_chords or min(low, high) < len(notes) / 10:
        return [notes]
    right = [note for note in notes if note.pitch >= _MIDDLE_C]
    return [right, [note for note in notes if note.pitch < _MIDDLE_C]]


def clef_for(notes: list[Written]) -> str:
    return "bass" if fmean(note.pitch for note in notes) < _MIDDLE_C + 2 else "treble"


def drum_layer(notes: list[Written]) -> Layer:
    def head(drum: int) -> Head:
        return Head(_DRUM_STEPS.get(drum, 6), drum=drum, shape="x" * (drum in _CROSSED))

    return [
        Note(start, end - start, tuple(sorted({head(note.pitch) for note in chord})))
        for (start, end), chord in _chords(notes)
    ]


def layers(notes: list[Written], keys: Keys) -> list[Layer]:
    """Two at most. Where more lines cross, the held notes are tied through the chords."""
    struck: dict[int, set[int]] = defaultdict(set)
    for note in notes:
        if note.end > note.start:
            struck[note.start].add(note.pitch)
    changes = [start for start, _ in keys]

    def head(note: Written) -> Head:
        key = keys[bisect_right(changes, note.start) - 1][1]
        return spell(note.pitch, key, struck.get(note.end, ()))

    result = [
        [*_tied_through({note: head(note) for note in line})]
        for line in _two_lines(_without_unisons(notes))
        if line
    ]
    leading = {note.start: note for layer in reversed(result) for note in layer}
    for note in notes:
        is_grace = note.end == note.start and note.pitch not in struck[note.start]
        if is_grace and (main := leading.get(note.start)):
            main.graces = (*main.graces, Grace((head(note),), Fraction(1, 16)))[-8:]
    return result


def _chords(notes: list[Written]) -> list[tuple[tuple[int, int], list[Written]]]:
    """Notes that start and end together, in order of time and then from the top."""
    chords: dict[tuple[int, int], list[Written]] = defaultdict(list)
    for note in sorted(notes, key=lambda note: (note.start, -note.pitch)):
        if note.end > note.start:
            chords[note.start, note.end].append(note)
    return [*chords.items()]


def _without_unisons(notes: list[Written]) -> list[Written]:
    """A pitch sounds once at a time."""
    kept, following = [], dict[int, int]()
    for note in sorted(notes, reverse=True):
        end = min(note.end, following.get(note.pitch, note.end))
        if end > note.start:
            kept.append(note._replace(end=end))
            following[note.pitch] = note.start
    return kept


def _two_lines(notes: list[Written]) -> list[list[Written]]:
    chords = _chords(notes)
    starts = [start for (start, _), _ in chords]
    lines: list[list[Written]] = [[], []]
    free = [0, 0]  # from when
    for index, ((start, end), chord) in enumerate(chords):
        top = chord[0].pitch
        during = chords[index + 1 : min(bisect_left(starts, end), index + 16)]
        order = (1, 0) if any(other[0].pitch > top for _, other in during) else (0, 1)
        line = next((line for line in order if free[line] <= start), None)
        if line is None:
            line = min(order, key=lambda line: abs(lines[line][-1].pitch - top))
        lines[line] += chord
        free[line] = max(free[line], end)
    return lines


def _tied_through(heads: dict[Written, Head]) -> Iterator[Note]:
    starting: dict[int, list[Written]] = defaultdict(list)
    for note in heads:
        starting[note.start].append(note)
    held: list[Written] = []
    for start, end in pairwise(sorted({time for note in heads for time in note[:2]})):
        held = [note for note in held if note.end > start] + starting[start]
        if held:
            chord = sorted(heads[n]._replace(tied=True) if n.end > end else heads[n] for n in held)
            marks = ("staccato",) * all(note.is_staccato and note.end == end for note in held)
            yield Note(start, end - start, tuple(chord), decorations=marks)
