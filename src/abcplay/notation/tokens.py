"""The tokens of a line of music."""

import re
from functools import cache
from typing import Literal, TypeAlias, get_args

from abcplay.notation.notes import ACCIDENTAL
from abcplay.records import NamedTuple

# fmt: off
FieldLetter: TypeAlias = Literal[
    "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M",
    "N", "O", "P", "Q", "R", "S", "T", "U", "V", "W", "X", "Y", "Z",
    "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m",
    "n", "o", "p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z", "+",
]
# A whole line that is no field. All but the first are slips; see `kinds.classify`.
LineKind: TypeAlias = Literal["music", "prose", "lost", "swallowed", "trailing", "outside"]
MusicKind: TypeAlias = Literal[
    "note", "text", "bar", "rest", "tuplet", "slur", "tie", "broken", "field", "ending",
    "chord_open", "chord_close", "graces", "grace", "decoration", "pluses", "symbol", "bars_rest",
    "spacer", "overlay", "overlay_open", "overlay_close",
    "line_break", "comment", "open_text", "accidental", "stray",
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


# Signs from beyond Latin-1 have a class of their own, as a mixed one is slow to compile.
_BARE_NOTE = r"[A-Ga-g][0-9/,'#]*+(?:\./[0-9]*+|[\u266d-\u266f][0-9/,']*+)?"
NOTE = f"{ACCIDENTAL}?{_BARE_NOTE}"
_SPACES = " \t`"
_BEFORE_PASSES = r"(?:\[|(?<=[|:\]])(?<!X:))"
# A last full stop is a staccato on the next note, unless the numbers before it have them too.
_PASSES = (
    r"[0-9]++(?:(?:\.[-+&,]?+ ?+[0-9]++)++\.?+(?![-+,][0-9])"
    r"|(?:(?:\.?[-+&]|\.?, ?|\.)[0-9]++)*+(?:\.(?= |$))?)"
)
# Quoted text may also open a chord, which then closes before the next bar line.
_ENDING_IN_WORDS = (
    r'\["(?:(?i:[0-9]++(?:st|nd|rd|th|\.)|first|second|last)[^"]*+"|[^"]*+"(?![^][|:]{0,200}+\]))'
)
_ENDING_IN_WORDS += r'|\["1"(?=[^]["|]{0,200}+\]\["2")|(?<=\])\["2"(?=[^]["|]{0,200}+\])'
_PATTERNS: dict[MusicKind, str] = {  # the likeliest first
    "note": NOTE,
    # `\"` is an umlaut or a quote, unless nothing else would close the text.
    "text": r'"(?:[^"\\]++|\\"(?=[^"|]{0,80}+")|\\)*+"',
    "bar": r"\.?(?:[|:]|\[(?=[|\]]))(?:[|:\]]|\[(?=\|))*+",
    "rest": r"[zx][0-9/]*+",
    "tuplet": r"\([0-9]++(?::[0-9]*+(?::[0-9]*+)?)?",
    "overlay_open": r"\(&",
    "overlay_close": r"&\)",
    "slur": r"\.?\((?![0-9])[,']?|\.?\)",
    "tie": r"\.?(?:-|\u2013++|\u2011++)(?:[1-9]?/++[0-9]?|[1-9][0-9]?(?![0-9]))?",
    "broken": r">++|<++",
    "field": r"\[[A-Za-z]:[^\][]*+\]",
    "ending": _BEFORE_PASSES + _PASSES,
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
    "stray": f"[0-9/]++|[^{_SPACES}]",
}
# For the few lines that need it, since it is slow to compile.
_WITH_WORDS: dict[MusicKind, str] = {**_PATTERNS}
_WITH_WORDS["ending"] += f"|{_ENDING_IN_WORDS}"
# As much of each as tells its kind.
_OPENINGS: dict[MusicKind, str] = {**_PATTERNS, "ending": f"{_BEFORE_PASSES}[0-9]"}
# What a token may be, by its first character, which spares compiling the other patterns.
_KINDS_BY_START: dict[str, tuple[MusicKind, ...]] = {
    **dict.fromkeys("ABCDEFGabcdefg", ("note",)),
    **dict.fromkeys("^_=", ("note", "accidental")),
    **dict.fromkeys("|:", ("bar",)),
    **dict.fromkeys("zx", ("rest",)),
    **dict.fromkeys("<>", ("broken",)),
    **dict.fromkeys("123", ("ending", "stray")),
    '"': ("text", "open_text"),
    "(": ("tuplet", "overlay_open", "slur"),
    ")": ("slur",),
    "-": ("tie",),
    "[": ("bar", "field", "ending", "chord_open"),
    "]": ("chord_close",),
    "{": ("graces", "stray"),
    "!": ("decoration", "line_break"),
    "%": ("comment",),
    "\\": ("line_break", "stray"),
}
ONLY_NOTES = rf"(?:[ ().~<>-]*+{NOTE})++[ ()-]*+"
_compiled = cache(re.compile)


def pieces_of(line: str) -> list[str]:
    """A line, cut into its tokens and spaces."""
    return _cutter('["' in line).findall(line)


@cache
def _cutter(has_words: bool) -> re.Pattern[str]:
    """It has no groups, which would slow every match down."""
    patterns = _WITH_WORDS if has_words else _PATTERNS
    return re.compile("|".join([_BARE_NOTE, f"[{_SPACES}]++", *patterns.values()]))


def kind_at(line: str, index: int) -> MusicKind:
    """The kind of the token that starts there."""
    patterns = _WITH_WORDS if line.startswith('["', index) else _OPENINGS
    *kinds, last = _KINDS_BY_START.get(line[index], patterns)
    for kind in kinds:
        if _compiled(patterns[kind]).match(line, index):
            return kind
    return last
