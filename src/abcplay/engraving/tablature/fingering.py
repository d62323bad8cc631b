"""How each note of a melody is named or played, at the octave that suits the instrument."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from abcplay.engraving.tablature.instruments import (
    WHISTLE_HOLES,
    Instrument,
    Strings,
    Syllables,
    Whistle,
)
from abcplay.engraving.tablature.melody import Chord, Note
from abcplay.engraving.tablature.positions import (
    Shape,
    Stop,
    Struck,
    choose_stops,
    finger_for,
    lowest_fret,
)
from abcplay.engraving.tablature.syllables import letter_name, solfa_name

_OCTAVES = range(-4, 5)
_TOP_STRING = 74  # about that of an instrument which plays the treble staff as it is written
_UNUSUAL_OCTAVE = 0.6  # as bad as every note's being so many frets above first position


class Name(NamedTuple):
    text: str
    rank: int  # in its chord, from the top


class Holes(NamedTuple):
    pattern: str  # as in `WHISTLE_HOLES`, and empty for a lower note of a chord


class Finger(NamedTuple):
    string: int
    fret: int
    finger: str  # for a fiddle
    position: str  # if it is not the first


Fingering: TypeAlias = Name | Holes | Finger | None  # none is out of reach


class Fingered(NamedTuple):
    notes: list[tuple[Note, Fingering]]
    octaves: int  # above the staff


def finger(chords: list[Chord], instrument: Instrument) -> Fingered:
    if isinstance(instrument, Syllables):
        return Fingered([*_names(chords, instrument)], 0)
    octaves = best_octave(pitches_for(chords, instrument), instrument)
    if isinstance(instrument, Whistle):
        return Fingered([*_holes(chords, 12 * octaves, instrument)], octaves)
    return Fingered([*_fingers(chords, 12 * octaves, instrument)], octaves)


def pitches_for(chords: list[Chord], instrument: Whistle | Strings) -> Counter[float]:
    """A whistle takes the top note of a chord."""
    most = 1 if isinstance(instrument, Whistle) else None
    return Counter(note.pitch for chord in chords for note in chord.notes[:most])


def best_octave(pitches: Counter[float], instrument: Whistle | Strings) -> int:
    """The one that leaves fewest notes out of reach, and then is the easiest."""

    def cost(octaves: int) -> tuple[int, float]:
        moved, total = [(pitch + 12 * octaves, n) for pitch, n in pitches.items()], pitches.total()
        if isinstance(instrument, Whistle):
            lost = sum(n for pitch, n in moved if holes_for(pitch, instrument) is None)
            return lost, octaves if lost < total else abs(octaves)
        frets = [(lowest_fret(pitch, instrument), n) for pitch, n in moved]
        usual = round((max(instrument.pitches) - _TOP_STRING) / 12)
        height = sum(n * max(fret - instrument.reach, 0) for fret, n in frets if fret)
        lost = sum(n for fret, n in frets if fret is None)
        return lost, height + _UNUSUAL_OCTAVE * total * abs(octaves - usual)

    return min(_OCTAVES, key=cost)


def holes_for(pitch: float, whistle: Whistle) -> str | None:
    semitones = pitch - whistle.lowest
    return WHISTLE_HOLES[int(semitones)] if semitones in range(len(WHISTLE_HOLES)) else None


def _names(chords: list[Chord], syllables: Syllables) -> Iterator[tuple[Note, Fingering]]:
    for chord in chords:
        for rank, note in enumerate(chord.notes):
            if syllables.is_movable:
                yield note, Name(solfa_name(note.letter, note.alter, note.fifths), rank)
            else:
                yield note, Name(letter_name(note.letter, note.alter), rank)


def _holes(chords: list[Chord], move: int, whistle: Whistle) -> Iterator[tuple[Note, Fingering]]:
    for (top, *lower), _ in chords:
        holes = holes_for(top.pitch + move, whistle)
        yield top, Holes(holes) if holes else None
        yield from ((note, Holes("")) for note in lower)


def _fingers(chords: list[Chord], move: int, strings: Strings) -> Iterator[tuple[Note, Fingering]]:
    # A fifth finger is a pianist's, and then so are the rest.
    fingers = {note: note.written_finger for chord in chords for note in chord.notes}
    if not {"", *"01234"}.issuperset(fingers.values()):
        fingers = {}
    struck: list[tuple[Struck, ...]] = []
    lengths: list[float] = []
    turns = []  # of each chord among those that are struck, so that a tied one keeps its strings
    for notes, quarters in chords:
        own = tuple(Struck(note.pitch + move, fingers.get(note, "")) for note in notes)
        is_same = bool(struck) and [n.pitch for n in struck[-1]] == [n.pitch for n in own]
        if not is_same or not all(note.is_held for note in notes):
            struck.append(own)
            lengths.append(0)
        lengths[-1] += quarters
        turns.append(len(struck) - 1)
    shapes: list[Shape] = choose_stops(struck, lengths, strings)
    for chord, turn in zip(chords, turns, strict=True):
        for note, stop in zip(chord.notes, shapes[turn], strict=True):
            yield note, _finger_at(stop, strings) if stop else None


def _finger_at(stop: Stop, strings: Strings) -> Finger:
    return Finger(stop.string, stop.fret, *finger_for(stop, strings))
