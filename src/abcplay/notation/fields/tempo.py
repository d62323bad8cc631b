"""The `Q:` field."""

import re
import unicodedata
from fractions import Fraction

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.fields.meter import read_fraction
from abcplay.notation.notes import read_length
from abcplay.notation.source.escapes import unescape
from abcplay.records import NamedTuple

_USUAL = "([13]/[248])=([1-9][0-9]{1,2})"
_RATE = r"(?:ca?\.? ?|~)?([0-9]+)(?:\.([0-9]*))?(?: ?- ?[0-9]+)? ?(?:bpm|BPM)?"
_QUOTED = r'"((?:[^"\\]|\\"(?=.*")|\\)*+)"'
_NOTE_SIGNS = {
    "\u2669": 4, "\u266a": 8, "\U0001d15d": 1, "\U0001d157\U0001d165": 2,
    "\U0001d158\U0001d165\U0001d16e": 8, "\U0001d158\U0001d165\U0001d16f": 16,
    "\U0001d158\U0001d165": 4,
}  # fmt: skip
_NOTE_SIGN = f"({'|'.join(_NOTE_SIGNS)}) ?([.\u00b7\U0001d16d]?)"
_NOTE_NAMES = {
    "half": "1/2",
    "minim": "1/2",
    "quarter": "1/4",
    "crotchet": "1/4",
    "eighth": "1/8",
    "quaver": "1/8",
}
_NOTE_NAME = f"(?i)^(?:{'|'.join(_NOTE_NAMES)})(?= ?=)"
METRONOME_MARK = f"(?:{_NOTE_SIGN}|[0-9]+/[0-9]+) ?= ?(?:ca?\\.? ?)?[0-9]+"


class Tempo(NamedTuple):
    rate: float | None  # beats a minute; `None` where there are only words
    beat: Fraction | None  # `None` for the meter's own beat
    words: str = ""
    bare: bool = False  # written `Q:120`, which counts unit notes


def read_tempo(text: str, unit: Fraction) -> Tempo:
    if usual := re.fullmatch(_USUAL, text):  # which spares compiling the other patterns
        return Tempo(float(usual[2]), Fraction(usual[1]))
    words = unescape(" ".join(re.findall(_QUOTED, text)))
    figures = " ".join(re.sub(_QUOTED, " ", text).split())
    if not figures and (quoted := re.search(METRONOME_MARK, words)):
        figures, words = quoted[0], words.replace(quoted[0], "").strip(" ()")
    figures = re.sub(
        _NOTE_NAME,
        lambda name: _NOTE_NAMES[name[0].lower()],
        unescape(figures).replace("\u2013", "-"),
    )
    if trailing := re.search(r"(?<=[0-9]) (?!bpm|BPM)([^\W\d][^=]*)$", figures):
        figures, words = figures[: trailing.start()], f"{words} {trailing[1]}".strip()
    if not figures.isascii():
        figures = re.sub(_NOTE_SIGN, _as_fraction, unicodedata.normalize("NFD", figures))
    figures = figures.strip(" ()")
    if not any(map(str.isdigit, figures)):
        return Tempo(None, None, words or figures)
    beats, _, rate_text = (part.strip() for part in figures.rpartition("="))
    match = re.fullmatch(_RATE, rate_text)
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


def _as_fraction(sign: re.Match[str]) -> str:
    return f" {Fraction(3 if sign[2] else 2, 2 * _NOTE_SIGNS[sign[1]])}"
