"""How keys and notes are spelled on a staff, transposed or not."""

from functools import lru_cache
from typing import NamedTuple

from abcplay.engraving.printed.model import Pitch
from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.keys import Key
from abcplay.notation.notes import Semitones, natural_pitch
from abcplay.score.transposition import Transposition

SHARPS = (3, 0, 4, 1, 5, 2, 6)  # the steps of F, C, G, D, A, E and B
UNISON = Interval(0, 0)

_MODES = {"": "major", "m": "minor"}  # MuseScore 3 calls any other an error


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
        step += 7 * round((pitch - natural_pitch(step)) / 12)
        while not -2 <= (alter := pitch - natural_pitch(step)) <= 2:  # there is no triple sharp
            step += 1 if alter > 0 else -1
        return Pitch(step, alter)


DRUM_STAFF = Setting(Signature((0,) * 7, 0), UNISON, 0, is_drums=True)


def interval_of(semitones: int) -> Interval:
    return Interval(round(semitones * 7 / 12), semitones)


@lru_cache(maxsize=256)
def setting_for(key: Key, transposition: Transposition, sounds: int) -> Setting:
    steps, semitones = move = transposition.for_key(key)
    is_moved = bool(semitones % 12)
    fifths = key.fifths + 7 * semitones - 12 * steps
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


def _usual_alters(fifths: int) -> tuple[int, ...]:
    return tuple((fifths - SHARPS.index(step) + 6) // 7 for step in range(7))
