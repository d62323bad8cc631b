"""Chord symbols."""

import re
from collections.abc import Iterable
from functools import lru_cache

from abcplay.notation.notes import LETTERS, SCALE
from abcplay.notation.source.escapes import squeeze, unescape
from abcplay.records import NamedTuple

# Semitones above the root. Sevenths and other additions are spelled after these names.
TRIADS = {
    "": (0, 4, 7),
    "m": (0, 3, 7),
    "dim": (0, 3, 6),
    "aug": (0, 4, 8),
    "5": (0, 7),
}
EXTENSIONS = {
    "": (),
    "2": (14,),
    "6": (9,),
    "69": (9, 14),
    "7": (10,),
    "9": (10, 14),
    "11": (10, 14, 17),
    "13": (10, 14, 21),
    "maj7": (11,),
    "maj9": (11, 14),
    "maj11": (11, 14, 17),
    "maj13": (11, 14, 21),
}
# What each alteration takes away and adds.
ALTERATIONS: dict[str, tuple[tuple[int, ...], int]] = {
    "sus": ((3, 4), 5),
    "sus4": ((3, 4), 5),
    "sus2": ((3, 4), 2),
    "sus9": ((3, 4), 2),
    "b5": ((7,), 6),
    "#5": ((7,), 8),
    "b9": ((14,), 13),
    "#9": ((14,), 15),
    "#11": ((17,), 18),
    "b13": ((21,), 20),
    "b6": ((), 8),
    "#4": ((), 18),
    "no3": ((3, 4), 0),
    "no5": ((7,), 0),
    "add2": ((), 14),
    "add4": ((), 17),
    "add6": ((), 9),
    "add9": ((), 14),
    "add11": ((), 17),
    "add13": ((), 21),
}
_SPELLINGS = (
    (r"(?<=[0-9])\((?=(?:9|11|13)\b)|,(?=(?:9|11|13)\b)|^\((?=[249]\))", "(add"),
    (r"[() ,]|-?[Dd]ur", ""),
    (r"^(?:-?[Mm]oll|[Mm]inor|[Mm]in|MIN|MI|mi|-|\u2013|\u2212)", "m"),
    (r"^(?:[Mm]ajor|[Mm]aj|MAJ|ma|M)(?=$|add|sus|6)", ""),
    (r"/?(?:[Mm]ajor|Maj|MAJ|MA|Ma|ma|M|(?<!a)j|[\^\u0394\u2206\u25b3])(?=\d)", "maj"),
    (r"[\^\u0394\u2206\u25b3]", "maj7"),
    (r"^/?(?:[Dd]im|[o0O\u00b0\u00ba\u02da])(?!mit)", "dim"),
    (r"^(?:[\u00f8\u00d8\u2205]7?|h7?$)", "m7b5"),
    (r"(?<=^m)[+#]7$|^7M$|(?<=^m)7M$", "maj7"),
    (r"^dom(?:7|$)", "7"),
    (r"^(?:\+|Aug)", "aug"),
    (r"(?:\+|aug)$(?<=\d\+)|(?<=\d)aug$|(?<=m)\+$", "#5"),
    (r"\+(?=\d)", "#"),
    (r"-(?=\d)", "b"),
    (r"^4$|(?<=7)/?4$", "sus4"),
    (r"^sus7$", "7sus4"),
    (r"7?alt$", "7#5#9"),
    (r"omit", "no"),
    (r"add(?=[b#])", ""),
    (r"^7/(?=9|11|13)", "7add"),
    (r"/(?=[b#]?\d)", ""),
)
_USUAL_KINDS = ("", "m", "7", "m7", "6", "m6", "9", "dim", "aug")  # which spare compiling those
_NO_CHORD = ("nc", "nochord", "nochords", "tacet", "break", "stop", "unacc", "unaccompanied")
# `Bbb9` is B flat with a flat ninth, so a double sign is tried second.
_SYMBOLS = [f"([A-G])({sign})(.*?)(?:/([A-Ga-g])(##|bb|[#b+-]?))?" for sign in ("[#b]?", "##|bb")]
_ALTERNATIVE = r"\s*\([A-G][^()]*\)$|\s*(?:;|\\n).*"
_SIGNS = {"": 0, "#": 1, "+": 1, "b": -1, "-": -1, "##": 2, "bb": -2}
# abcm2ps's sharp, flat and natural
_ESCAPED_SIGN = r"(?<!\\)\\(?:[#b]|=(?![AEIOUaeiou](?!ug|dd))|20[123])"
_GLYPHS = {"#": "\u266f", "b": "\u266d", "=": "\u266e"}
_GLYPHS |= {"201": "\u266f", "202": "\u266d", "203": "\u266e"}


