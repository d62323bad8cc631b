"""How keys, notes and chord symbols are spelled on a staff, transposed or not."""

import re
from functools import lru_cache
from typing import NamedTuple

from abcplay.engraving.printed.model import ChordSymbol, Pitch
from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.keys import Key
from abcplay.notation.notes import LETTERS, Semitones, natural_pitch
from abcplay.score.words.chord_symbols import SILENCE, Harmony

SHARPS = (3, 0, 4, 1, 5, 2, 6)  # the steps of F, C, G, D, A, E and B
UNISON = Interval(0, 0)

_MODES = {"": "major", "m": "minor", "Dor": "dorian", "Phr": "phrygian", "Lyd": "lydian"}
_MODES |= {"Mix": "mixolydian", "Loc": "locrian"}
_ALTERS = {"": 0, "\u266e": 0, "#": 1, "\u266f": 1, "+": 1, "b": -1, "\u266d": -1, "-": -1}
_SIGNS = {-1: "\u266d", 0: "", 1: "\u266f"}
_ROOT = "([A-G])([#b\u266f\u266d\u266e]?)"
_BASS = "([A-Ga-g])([#b\u266f\u266d\u266e+-]?)"
_CHORD = re.compile(rf"{_ROOT}(.*?)(?:/{_BASS})?", re.S)
# In other text about chords: a bass note, alone or after its slash, or a root that starts a word.
_NOTE_NAME = re.compile(rf"(?:(?<=/)|^(?=[a-g].?$)){_BASS}(?![a-z])|(?<![A-Za-z]){_ROOT}")


class Signature(NamedTuple):
    alters: tuple[Semitones, ...]  # for C, D, E, F, G, A and B
    fifths: int | None  # none where no usual key has these sharps and flats
    mode: str = ""
    shown: bool = True
    naturals: tuple[int, ...] = ()  # the steps that it marks as natural


class Setting(NamedTuple):
    """How the notes of a voice are put on the staff for a while."""

    signature: Signature
    move: Interval  # from the ABC to the staff
    sounds: int  # semitones from the staff to what is heard
    is_drums: bool = False

    def spell(self, step: int, heard: Semitones) -> Pitch:
        """The staff's name for a note that is written on a step in the ABC."""
        pitch, step = heard - self.sounds, step + self.move.steps
        return _named(step + 7 * round((pitch - natural_pitch(step)) / 12), pitch, most=2)


DRUM_STAFF = Setting(Signature((0,) * 7, 0), UNISON, 0, is_drums=True)


def interval_of(semitones: int) -> Interval:
    return Interval(round(semitones * 7 / 12), semitones)


@lru_cache(maxsize=256)
def setting_for(key: Key, move: Interval, sounds: int) -> Setting:
    """A moved key is spelled with the fewer sharps or flats: D flat, and not C sharp."""
    steps, semitones = move
    is_moved = bool(semitones % 12)
    fifths = key.fifths + 7 * semitones - 12 * steps
    while abs(fifths) > (6 if is_moved else 7):
        way = 1 if fifths > 0 else -1
        steps, fifths = steps + way, fifths - 12 * way
    move = Interval(steps, semitones)
    alters = tuple(
        natural_pitch(step - steps) + key.signature[(step - steps) % 7] + semitones
        - natural_pitch(step)
        for step in range(7)
    )  # fmt: skip
    if key.name == "none" and not any(key.signature):
        signature = Signature(key.signature, 0)
    elif key.pipes and not is_moved and key.name == "Hp":
        signature = Signature(alters, None, naturals=(4,))
    else:
        usual = next((n for n in range(-7, 8) if alters == _usual_alters(n)), None)
        mode = _MODES.get(key.name[1:].lstrip("#b"), "") if usual == fifths else ""
        signature = Signature(alters, usual, mode, shown=is_moved or not key.pipes)
    return Setting(signature, move, sounds)


def chord_symbol(text: str, harmony: Harmony, move: Interval) -> ChordSymbol:
    match = _CHORD.fullmatch(text.strip())
    if harmony == SILENCE or not match:
        return ChordSymbol(None, text.strip(), None, ())
    letter, sign, suffix, bass, bass_sign = match.groups()
    return ChordSymbol(
        _moved(letter, sign, move),
        respell_chords(suffix, move, in_suffix=True),
        _moved(bass, bass_sign, move) if bass else None,
        harmony.intervals,
    )


def respell_chords(text: str, move: Interval, in_suffix: bool = False) -> str:
    """Transpose the letters of a text such as `(Em)`. In a suffix, only an alternative has any."""

    def respell(match: re.Match[str]) -> str:
        letter = match[1] or match[3]
        step, alter = _moved(letter, match[2] or match[4] or "", move)
        name = LETTERS[step % 7]
        return (name.lower() if letter.islower() else name) + _SIGNS[int(alter)]

    text = text.replace("\\n", " ").replace(";", " ")
    alternative = re.search("[( ][A-G]", text)
    start = 0 if not in_suffix else alternative.start() if alternative else len(text)
    return text[:start] + _NOTE_NAME.sub(respell, text[start:])


def _moved(letter: str, sign: str, move: Interval) -> Pitch:
    step = LETTERS.index(letter.upper())
    pitch = natural_pitch(step) + _ALTERS[sign] + move.semitones
    moved = _named(step + move.steps, pitch, most=1)
    is_white_key = moved.alter and natural_pitch(moved.step + int(moved.alter)) == pitch
    return _named(moved.step, pitch, most=0) if is_white_key and move.semitones % 12 else moved


def _named(step: int, pitch: Semitones, most: int) -> Pitch:
    """The nearest step on which a pitch needs no more than so many sharps or flats."""
    while not -most <= (alter := pitch - natural_pitch(step)) <= most:
        step += 1 if alter > 0 else -1
    return Pitch(step, alter)


def _usual_alters(fifths: int) -> tuple[int, ...]:
    return tuple((fifths - SHARPS.index(step) + 6) // 7 for step in range(7))
