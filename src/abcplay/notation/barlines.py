"""The meaning of bar lines and ending numbers, in all their spellings."""

from abcplay.notation import limits
from abcplay.notation.ast import BarLine, Ending
from abcplay.notation.tokens import Token


def read_bar_line(token: Token) -> BarLine:
    text = token.text
    if text == "|":
        return BarLine(token.start, token.end, False, 0, 0)
    text = text.lstrip(".")
    lines = text.strip(":")
    if lines:
        before, after = len(text) - len(text.lstrip(":")), len(text) - len(text.rstrip(":"))
        if ":" in lines and not before and not after:  # `|:|` is `|:` and a bar line
            after = 1
    else:
        before = after = max(len(text) // 2, 1)
    limits.check(max(before, after) + 1, limits.PASSES, "passes through a repeat", token.start)
    double = len(lines) > 1 and lines != "[|]"
    return BarLine(token.start, token.end, double, before and before + 1, after and after + 1)


def merge(first: BarLine | None, second: BarLine) -> BarLine:
    """Two bar lines with no music between them, as at the end and start of a line, are one."""
    if first is None:
        return second
    place = second if second.closes > first.closes else first
    closes = max(first.closes, second.closes)
    return BarLine(place.start, place.end, first.double or second.double, closes, second.opens)


def read_ending(token: Token) -> Ending:
    passes: set[int] = set()
    for term in token.text.lstrip("[").split(","):
        bounds = [limits.number(digits) for digits in term.split("-")]
        limits.check(max(bounds), limits.PASSES, "passes through a repeat", token.start)
        passes.update(range(min(bounds), max(bounds) + 1))
    return Ending(token.start, token.end, frozenset(passes))