class Harmony(NamedTuple):
    root: int  # pitch classes, C being 0
    bass: int
    intervals: tuple[int, ...]


SILENCE = Harmony(0, 0, ())
ChordTypes = tuple[tuple[str, tuple[int, ...]], ...]


def plain_text(written: str) -> str:
    """A quoted text with its escapes resolved, and with no changes of font."""
    if "\\" in written:
        written = re.sub(_ESCAPED_SIGN, lambda sign: _GLYPHS[sign[0][1:]], written)
    return unescape(written)


@lru_cache(maxsize=4096)
def read_chord(text: str, own_types: ChordTypes = ()) -> Harmony | None:
    """The chord, where the whole text reads as one. `own_types` are from `%%MIDI chordname`."""
    if len(text) > 40:
        return None
    text = text.strip().replace("\u266f", "#").replace("\u266d", "b").replace("\u266e", "")
    if squeeze(text) in _NO_CHORD and text[0] not in "^_<>@":
        return SILENCE
    if any(sign in text for sign in "(;\\"):
        text = re.sub(_ALTERNATIVE, "", text)
    for symbol in _SYMBOLS:
        if match := re.fullmatch(symbol, text):
            letter, sign, kind, bass, bass_sign = match.groups()
            if intervals := dict(own_types).get(kind) or _intervals(kind):
                root = _pitch_class(letter, sign)
                return Harmony(root, _pitch_class(bass, bass_sign) if bass else root, intervals)
    return None


@lru_cache(maxsize=1024)
def read_bass_note(text: str) -> int | None:
    """A small letter, as in `"f#"`, moves the bass under the chord that is sounding."""
    match = re.fullmatch(r"/?([a-g])([#b+]?)|/([A-G])([#b]?)", text)
    return match and _pitch_class(match[1] or match[3], match[2] or match[4] or "")


def _pitch_class(letter: str, sign: str) -> int:
    return (SCALE[LETTERS.index(letter.upper())] + _SIGNS[sign]) % 12


def _intervals(kind: str) -> tuple[int, ...] | None:
    if kind.count("(") != kind.count(")"):
        return None
    for spelling, usual in () if kind in _USUAL_KINDS else _SPELLINGS:
        kind = re.sub(spelling, usual, kind)
    extension = _longest(kind, EXTENSIONS)
    triad = "" if extension else _longest(kind, TRIADS)
    extension = _longest(kind.removeprefix(triad), EXTENSIONS)
    notes = {*TRIADS[triad], *EXTENSIONS[extension]}
    if triad == "dim" and 10 in notes:
        notes = notes - {10} | {9}
    rest = kind[len(triad + extension) :]
    while rest:
        alteration = _longest(rest, ALTERATIONS)
        if not alteration:
            return None
        removed, added = ALTERATIONS[alteration]
        notes = notes - set(removed) | {added}
        rest = rest.removeprefix(alteration)
    return tuple(sorted(notes))


def _longest(text: str, names: Iterable[str]) -> str:
    return max(filter(text.startswith, names), key=len, default="")
