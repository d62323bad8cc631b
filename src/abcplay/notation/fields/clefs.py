"""Clefs, transposition and the other `name=value` properties of `K:` and `V:` fields."""

import re
from typing import Literal, TypeAlias, get_args

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.notes import natural_pitch, read_note
from abcplay.records import NamedTuple

Stem: TypeAlias = Literal["up", "down", "auto"]
STEM_WORDS = frozenset({"up", "down", "auto", "merge", "none", "nostem", "nostems"})

_PROPERTY = r"(?<![\w:-])([A-Za-z][\w:-]++)\s*=\s*(\"[^\"]*\"?|\S*)|\b([mt])=(\S*)"
_CLEF = r"(?:treble|alto|tenor|bass|baritone|soprano|mezzo\w*|perc)[1-5]?(?:[-+^_]\d+)?"
_CLEF_SHIFTS = {"+8": 1, "-8": -1, "+15": 2, "-15": -2}
_NOTE = r"([\^_=]{0,2}[A-Ga-g][,']{0,4})"
_TYPESETTING = frozenset(
    """name nm subname sname snm middle m stafflines staffscale scale cue stem stems gstem dyn
    lyrics gchord ornament vocal style staves stv brace brc bracket brk space spc merge
    print color""".split()  # noqa: SIM905
)


class Interval(NamedTuple):
    steps: int  # on the staff
    semitones: int


class Clef(NamedTuple):
    """What a field says of a voice's pitch and staff. `None` leaves the setting as it was."""

    name: str | None = None  # as written, such as "bass" or "treble-8"
    clef_octave: int | None = None
    octave: int | None = None
    transpose: int | None = None  # the sound alone, in semitones
    score: Interval | None = None  # the staff alone
    shift: Interval | None = None  # both, on top of those two
    stem: Stem | None = None
    merges: bool = False  # with the staff above
    middle: int | None = None  # the step, as it is typed, that goes on the middle line

    @property
    def is_percussion(self) -> bool:
        return self.name is not None and (
            self.name == "P" or self.name[:4].lower() in ("perc", "drum")
        )


def split_properties(text: str) -> tuple[list[str], dict[str, str]]:
    """Separate the bare words of a field from its `name=value` properties."""
    properties = {}

    def take(match: re.Match[str]) -> str:
        name, value = match[1] or match[3], match[2] or match[4] or ""
        if name.lower() == "exp" or is_clef(name):  # `exp =f` is a natural
            return match[0]
        properties[name.lower()] = value.strip('"')
        return " "

    return (re.sub(_PROPERTY, take, text) if "=" in text else text).split(), properties


def is_clef(word: str) -> bool:
    return bool(re.fullmatch(_CLEF, word.lower()))


def read_clef(words: list[str], properties: dict[str, str]) -> tuple[Clef, Mistake | None]:
    """The clef, and a note on the first property that is not played."""
    clefs = [word for word in words if word not in STEM_WORDS or word == "none"]
    name = properties.get("clef", properties.get("cl", clefs[-1] if clefs else None))
    ways = [*words, properties.get("stem", properties.get("stems"))]
    stem = next((way for way in get_args(Stem) if way in ways), None)
    clef = Clef(name, stem=stem, merges="merge" in words)
    if name is not None:
        shift = next((n for suffix, n in _CLEF_SHIFTS.items() if name.endswith(suffix)), 0)
        clef = clef._replace(clef_octave=shift)
    if (middle := properties.get("middle", properties.get("m"))) and re.fullmatch(_NOTE, middle):
        clef = clef._replace(middle=read_note(middle).step)
    unplayed = None
    for property, value in properties.items():
        if changed := _with_property(clef, property, value):
            clef = changed
        elif property not in _TYPESETTING and property not in ("clef", "cl"):
            unplayed = unplayed or unplayed_property(f"{property}={value}")
    return clef, unplayed


def unplayed_property(text: str) -> Mistake:
    return Mistake("unplayed-field", f"abcplay does not play `{text}`", "ignored")


def _with_property(clef: Clef, name: str, value: str) -> Clef | None:
    """`None` where the property is not about pitch, or its value cannot be read."""
    if name in ("octave", "transpose", "t") and (match := re.match(r"([-+]?)([0-9]+)", value)):
        number = limits.number(match[2]) * (-1 if match[1] == "-" else 1)
        return clef._replace(octave=number) if name == "octave" else clef._replace(transpose=number)
    if name == "instrument" and (match := re.fullmatch(f"{_NOTE}(?:/{_NOTE}|(;abc@\\w+))?", value)):
        written = "c" if match[3] == ";abc@concert" else match[2] or match[1]
        return clef._replace(
            transpose=_interval("c", written).semitones, score=_interval(match[1], written)
        )
    if name in ("sound", "shift", "score") and (match := re.fullmatch(f"{_NOTE}{_NOTE}?", value)):
        interval = _interval(match[1], match[2] or "c")
        if name == "sound":
            return clef._replace(transpose=interval.semitones)
        return clef._replace(shift=interval) if name == "shift" else clef._replace(score=interval)
    return None


def _interval(first: str, second: str) -> Interval:
    low, high = read_note(first), read_note(second)
    semitones = natural_pitch(high.step) - natural_pitch(low.step)
    return Interval(
        high.step - low.step, semitones + int((high.accidental or 0) - (low.accidental or 0))
    )
