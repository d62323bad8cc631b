"""Key signatures and clefs: the values of `K:` and `V:` fields."""

import re
from functools import lru_cache
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.notes import ACCIDENTAL, LETTERS, Semitones, read_accidental

_FIFTHS = "FCGDAEB"
# How many fifths each mode's signature lies from that of the major key on the same tonic.
_MODES = {"maj": 0, "ion": 0, "mix": -1, "dor": -2, "m": -3, "min": -3, "aeo": -3}
_MODES |= {"phr": -4, "loc": -5, "lyd": 1}
# A key typed without its capital, as against `clef=bass`, `alto` and `exp`.
_SMALL_KEY = rf"[a-g][#b]?(?:(?:{'|'.join(_MODES)})[a-z]*)?"
_MODIFIER = re.compile(rf"({ACCIDENTAL})([A-Ga-g])[,']*")
_PROPERTY = re.compile(r"(?<![\w:-])([A-Za-z][\w:-]++)\s*=\s*(\"[^\"]*\"?|\S*)|\b([mt])=(\S*)")
_CLEF = re.compile(r"(?:treble|alto|tenor|bass|baritone|soprano|mezzo\w*|perc)[1-5]?(?:[-+^_]\d+)?")
_CLEF_SHIFTS = {"+8": 1, "-8": -1, "+15": 2, "-15": -2}


class Key(NamedTuple):
    name: str
    signature: tuple[Semitones, ...]  # for C, D, E, F, G, A and B
    fifths: int = 0  # sharps above zero, flats below
    minor: bool = False
    pipes: bool = False


class Clef(NamedTuple):
    """What a field says of a voice's pitch. `None` leaves the setting as it was."""

    clef_octave: int | None = None
    octave: int | None = None
    transpose: int | None = None


def _signature(fifths: int) -> tuple[Semitones, ...]:
    return tuple((fifths - _FIFTHS.index(letter) + 6) // 7 for letter in LETTERS)


C_MAJOR = Key("C", _signature(0))


@lru_cache(maxsize=64)
def read_key(text: str, current: Key) -> tuple[Key, Clef, Mistake | None]:
    """Read a `K:` field. One that names only a clef keeps the current key."""
    text = text.replace("\u266f", "#").replace("\u266d", "b")
    key, rest, mistake = _read_tonic(text, current)
    words, properties = split_properties(rest)
    signature = list(key.signature)
    clefs = []
    for word in words:
        if is_clef(word) or word == "none":
            clefs.append(word)
        elif word.lower() in ("exp", "explicit"):
            signature = [0] * 7
        elif not _MODIFIER.sub("", word):
            for signs, letter in _MODIFIER.findall(word):
                signature[LETTERS.index(letter.upper())] = read_accidental(signs) or 0
        elif word == words[0] and "clef" not in word:  # the standard says to ignore unknown clefs
            mistake = Mistake("unknown-key", f"`{text}` is not a key", f"played in {key.name}")
    return key._replace(signature=tuple(signature)), read_clef(clefs, properties), mistake


def _read_tonic(text: str, current: Key) -> tuple[Key, str, Mistake | None]:
    first = text.split(maxsplit=1)[0] if text else "none"
    if first.lower() == "none":
        return Key("none", _signature(0)), text[4:], None
    if first in ("HP", "Hp"):
        return Key(first, _signature(2), 2, pipes=True), text[2:], None
    match = re.match(r"([A-Ga-g])([#b]?)\s*([A-Za-z]*)", text)
    if not match or (text[0].islower() and not re.fullmatch(_SMALL_KEY, first)):
        return current, text, None
    letter, sign, word = match.groups()
    mode, end = word[:3].lower(), match.end()
    if mode not in _MODES or word == "middle" or re.match(r"\s+m=", text[match.end(2) :]):
        mode, end = "maj", match.end(2)
    fifths = _FIFTHS.index(letter.upper()) - 1 + {"#": 7, "b": -7, "": 0}[sign] + _MODES[mode]
    minor = _MODES[mode] == -3
    name = letter.upper() + sign + ("m" if minor else mode.title() if _MODES[mode] else "")
    mistake = None
    if letter.islower():
        mistake = Mistake("unknown-key", "a key starts with a capital", f"played in {name}")
    elif abs(fifths) > 7:
        signs = "sharps" if fifths > 0 else "flats"
        mistake = Mistake(
            "unknown-key", f"{name} would need {abs(fifths)} {signs}", f"played with double {signs}"
        )
    return Key(name, _signature(fifths), fifths, minor), text[end:], mistake


def split_properties(text: str) -> tuple[list[str], dict[str, str]]:
    """Separate the bare words of a field from its `name=value` properties."""
    properties = {}

    def take(match: re.Match[str]) -> str:
        name, value = match[1] or match[3], match[2] or match[4] or ""
        if name.lower() == "exp" or is_clef(name):  # `exp =f` is a natural
            return match[0]
        properties[name.lower()] = value.strip('"')
        return " "

    return _PROPERTY.sub(take, text).split(), properties


def is_clef(word: str) -> bool:
    return bool(_CLEF.fullmatch(word.lower()))


def read_clef(clefs: list[str], properties: dict[str, str]) -> Clef:
    clef = properties.get("clef", clefs[-1] if clefs else None)
    shift = None
    if clef is not None:
        shift = next((n for suffix, n in _CLEF_SHIFTS.items() if clef.endswith(suffix)), 0)
    transpose = properties.get("transpose", properties.get("t"))
    return Clef(shift, _signed(properties.get("octave")), _signed(transpose))


def _signed(text: str | None) -> int | None:
    match = re.match(r"([-+]?)([0-9]+)", text or "")
    return match and limits.number(match[2]) * (-1 if match[1] == "-" else 1)
