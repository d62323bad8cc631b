"""The `Q:` field."""

import re
from fractions import Fraction
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.fields.meter import read_fraction
from abcplay.notation.notes import read_length

_RATE = re.compile(r"(?:ca?\.? ?|~)?([0-9]+)(?:\.([0-9]*))?(?: ?- ?[0-9]+)? ?(?:bpm|BPM)?")


class Tempo(NamedTuple):
    rate: float | None  # beats a minute; `None` where there are only words
    beat: Fraction | None  # `None` for the meter's own beat
    words: str = ""
    bare: bool = False  # written `Q:120`, which counts unit notes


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
        lengths = [read_fraction(term) for term in terms if not term.isalpha()]
        if rate and 0 < len(lengths) <= 4 and all(lengths):
            return Tempo(rate, sum(lengths, Fraction(0)), words)
    raise Mistake("bad-tempo", f"`{text}` is not a tempo", "ignored; write it like Q:1/4=120")
