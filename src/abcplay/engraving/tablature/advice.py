"""The one line that says which key or whistle would bring every note within reach."""

import re
from collections import Counter

from abcplay.engraving.tablature.fingering import best_octave, finger, holes_for, pitches_for
from abcplay.engraving.tablature.instruments import Strings, Whistle
from abcplay.engraving.tablature.melody import Chord
from abcplay.engraving.tablature.positions import lowest_fret
from abcplay.engraving.tablature.syllables import fifths_of, keynote
from abcplay.notation.fields.keys import Key

_WHISTLES = "D", "C", "G", "A", "Bb", "F", "Eb", "E", "B", "Ab", "Db", "F#"  # the commonest first
_MOVES = sorted(range(-6, 6), key=abs)[1:]


def advice(
    chords: list[Chord], lost: int, instrument: Whistle | Strings, key: Key, transpose: int
) -> str:
    """The key is the tune's own, before it is transposed."""
    is_whistle = isinstance(instrument, Whistle)
    trouble = f"{lost:,} note{'s are' if lost > 1 else ' is'} out of reach"
    trouble += f" of {with_article(instrument)}, and marked \u00d7"
    pitches = pitches_for(chords, instrument)
    ways = []
    if is_whistle:
        efforts = {name: _half_holes(pitches, Whistle(name)) for name in _WHISTLES}
        if fitting := {name: effort for name, effort in efforts.items() if effort is not None}:
            best = Whistle(min(fitting, key=fitting.__getitem__))
            ways.append(f"{with_article(best)} (--tab whistle:{best.key})")
    if (move := _best_move(chords, instrument, key.fifths + 7 * transpose)) is not None:
        ways.append(_key_after(key, transpose + move))
    if ways:
        return f"{trouble}; the tune would fit {' or '.join(ways)}"
    if any(pitch % 1 for pitch in pitches):
        return f"{trouble}; no key would help a microtone"
    return f"{trouble}; no {'whistle or ' * is_whistle}key would fit the whole tune"


def with_article(instrument: Whistle | Strings) -> str:
    if isinstance(instrument, Whistle):
        return f"{'an' if instrument.key[0] in 'AEF' else 'a'} {instrument.key} whistle"
    return f"the {instrument.name}" if instrument.name else "these strings"


def _half_holes(pitches: Counter[float], whistle: Whistle) -> int | None:
    """How many notes need one, if all are in reach."""
    move = 12 * best_octave(pitches, whistle)
    holes = [holes_for(pitch + move, whistle) for pitch in pitches.elements()]
    return None if None in holes else sum("h" in (each or "") for each in holes)


def _best_move(chords: list[Chord], instrument: Whistle | Strings, fifths: int) -> int | None:
    """In semitones, to the key with fewest half holes, or for strings fewest sharps or flats."""
    pitches = pitches_for(chords, instrument)
    moved = {n: Counter({pitch + n: count for pitch, count in pitches.items()}) for n in _MOVES}
    if isinstance(instrument, Whistle):
        efforts = {move: _half_holes(moved[move], instrument) for move in _MOVES}
        fitting = {move: effort for move, effort in efforts.items() if effort is not None}
        return min(fitting, key=fitting.__getitem__, default=None)
    different = [*{tuple(note.pitch for note in chord.notes): chord for chord in chords}.values()]
    for move in sorted(_MOVES, key=lambda move: abs(_signature(fifths + 7 * move) - 1)):
        octaves = 12 * best_octave(moved[move], instrument)
        if all(lowest_fret(pitch + octaves, instrument) is not None for pitch in moved[move]):
            trial = finger([_moved(chord, move) for chord in different], instrument)
            if all(fingering for _, fingering in trial.notes):
                return move
    return None


def _moved(chord: Chord, move: int) -> Chord:
    return chord._replace(notes=[note._replace(pitch=note.pitch + move) for note in chord.notes])


def _signature(fifths: int) -> int:
    return (fifths + 5) % 12 - 5


def _key_after(key: Key, semitones: int) -> str:
    named = re.match("([A-G])([#b]?)", key.name)
    if not named:
        return f"another key (--transpose {semitones})"
    tonic = fifths_of(named[1], {"#": 1, "b": -1, "": 0}[named[2]])
    name = keynote(tonic + _signature(key.fifths + 7 * semitones) - key.fifths)
    name = name.replace("\u266f", "#").replace("\u266d", "b")
    return f"the key of {name} (--transpose {name})"
