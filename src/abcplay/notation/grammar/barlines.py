"""The meaning of bar lines and ending numbers, in all their spellings."""

import re

from abcplay.notation import limits
from abcplay.notation.ast import BarLine, BarStyle, Ending
from abcplay.notation.source.escapes import fold, unescape
from abcplay.notation.tokens import Token

_SINGLE_LINES: dict[str, BarStyle] = {"|": "regular", ".|": "dotted", "[|]": "none"}
_MOST_VERSES = 12
# The words of an ending such as `["1st and 3rd time"`, as figures.
_ENDING_WORDS = {
    **dict.fromkeys(("first", "prima", "one", "i"), "1"),
    **dict.fromkeys(("second", "seconda", "two", "ii"), "2"),
    **dict.fromkeys(("third", "terza", "three", "iii"), "3"),
    **dict.fromkeys(("fourth", "four", "iv"), "4"),
    **dict.fromkeys(
        ("st", "nd", "rd", "th", "d", "a", "e", "er", "ere", "eme", "ma", "da", "x"), ""
    ),
    **dict.fromkeys(("time", "times", "ending", "end", "volta", "fois", "mal", "and", "only"), ""),
    "to": "-",
}


def read_bar_line(token: Token) -> BarLine:
    text = token.text
    if style := _SINGLE_LINES.get(text):
        return BarLine(token.start, token.end, style, 0, 0)
    text = text.lstrip(".")
    lines = text.strip(":")
    if lines:
        before, after = len(text) - len(text.lstrip(":")), len(text) - len(text.rstrip(":"))
        if ":" in lines and not before and not after:  # `|:|` is `|:` and a bar line
            after = 1
    else:
        before = after = max(len(text) // 2, 1)
    limits.check(max(before, after) + 1, limits.PASSES, "passes through a repeat", token.start)
    style = "regular"
    if len(lines) > 1 and lines != "[|]":
        style = "light-heavy" if "]" in text else "heavy-light" if "[" in text else "light-light"
    return BarLine(token.start, token.end, style, before and before + 1, after and after + 1)


def merge(first: BarLine | None, second: BarLine) -> BarLine:
    """Two bar lines with no music between them, as at the end and start of a line, are one."""
    if first is None:
        return second
    place = second if second.closes > first.closes else first
    closes = max(first.closes, second.closes)
    style = "light-light" if not place.double and (first.double or second.double) else place.style
    return BarLine(
        place.start, place.end, "regular" if style == "dotted" else style, closes, second.opens
    )


def read_ending(token: Token, last_pass: int) -> Ending | None:
    """`None` for a stray number, such as a page's: one far above the endings before it."""
    if token.text in ("1", "2", "[1", "[2"):  # nearly every one
        return Ending(token.start, token.end, frozenset({int(token.text[-1])}), None)
    if not token.text.startswith('["'):
        numbers = [int(digits.lstrip("0")[:4] or 0) for digits in re.findall("[0-9]+", token.text)]
        if max(numbers) > limits.PASSES or min(numbers) > max(last_pass + 1, _MOST_VERSES):
            return None
        return Ending(token.start, token.end, _passes(re.sub(r"\.?- ?", "-", token.text)))
    words = unescape(token.text[2:-1])
    figures = re.sub("[a-z]+", lambda word: _ENDING_WORDS.get(word[0], "?"), fold(words))
    figures = re.sub(
        r" ?- ?", "-", re.sub(r"[\s.,&+/()^_:\u00aa\u00ba\u00b0]+", " ", figures).strip()
    )
    is_read = re.fullmatch("[0-9]{1,2}(?:[ -][0-9]{1,2})*", figures)
    passes = _passes(figures) if is_read else frozenset()
    return Ending(token.start, token.end, passes, words)


def _passes(figures: str) -> frozenset[int]:
    passes: set[int] = set()
    for term in re.findall("[0-9][0-9-]*", figures):
        bounds = [limits.number(digits) for digits in term.split("-")]
        passes.update(range(min(bounds), max(bounds) + 1))
    return frozenset(passes)
