"""Key signatures: the `K:` field."""

import re
from functools import lru_cache

from abcplay.notation.diagnostics import Mistake
from abcplay.notation.fields.clefs import (
    STEM_WORDS,
    Clef,
    is_clef,
    read_clef,
    split_properties,
    unplayed_property,
)
from abcplay.notation.notes import ACCIDENTAL, LETTERS, Semitones, read_accidental
from abcplay.records import NamedTuple

_FIFTHS = "FCGDAEB"
# How many fifths each mode's signature lies from that of the major key on the same tonic.
_MODES = {"maj": 0, "ion": 0, "mix": -1, "dor": -2, "m": -3, "min": -3, "aeo": -3}
_MODES |= {"phr": -4, "loc": -5, "lyd": 1}
# A key typed without its capital, as against `clef=bass`, `alto` and `exp`.
_SMALL_KEY = rf"[a-g][#b]?(?:(?:{'|'.join(_MODES)})[a-z]*)?"
# `E flat major`, `F-sharp minor`, `B b` and `A-minor`.
_IN_WORDS = (
    r"^([A-G]|[a-g](?=[ -](?i:flat|sharp)))"
    r"(?:[ -]?(?i:(flat|sharp|natural))[ -]?| ([b#])(?= |$|m)|([b#]?)-(?=[A-Za-z]))"
)
# Tonics as they are named in northern and in southern Europe.
_TONICS = {"H": "B", "h": "b", "Es": "Eb", "As": "Ab", "Des": "Db", "Ges": "Gb", "Bes": "Bb"}
_TONICS |= {"Fis": "F#", "Cis": "C#", "Gis": "G#", "Dis": "D#"}
_TONICS |= dict(zip(("Do", "Re", "Mi", "Fa", "Sol", "La", "Si"), LETTERS, strict=True))
_OTHER_TONIC = rf"^(?:{'|'.join(_TONICS)})(?=[#b]?(?:$|[ -]|(?i:{'|'.join(_MODES)}|dur)))"
_OTHER_MODE = (
    r"(?i)(?:\b|(?<=^[A-G])|(?<=^[A-G][#b]))(?:(harmonic|melodic|natural) (minor)|(moll)|dur)\b"
)
TONIC = (
    rf"(?:(?i:{_OTHER_TONIC})(?=-?moll)|{_OTHER_TONIC}|^[A-Ga-g])"
    r"(?:[ -]?(?i:flat|sharp|natural)|[#b\u266f\u266d]| [b#](?= |$|m))?-?"
)
MODIFIER = rf"({ACCIDENTAL})([A-Ga-g])[,']*"


class Key(NamedTuple):
    name: str
    signature: tuple[Semitones, ...]  # for C, D, E, F, G, A and B
    fifths: int = 0  # sharps above zero, flats below
    minor: bool = False
    pipes: bool = False


def _signature(fifths: int) -> tuple[Semitones, ...]:
    return tuple((fifths - _FIFTHS.index(letter) + 6) // 7 for letter in LETTERS)


C_MAJOR = Key("C", _signature(0))


@lru_cache(maxsize=64)
def read_key(text: str, current: Key) -> tuple[Key, Clef, Mistake | None]:
    """Read a `K:` field. One that names only a clef keeps the current key."""
    text = text.replace("\u266f", "#").replace("\u266d", "b")
    if "moll" in text:  # German minor keys have small letters
        text = text[0].upper() + text[1:]
    if text[:1] not in LETTERS or text[1:2] in ("a", "e", "i", "o", "s"):
        text = re.sub(_OTHER_TONIC, lambda name: _TONICS[name[0]], text)
    if len(text) > 3 or " " in text:
        text = re.sub(_IN_WORDS, _in_signs, text)
        text = re.sub(_OTHER_MODE, _in_modes, text)
    key, rest, mistake = _read_tonic(text, current)
    words, properties = split_properties(rest)
    signature = list(key.signature)
    clefs = []
    for word in words:
        if is_clef(word) or word in STEM_WORDS:
            clefs.append(word)
        elif word.lower() in ("exp", "explicit"):
            signature = [0] * 7
        elif not re.sub(MODIFIER, "", word):
            for signs, letter in re.findall(MODIFIER, word):
                signature[LETTERS.index(letter.upper())] = read_accidental(signs) or 0
        elif "clef" in word:  # the standard says to ignore unknown clefs
            continue
        elif word == words[0]:
            mistake = Mistake("unknown-key", f"`{text}` is not a key", f"played in {key.name}")
        else:
            mistake = mistake or unplayed_property(word)
    clef, unplayed = read_clef(clefs, properties)
    return key._replace(signature=tuple(signature)), clef, mistake or unplayed


def _in_modes(match: re.Match[str]) -> str:
    """A harmonic minor has the signature of the minor, and its raised notes written out."""
    return "minor" if match[2] or match[3] else "major"


def _in_signs(match: re.Match[str]) -> str:
    return (
        match[1].upper()
        + {"flat": "b", "sharp": "#"}.get((match[2] or "").lower(), match[3] or match[4] or "")
        + " "
    )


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
