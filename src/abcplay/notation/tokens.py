"""The tokens of a line of music."""

import re
from typing import Literal, NamedTuple, TypeAlias, get_args

from abcplay.notation.notes import ACCIDENTAL

# fmt: off
FieldLetter: TypeAlias = Literal[
    "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M",
    "N", "O", "P", "Q", "R", "S", "T", "U", "V", "W", "X", "Y", "Z",
    "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m",
    "n", "o", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z", "+",
]
# A whole line that is no field. The last four are slips; see `lines.classify`.
LineKind: TypeAlias = Literal["music", "prose", "lost", "swallowed", "trailing"]
MusicKind: TypeAlias = Literal[
    "note", "text", "bar", "rest", "tuplet", "slur", "tie", "broken", "field", "ending",
    "chord_open", "chord_close", "graces", "grace", "decoration", "pluses", "symbol", "bars_rest",
    "spacer", "overlay", "line_break", "comment", "open_text", "accidental", "stray",
    "line_end", "end",
]
# fmt: on
TokenKind: TypeAlias = FieldLetter | LineKind | MusicKind
FIELD_LETTERS: dict[str, FieldLetter] = {letter: letter for letter in get_args(FieldLetter)}


class Token(NamedTuple):
    kind: TokenKind
    text: str
    start: int
    end: int


_NOTE = rf"{ACCIDENTAL}?[A-Ga-g][0-9/,']*+(?:\./[0-9]*+)?"
_PASSES = r"[0-9]++(?:[-,][0-9]++)*+"
_PATTERNS: dict[MusicKind, str] = {  # the likeliest first
    "note": _NOTE,
    # In a word, `\"o` is an umlaut and does not close the text.
    "text": r'"(?:[^"\\]++|\\"(?=[AEIOUYaeiouy][^"|]{0,80}+")|\\)*+"',
    "bar": r"\.?(?:[|:]|\[(?=[|\]]))(?:[|:\]]|\[(?=\|))*+",
    "rest": r"[zx][0-9/]*+",
    "tuplet": r"\([0-9]++(?::[0-9]*+(?::[0-9]*+)?)?",
    "slur": r"\.?\((?![0-9])[,']?|\.?\)",
    "tie": r"\.?[-\u2013\u2011]",
    "broken": r">++|<++",
    "field": r"\[[A-Za-z]:[^\][]*+\]",
    "ending": rf"\[{_PASSES}|(?<=[|:\]])(?<!X:){_PASSES}",
    "chord_open": r"\[",
    "chord_close": r"\][0-9/]*+",
    "graces": r"\{[^{}|]*+\}",
    "decoration": r"!(?:[^\s!|\[\]:]{1,40}+|(?:D\.?[CS]\.?|[Dd]al?|[Tt]o|al) [A-Za-z. ]{1,20})!",
    "pluses": r"\+[^+|]++\+",
    "symbol": r"[.~H-Wh-w]",
    "bars_rest": r"[ZX][0-9]*+",
    "spacer": r"y[0-9/]*+",
    "overlay": r"&++",
    "line_break": r"[!$]|\\(?=[ \t]*(?:%|$))",
    "comment": r"%.*",
    "open_text": r'"[^|]*',
    "accidental": r"[\^_=]++",
    "stray": r"[0-9/]++|[^ \t`]",
}
# The empty group after each pattern names it, at less cost than a group around it.
MUSIC = re.compile("|".join(f"(?:{pattern})(?P<{kind}>)" for kind, pattern in _PATTERNS.items()))
NOTE = re.compile(_NOTE)
ONLY_NOTES = re.compile(rf"(?:[ ().~<>-]*+{_NOTE})++[ ()-]*+")
