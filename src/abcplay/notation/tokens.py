"""The tokens of a line of music."""

import re
from typing import NamedTuple

from abcplay.notation.notes import ACCIDENTAL


class Token(NamedTuple):
    """`kind` is a group of `MUSIC`, "grace", "line_end", or one from `lines.classify`."""

    kind: str
    text: str
    start: int
    end: int


_NOTE = rf"{ACCIDENTAL}?[A-Ga-g][0-9/,']*+(?:\./[0-9]*+)?"
_PASSES = r"[0-9]++(?:[-,][0-9]++)*+"
_PATTERNS = {  # the likeliest first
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
