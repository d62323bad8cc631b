"""The `M:` and `L:` fields."""

import re
from fractions import Fraction
from functools import lru_cache

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.records import NamedTuple

_METER = re.compile(r"\(?([0-9]+(?:[+ ][0-9]+)*)\)?/([0-9]+)")
_FRACTION = re.compile(r"([0-9]+)(?: ?/ ?([0-9]+))?")
_fraction = lru_cache(maxsize=64)(Fraction)  # one is slow to make


class Meter(NamedTuple):
    name: str
    groups: tuple[int, ...]  # the terms of the numerator: (2, 3, 2) for 2+3+2/8
    denominator: int

    @property
    def numerator(self) -> int:
        return sum(self.groups)

    @property
    def length(self) -> Fraction:
        return _fraction(self.numerator, self.denominator)

    @property
    def free(self) -> bool:
        return self.name == "none"

    @property
    def compound(self) -> bool:
        return len(self.groups) == 1 and self.numerator > 3 and self.numerator % 3 == 0

    @property
    def beat(self) -> Fraction:
        return _fraction(3 if self.compound else 1, self.denominator)


FREE_METER = Meter("none", (4,), 4)  # 4/4 wherever a beat is needed


@lru_cache(maxsize=64)
def read_meter(text: str) -> Meter:
    if text.lower() in ("", "none"):
        return FREE_METER
    if text.upper() in ("C", "C|"):
        return Meter("C|", (2,), 2) if "|" in text else Meter("C", (4,), 4)
    plain = " ".join(text.split())
    plain = re.sub(r" ?([+/()]) ?", r"\1", plain) if " " in plain else plain
    if match := _METER.match(plain):
        groups = tuple(map(limits.number, match[1].replace("+", " ").split()))
        meter = Meter(match[0], groups, limits.number(match[2]))
        limits.check(meter.numerator, limits.PATTERN_STEPS, "beats in a bar")
        if all(groups) and meter.denominator:
            return meter
    raise Mistake(
        "bad-meter", f"`{text}` is not a meter", "ignored; write it like M:6/8, M:C| or M:none"
    )


@lru_cache(maxsize=64)
def default_unit(meter: Meter) -> Fraction:
    return Fraction(1, 16 if 4 * meter.numerator < 3 * meter.denominator else 8)


@lru_cache(maxsize=64)
def read_unit(text: str) -> Fraction:
    if unit := read_fraction(text):
        return unit
    raise Mistake(
        "bad-unit-length", f"`{text}` is not a note length", "ignored; write it like L:1/8"
    )


@lru_cache(maxsize=64)
def meant_unit(text: str) -> str | None:
    """What a slip such as `18`, `1\\8` or `8` stands for."""
    if text == "2" or ("/" in text and _FRACTION.fullmatch(text)):
        return None
    slip = re.fullmatch(r"[1lI]?\W{0,2}(2|4|8|16|32|64|128)", text)
    return slip and f"1/{slip[1]}"


@lru_cache(maxsize=64)
def meant_meter(text: str) -> str | None:
    """What a slip such as `68` or `3\\4` stands for."""
    slip = (
        None if _METER.match(text) else re.fullmatch(r"([2-79]|12)(?:[^\w/]?|//)(2|4|8|16)", text)
    )
    return slip and f"{slip[1]}/{slip[2]}"


def read_fraction(text: str) -> Fraction:
    """Zero where the text is no fraction."""
    match = _FRACTION.fullmatch(text)
    if not match:
        return Fraction(0)
    below = limits.number(match[2] or "1", limits.LENGTH_NUMBER)
    above = limits.number(match[1], limits.LENGTH_NUMBER if below > 1 else limits.NUMBER)
    return Fraction(above, below) if below else Fraction(0)
