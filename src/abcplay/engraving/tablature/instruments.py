"""Each kind of tablature, as a small table. The command line reads it, so it imports little."""

import re
from typing import NamedTuple, TypeAlias

from abcplay.errors import AbcplayError

_NOTE = r"([A-Ga-g])([#b]?)"
_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11, "#": 1, "b": -1, "": 0}
_MOST_STRINGS = 12


class Syllables(NamedTuple):
    is_movable: bool  # sol-fa, and not the letters


class Whistle(NamedTuple):
    key: str

    @property
    def lowest(self) -> int:
        return pitch_of(f"{self.key}4")


class Strings(NamedTuple):
    name: str
    tuning: str  # from the bottom line of the tablature, which is the string of highest number
    frets: int
    reach: int  # how many frets the hand covers in one position
    open_only: tuple[int, ...] = ()  # the numbers of strings that are not stopped
    # With no frets: each position's name and first semitone, and the finger for each from there.
    fingers: tuple[tuple[str, int, str], ...] = ()

    @property
    def names(self) -> list[str]:
        """From the first string."""
        return self.tuning.split()[::-1]

    @property
    def pitches(self) -> list[int]:
        return [pitch_of(name) for name in self.names]


Instrument: TypeAlias = Syllables | Whistle | Strings

_FIDDLE_FINGERS = (
    ("", 1, "L1 1 L2 2 3 H3 4"),
    ("III", 5, "1 L2 2 L3 3 4 H4"),
    ("V", 8, "L1 1 2 H2 3 L4 4"),
)
_INSTRUMENTS: dict[str, Instrument] = {
    "names": Syllables(is_movable=False),
    "solfa": Syllables(is_movable=True),
    "whistle": Whistle("D"),
    "mandolin": Strings("mandolin", "G3 D4 A4 E5", frets=17, reach=7),
    "fiddle": Strings("fiddle", "G3 D4 A4 E5", frets=14, reach=7, fingers=_FIDDLE_FINGERS),
    "guitar": Strings("guitar", "E2 A2 D3 G3 B3 E4", frets=17, reach=4),
    "banjo": Strings("five-string banjo", "G4 D3 G3 B3 D4", frets=19, reach=4, open_only=(5,)),
    "tenor-banjo": Strings("tenor banjo", "G2 D3 A3 E4", frets=17, reach=6),
    "ukulele": Strings("ukulele", "G4 C4 E4 A4", frets=15, reach=5),
}
KINDS = tuple(_INSTRUMENTS)

# From the mouthpiece, for each semitone: x is covered, o open and h half covered. + is overblown.
WHISTLE_HOLES = """
    xxxxxx  xxxxxh  xxxxxo  xxxxho  xxxxoo  xxxooo  xxhooo  xxoooo  xhoooo  xooooo  oxxooo  oooooo
    oxxxxx+ xxxxxh+ xxxxxo+ xxxxho+ xxxxoo+ xxxooo+ xxhooo+ xxoooo+ xhoooo+ xooooo+ oxxxxo+ oooooo+
    oxxxxx++
""".split()  # noqa: SIM905


def instrument_of(kind: str) -> Instrument:
    """One of `KINDS`, a whistle and its key, or the strings of a tuning."""
    text = kind.strip().replace("\u266f", "#").replace("\u266d", "b")
    name, has_key, key = text.partition(":")
    if text.lower() in _INSTRUMENTS:
        return _INSTRUMENTS[text.lower()]
    if has_key and name.lower() == "whistle":
        if not re.fullmatch(_NOTE, key):
            raise AbcplayError(f"{key!r} is not the key of a whistle; write it as in whistle:Bb")
        return Whistle(key.capitalize())
    if "," in text:
        return _tuned([string.strip().capitalize() for string in text.split(",")])
    raise AbcplayError(
        f"{kind!r} is not a kind of tablature; there are {', '.join(KINDS)}, "
        "a whistle in any key as in whistle:C, and any tuning as in D2,A2,D3,G3,A3,D4"
    )


def pitch_of(name: str) -> int:
    """Middle C is C4."""
    return 12 * (int(name[-1]) + 1) + _SEMITONES[name[0]] + _SEMITONES[name[1:-1]]


def _tuned(strings: list[str]) -> Strings:
    for string in strings:
        if not re.fullmatch(f"{_NOTE}[0-8]", string):
            raise AbcplayError(
                f"{string!r} is not the note of a string; give its letter and octave, "
                "as in F#3, where C4 is middle C"
            )
    if len(strings) > _MOST_STRINGS:
        raise AbcplayError(f"a tuning has at most {_MOST_STRINGS} strings")
    pitches = sorted(map(pitch_of, strings))
    # The hand must reach the note below the next string, so it spreads further for fifths.
    is_in_fifths = pitches[-1] - pitches[0] > 5.5 * (len(pitches) - 1)
    return Strings("", " ".join(strings), frets=17, reach=6 if is_in_fifths else 4)
