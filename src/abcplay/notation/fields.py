"""The values of the fields that set time and form: `M:`, `L:`, `Q:`, `P:` and `I:`."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.notes import read_length

_METER = re.compile(r"\(?([0-9]+(?:[+ ][0-9]+)*)\)?/([0-9]+)")
_FRACTION = re.compile(r"([0-9]+)(?: ?/ ?([0-9]+))?")
_RATE = re.compile(r"(?:ca?\.? ?|~)?([0-9]+)(?:\.([0-9]*))?(?: ?- ?[0-9]+)? ?(?:bpm|BPM)?")


class Meter(NamedTuple):
    name: str
    groups: tuple[int, ...]  # the terms of the numerator: (2, 3, 2) for 2+3+2/8
    denominator: int

    @property
    def numerator(self) -> int:
        return sum(self.groups)

    @property
    def length(self) -> Fraction:
        return Fraction(self.numerator, self.denominator)

    @property
    def free(self) -> bool:
        return self.name == "none"

    @property
    def compound(self) -> bool:
        return len(self.groups) == 1 and self.numerator > 3 and self.numerator % 3 == 0

    @property
    def beat(self) -> Fraction:
        return Fraction(3 if self.compound else 1, self.denominator)


FREE_METER = Meter("none", (4,), 4)  # 4/4 wherever a beat is needed


class Tempo(NamedTuple):
    rate: float | None  # beats a minute; `None` where there are only words
    beat: Fraction | None  # `None` for the meter's own beat
    words: str = ""
    bare: bool = False  # written `Q:120`, which counts unit notes


class Directive(NamedTuple):
    """A `%%` line or `I:` field."""

    name: str
    text: str
    unit: Fraction  # the unit note length there, which some directives count in


@lru_cache(maxsize=64)
def read_meter(text: str) -> Meter:
    if text.lower() in ("", "none"):
        return FREE_METER
    if text.upper() in ("C", "C|"):
        return Meter("C|", (2,), 2) if "|" in text else Meter("C", (4,), 4)
    plain = re.sub(r" ?([+/()]) ?", r"\1", " ".join(text.split()))
    if match := _METER.match(plain):
        groups = tuple(map(limits.number, re.split("[+ ]", match[1])))
        meter = Meter(match[0], groups, limits.number(match[2]))
        limits.check(meter.numerator, limits.PATTERN_STEPS, "beats in a bar")
        if all(groups) and meter.denominator:
            return meter
    raise Mistake(
        "bad-meter", f"`{text}` is not a meter", "ignored; write it like M:6/8, M:C| or M:none"
    )


def default_unit(meter: Meter) -> Fraction:
    return Fraction(1, 16 if 4 * meter.numerator < 3 * meter.denominator else 8)


@lru_cache(maxsize=64)
def read_unit(text: str) -> Fraction:
    if unit := _read_fraction(text):
        return unit
    raise Mistake(
        "bad-unit-length", f"`{text}` is not a note length", "ignored; write it like L:1/8"
    )


def read_tempo(text: str, unit: Fraction) -> Tempo:
    words = " ".join(re.findall('"([^"]*)"', text))
    figures = " ".join(re.sub('"[^"]*"', " ", text).split())
    if not any(map(str.isdigit, figures)):
        return Tempo(None, None, words or figures)
    beats, _, rate_text = (part.strip() for part in figures.rpartition("="))
    match = _RATE.fullmatch(rate_text)
    rate = limits.number(match[1]) + float(f"0.{match[2] or 0}") if match else 0
    if not beats or re.fullmatch("[CL][0-9/]*", beats):
        multiplier, mistake = read_length(beats[1:])
        if rate and not mistake:
            return Tempo(rate, unit * multiplier, words, bare=True)
    else:
        terms = re.sub(" ?/ ?", "/", beats).split()
        lengths = [_read_fraction(term) for term in terms if not term.isalpha()]
        if rate and 0 < len(lengths) <= 4 and all(lengths):
            return Tempo(rate, sum(lengths, Fraction(0)), words)
    raise Mistake("bad-tempo", f"`{text}` is not a tempo", "ignored; write it like Q:1/4=120")


def read_directives(text: str, unit: Fraction) -> list[Directive]:
    """An `I:` field may hold several, as in `I:MIDI=program 73 MIDI=chordprog 24`."""
    if text[:4].upper() == "MIDI":
        commands = re.split(r"(?i)(?:^MIDI\b\s*=?|\bMIDI\s*=)", text)[1:]
        return [Directive("MIDI", command.strip(), unit) for command in commands]
    name, _, rest = text.replace("\t", " ").partition(" ")
    return [Directive(name, rest.strip(), unit)] if name == "propagate-accidentals" else []


def read_part_order(text: str) -> str | None:
    """Spell out `A(BC)2` as `ABCBC`. Text that is no playing order gives `None`."""
    order = re.sub(r"[.\s]", "", text)
    if not re.fullmatch(r"(?:\(*+[A-Z][0-9]*+(?:\)[0-9]*+)*+)++", order):
        return None
    open_groups = [""]
    for symbol, count in re.findall(r"([A-Z()])([0-9]*)", order):
        if symbol == "(":
            open_groups.append("")
            limits.check(len(open_groups) - 1, limits.NESTING, "brackets within each other")
            continue
        if symbol == ")" and len(open_groups) == 1:
            return None
        parts = open_groups.pop() if symbol == ")" else symbol
        times = limits.number(count) if count else 1
        limits.check(len(open_groups[-1]) + len(parts) * times, limits.PARTS, "parts in the order")
        open_groups[-1] += parts * times
    return open_groups[0] or None if len(open_groups) == 1 else None


def _read_fraction(text: str) -> Fraction:
    """Zero where the text is no fraction."""
    match = _FRACTION.fullmatch(text)
    denominator = limits.number(match[2] or "1") if match else 0
    return Fraction(limits.number(match[1]), denominator) if match and denominator else Fraction(0)
