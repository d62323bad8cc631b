"""Spelling keys and pitches, with the accidentals that every reading of a bar needs."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from abcplay.notation.notes import LETTERS, Semitones, natural_pitch
from abcplay.notation.transcribing.model import Head, KeySignature

_FIFTHS = "FCGDAEB"
# How many fifths the tonic lies above that of the major key with the same signature.
_MODES = {
    "minor": (3, "m"), "aeolian": (3, "m"), "dorian": (2, "Dor"), "phrygian": (4, "Phr"),
    "lydian": (-1, "Lyd"), "mixolydian": (1, "Mix"), "locrian": (5, "Loc"),
}  # fmt: skip
_SIGNS: dict[Semitones, str] = {-2: "__", -1: "_", 0: "=", 1: "^", 2: "^^"}
_CLEF_OCTAVES = {"+8": 1, "-8": -1, "+15": 2, "-15": -2}
_UNSURE = 99  # programs disagree, so the next such note gets a sign


def key_text(key: KeySignature) -> str:
    if key.explicit or abs(key.fifths) > 7:
        signs = key.explicit or tuple(enumerate(_signature(key)))
        return " ".join(["C exp", *(_sign(a) + LETTERS[s % 7].lower() for s, a in signs if a)])
    above, mode = _MODES.get(key.mode, (0, ""))
    sharps, letter = divmod(key.fifths + above + 1, 7)
    return _FIFTHS[letter] + ("#" * sharps or "b" * -sharps) + mode


@cache
def _signature(key: KeySignature) -> tuple[Semitones, ...]:
    if key.explicit:
        signs = {step % 7: alter for step, alter in key.explicit}
        return tuple(signs.get(step, 0) for step in range(7))
    return tuple((key.fifths - _FIFTHS.index(letter) + 6) // 7 for letter in LETTERS)


def clef_octaves(clef: str) -> int:
    return next((octaves for end, octaves in _CLEF_OCTAVES.items() if clef.endswith(end)), 0)


@cache
def letter_of(step: int) -> str:
    octave, index = divmod(step, 7)
    if octave > 0:
        return LETTERS[index].lower() + "'" * (octave - 1)
    return LETTERS[index] + "," * -octave


def _sign(alter: Semitones) -> str:
    if alter in _SIGNS:
        return _SIGNS[alter]
    size = abs(Fraction(alter))
    figures = "/" if size == Fraction(1, 2) else f"{size.numerator}/{size.denominator}"
    return ("^" if alter > 0 else "_") + figures


def place_drums(heads: Iterable[Head]) -> dict[tuple[int, int], tuple[str, Head]]:
    """A written note for each step and drum. Drums on one line differ by their accidentals."""
    notes: dict[tuple[int, int], tuple[str, Head]] = {}
    taken: set[int] = set()
    heads = {(head.step, head.drum): head for head in heads}.values()
    for alters in ((0,), (1, -1, 2, -2)):  # the plain letters first, so that none is taken by ^E
        for head in heads:
            if head.drum is None or (head.step, head.drum) in notes:
                continue
            steps = range(head.step, head.step + (1 if alters == (0,) else 80))
            places = ((step, alter) for step in steps for alter in alters)
            for step, alter in places:
                if (pitch := natural_pitch(step) + alter) not in taken:
                    taken.add(pitch)
                    text = (_sign(alter) if alter else "") + letter_of(step)
                    notes[head.step, head.drum] = text, head._replace(step=step, alter=alter)
                    break
    return notes


class Speller:
    """An accidental reaches every octave in some programs and its own in others."""

    def __init__(self, drums: dict[tuple[int, int], tuple[str, Head]]) -> None:
        self._drums = drums
        self._signature: tuple[Semitones, ...] = (0,) * 7
        self._shift = 0
        self._by_step: dict[int, Semitones] = {}
        self._by_letter: dict[int, Semitones] = {}

    def set_key(self, key: KeySignature) -> None:
        self._signature = _signature(key)
        self.forget()

    def set_clef(self, clef: str) -> None:
        self._shift = 7 * clef_octaves(clef)
        self.forget()

    def start_bar(self) -> None:
        self._by_step, self._by_letter = {}, {}

    def forget(self) -> None:
        """Where some programs carry the accidentals on and others do not."""
        self._by_step = dict.fromkeys(self._by_step, _UNSURE)
        self._by_letter = dict.fromkeys(self._by_letter, _UNSURE)

    def spell(self, head: Head, is_tied_over: bool = False, is_grace: bool = False) -> str:
        if head.drum is not None:
            head = self._drums[head.step, head.drum][1]
            head = head._replace(shows_accidental=bool(head.alter))
        step, alter = head.step - self._shift, head.alter
        letter = step % 7
        in_key = self._signature[letter]
        is_known = self._by_letter.get(letter, in_key) == alter == self._by_step.get(step, in_key)
        if is_known and not head.shows_accidental:
            return letter_of(step)
        if is_tied_over and not head.shows_accidental:
            self._by_step[step] = _UNSURE
            return letter_of(step)
        self._by_step[step] = self._by_letter[letter] = _UNSURE if is_grace else alter
        return _sign(alter) + letter_of(step)
