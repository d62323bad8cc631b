"""The interval by which `--transpose` moves a tune, for the sound, the staff and the ABC alike."""

import re

from abcplay.errors import AbcplayError
from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.keys import Key
from abcplay.notation.notes import LETTERS, natural_pitch
from abcplay.records import NamedTuple
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score

_SIGNS = {"": 0, "#": 1, "\u266f": 1, "b": -1, "\u266d": -1}


class Transposition(NamedTuple):
    steps: int = 0
    semitones: int = 0
    is_named: bool = False  # the user has spelled the new tonic

    def for_key(self, key: Key) -> Interval:
        """Unless it was named, a moved key takes the fewer signs: D flat, and not C sharp."""
        steps, semitones, is_named = self
        fifths = key.fifths + 7 * semitones - 12 * steps
        while abs(fifths) > (6 if semitones % 12 and not is_named else 7):
            way = 1 if fifths > 0 else -1
            steps, fifths = steps + way, fifths - 12 * way
        return Interval(steps, semitones)


def transposition(score: Score, semitones: int = 0, tonic: str | None = None) -> Transposition:
    """To a tonic by the shorter way, downward on a tie, and then by some semitones more."""
    if tonic is None or not score.voices:
        return Transposition(round(semitones * 7 / 12), semitones)
    (step, pitch), (goal_step, goal) = _tonic_of(score), read_tonic(tonic)
    way = (goal - pitch + 6) % 12 - 6
    if semitones:
        return transposition(score, way + semitones)
    return Transposition(goal_step - step + 7 * (way - goal + pitch) // 12, way, is_named=True)


def read_tonic(text: str) -> tuple[int, int]:
    """Its step and its pitch."""
    match = re.fullmatch("([A-Ga-g])([#b\u266f\u266d]?)", text)
    if not match:
        raise AbcplayError(f"`{text}` is not a tonic such as D, Bb or F#; a tune keeps its mode")
    step = LETTERS.index(match[1].upper())
    return step, natural_pitch(step) + _SIGNS[match[2]]


def _tonic_of(score: Score) -> tuple[int, int]:
    """Of the opening key, in a voice that sounds as it is written if there is one."""
    openings = [
        measure
        for voice in score.voices
        for (measure, _, _), settings in zip(voice.visits, voice.settings, strict=True)
        if measure.notes and settings.channel != DRUMS
    ]
    key = next((m for m in openings if not m.transpose % 12), [*openings, score.opening][0]).key
    name = re.match("[A-G][#b]?", key.name)
    return read_tonic(name[0] if name else "A" if key.pipes else "C")
