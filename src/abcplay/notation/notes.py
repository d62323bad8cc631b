"""The spelling of one note: accidental, letter, octave and length."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.records import NamedTuple

Semitones: TypeAlias = int | Fraction  # a fraction is a microtone

LETTERS = "CDEFGAB"
SCALE = (0, 2, 4, 5, 7, 9, 11)
ACCIDENTAL = r"(?:[\^_][0-9]*/[0-9]*|[\^_][0-9]+|[\^_=]++)"

_ACCIDENTALS = {"^": 1, "^^": 2, "_": -1, "__": -2, "=": 0, "=^": 1, "=_": -1}
_SIGNS_AFTER = {"#": "^", "\u266f": "^", "\u266d": "_", "\u266e": "="}
_NOTE = re.compile(r"([^A-Ga-g]*)(.)([,']*)(.*)")
_LENGTH = re.compile(r"([0-9]*)(/*)([0-9]*)(.*)")


# Step, accidental, full length and mistake. A plain tuple unpacks faster than a named one.
KnownNote: TypeAlias = tuple[int, Semitones | None, Fraction, Mistake | None]
# For each unit length, the notes seen so far.
_known_notes: dict[tuple[int, int], dict[str, KnownNote]] = {}


class Spelling(NamedTuple):
    step: int
    accidental: Semitones | None
    multiplier: Fraction
    mistake: Mistake | None


def read_note(text: str) -> Spelling:
    """Read a note token, making the best of a malformed one."""
    signs, letter, octaves, figures = _parts(text)
    multiplier, mistake = read_length(figures)
    if signs + letter + octaves + figures != text:
        message = f"the parts of `{text}` are out of order"
        if any(sign in text for sign in _SIGNS_AFTER):
            message = "an accidental goes before its note: ^ for a sharp, _ for a flat"
        mistake = Mistake("malformed-note", message, f"played as {signs}{letter}{octaves}{figures}")
    accidental = read_accidental(signs) if signs else None
    if signs and accidental is None:
        kept = signs[-2:] if signs[-2:] in _ACCIDENTALS else signs[0]
        accidental = _ACCIDENTALS[kept]
        mistake = Mistake(
            "malformed-note", f"`{signs}` is not an accidental", f"played as {kept}{letter}"
        )
    octave = letter.islower() + octaves.count("'") - octaves.count(",")
    return Spelling(LETTERS.index(letter.upper()) + 7 * octave, accidental, multiplier, mistake)


def spelled_in_order(text: str) -> str:
    """`F#` is `^F`, and `c2'` is `c'2`."""
    return "".join(_parts(text))


def _parts(text: str) -> tuple[str, str, str, str]:
    """A note's accidental, letter, octave marks and length, wherever they were typed."""
    match = _NOTE.match(text)
    assert match, "the lexer makes a note token only around a letter"
    signs, letter, octaves, rest = match.groups()
    if not rest.strip("0123456789/"):  # as nearly always
        return signs, letter, octaves, rest
    signs = signs or "".join([_SIGNS_AFTER.get(sign, "") for sign in rest])
    return signs, letter, octaves + re.sub("[^,']", "", rest), re.sub("[^0-9/]", "", rest)


def read_accidental(signs: str) -> Semitones | None:
    """`^/` and `_3/2` are fractions of a semitone."""
    if signs in _ACCIDENTALS:
        return _ACCIDENTALS[signs]
    if signs[1] in "^_=":
        return None
    size, mistake = read_length(signs[1:])
    return None if mistake or size > 2 else size * _ACCIDENTALS[signs[0]]


def read_length(text: str) -> tuple[Fraction, Mistake | None]:
    match = _LENGTH.match(text)
    assert match, "every part of the pattern is optional"
    above, slashes, below, rest = match.groups()
    limits.check(len(slashes), 12, "slashes in a length")
    numerator = limits.number(above, limits.LENGTH_NUMBER) if above else 1
    denominator = limits.number(below, limits.LENGTH_NUMBER) if below else 2 ** len(slashes)
    if not numerator or not denominator:
        return Fraction(1), Mistake(
            "zero-length", f"the length `{text}` has a zero in it", "played as one unit note"
        )
    length = Fraction(numerator, denominator)
    if rest or (below and len(slashes) > 1):
        return length, Mistake(
            "malformed-note", f"`{text}` is not a note length", f"played as {length} of a unit note"
        )
    return length, None


def natural_pitch(step: int) -> int:
    """The MIDI pitch of a step with no sharp or flat."""
    return 60 + 12 * (step // 7) + SCALE[step % 7]


@lru_cache(maxsize=256)
def full_length(multiplier: Fraction, unit: Fraction) -> Fraction:
    limits.check(int(multiplier * unit), limits.NUMBER, "whole notes in one length")
    return multiplier * unit


def known_notes(unit: Fraction) -> dict[str, KnownNote]:
    """Arithmetic on fractions is slow, and a book spells the same few notes again and again."""
    if sum(map(len, _known_notes.values())) + len(_known_notes) > 20_000:
        _known_notes.clear()
    return _known_notes.setdefault(unit.as_integer_ratio(), {})
