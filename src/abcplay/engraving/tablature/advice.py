"""The one line that says which key or whistle would make a tune easier to play."""

import re

from abcplay.engraving.tablature.fingering import finger, pitches_for
from abcplay.engraving.tablature.fit import best_moves, fits, moved, signature, trouble
from abcplay.engraving.tablature.instruments import Strings, Whistle
from abcplay.engraving.tablature.melody import Chord
from abcplay.engraving.tablature.syllables import fifths_of, keynote
from abcplay.notation.fields.keys import Key

_WHISTLES = "D", "C", "G", "A", "Bb", "F", "Eb", "E", "B", "Ab", "Db", "F#"  # the commonest first


def advice(
    chords: list[Chord], lost: int, instrument: Whistle | Strings, key: Key, transpose: int
) -> str:
    """Empty where there is nothing to say. The key is the tune's own, before it is transposed."""
    pitches, fifths = pitches_for(chords, instrument), key.fifths + 7 * transpose
    is_whistle, ways = isinstance(instrument, Whistle), []
    if not lost and (not is_whistle or fits(pitches, instrument, fifths)):
        return ""
    now = trouble(pitches, instrument, fifths)
    if is_whistle:
        best = min(map(Whistle, _WHISTLES), key=lambda other: trouble(pitches, other, 0))
        if (then := trouble(pitches, best, 0)) < now and not then[0]:
            ways.append(f'{with_article(best)} (`tab="whistle:{best.key}"`)')
    for move in best_moves(pitches, instrument, fifths):
        then = trouble(moved(pitches, move), instrument, fifths + 7 * move)
        if move and not then[0] and (lost or then < now) and _has_all(chords, move, instrument):
            ways.append(_key_after(key, transpose + move))
            break
    if not lost:
        need = "needs" if now[1] == 1 else "need"
        on = f"{now[1]:,} of the {pitches.total():,} notes {need} a half hole"
        on += f" on {with_article(instrument)}"
        return f"{on}; the tune would be easier with {' or '.join(ways)}" if ways else ""
    problem = f"{lost:,} note{'s are' if lost > 1 else ' is'} out of reach"
    problem += f" of {with_article(instrument)}, and marked \u00d7"
    if ways:
        return f"{problem}; the tune would fit {' or '.join(ways)}"
    if any(pitch % 1 for pitch in pitches):
        return f"{problem}; no key would help a microtone"
    return f"{problem}; no {'whistle or ' * is_whistle}key would fit the whole tune"


def with_article(instrument: Whistle | Strings) -> str:
    if isinstance(instrument, Whistle):
        return f"{'an' if instrument.key[0] in 'AEF' else 'a'} {instrument.key} whistle"
    return f"the {instrument.name}" if instrument.name else "these strings"


def _has_all(chords: list[Chord], move: int, instrument: Whistle | Strings) -> bool:
    """Each note of a chord needs a string of its own."""
    different = {tuple(note.pitch for note in chord.notes): chord for chord in chords}.values()
    trial = finger([_moved(chord, move) for chord in different], instrument)
    return all(fingering for _, fingering in trial.notes)


def _moved(chord: Chord, move: int) -> Chord:
    return chord._replace(notes=[note._replace(pitch=note.pitch + move) for note in chord.notes])


def _key_after(key: Key, semitones: int) -> str:
    named = re.match("([A-G])([#b]?)([A-Za-z]*)", key.name)
    if not named:
        return f'another key (`transpose="{semitones}"`)'
    tonic = fifths_of(named[1], {"#": 1, "b": -1, "": 0}[named[2]])
    name = keynote(tonic + signature(key.fifths + 7 * semitones) - key.fifths)
    name = name.replace("\u266f", "#").replace("\u266d", "b")
    mode = {"": "", "m": " minor"}.get(named[3], f" {named[3]}")
    return f'the key of {name}{mode} (`transpose="{name}"`)'
