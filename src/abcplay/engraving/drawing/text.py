"""Measuring, wrapping and drawing text, with no font but a Times."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element, parse

from abcplay.engraving.drawing.markup import shape
from abcplay.engraving.drawing.signs import DATA, advances, draw_sign

SIZE = 378  # of sung words, chord symbols and remarks
SHARE_LEFT_OF = {"start": 0, "middle": 0.5, "end": 1}  # its anchor, of a line of text

_OTHER_WIDTHS = {"\u266d": 0.42, "\u266e": 0.42, "\u266f": 0.48, "\u00a0": 0.25}
_is_measured = re.compile("[!-\u017f](?: ?[!-\u017f\u2018-\u201d]){2,}").fullmatch  # Latin words
_BROAD = "\u0436\u043c\u0444\u0448\u0449\u044b\u044e\u03c9\u0153"  # Cyrillic, omega and oe
_BESIDE_SIGN = 150
_SLACK = 1.04  # a reader's Times may be a little wider than Verovio's


class Run(NamedTuple):
    """Text in one style."""

    text: str
    size: float = SIZE
    italic: bool = False
    bold: bool = False
    is_signs: bool = False  # in the codes of a music font, and so drawn as outlines

    @property
    def width(self) -> float:
        if self.is_signs:
            return self.size * sum(advances().get(sign, 0.1) for sign in self.text)
        return self.size * _width(self.text, self.italic, self.bold)


def wrapped(run: Run, width: float) -> list[Run]:
    """At least one line. A word is cut only where it is longer than a line."""
    room = width / _SLACK / run.size
    lines, used = [""], 0.0
    for piece in _pieces(run, room):
        needed = _width(piece, run.italic, run.bold)
        if used and used + needed > room:
            lines.append("")
            used, piece = 0, piece.lstrip(" ")
        lines[-1] += piece
        used += needed
    return [run._replace(text=line) for line in lines]


def draw_text(parent: Element, runs: list[Run], x: float, y: float, anchor: str = "start") -> None:
    """One line, with its baseline at y."""
    if not any(run.is_signs for run in runs):
        _draw_letters(parent, runs, x, y, anchor)
        return
    x -= SHARE_LEFT_OF[anchor] * sum(run.width for run in runs)
    for is_signs, group in groupby(runs, key=lambda run: run.is_signs):
        stretch = list(group)
        end = x + sum(run.width for run in stretch)
        if is_signs:
            _draw_signs(parent, stretch, x, y)
        elif stretch[0] is runs[0]:  # in a wider font too, the letters keep off the sign
            stretch[-1] = stretch[-1]._replace(text=stretch[-1].text.rstrip())
            _draw_letters(parent, stretch, end - _BESIDE_SIGN, y, "end")
        else:
            stretch[0] = stretch[0]._replace(text=stretch[0].text.lstrip())
            _draw_letters(parent, stretch, x + _BESIDE_SIGN, y, "start")
        x = end


def _draw_signs(parent: Element, runs: list[Run], x: float, y: float) -> None:
    for sign in (run._replace(text=code) for run in runs for code in run.text):
        if not sign.text.isspace():
            draw_sign(parent, f"{ord(sign.text):04X}", x, y - sign.size / 8, sign.size / 1000)
        x += sign.width


def _draw_letters(parent: Element, runs: list[Run], x: float, y: float, anchor: str) -> None:
    text = shape(parent, "text", x=x, y=y)
    if anchor != "start":
        text.set("text-anchor", anchor)
    styled = [(style, [*same]) for style, same in groupby(runs, key=lambda run: run[1:])]
    if len(runs) == 1 and _is_measured(runs[0].text):  # a phone may have no font as narrow as Times
        text.attrib |= {"textLength": f"{runs[0].width:.0f}", "lengthAdjust": "spacingAndGlyphs"}
    for (size, italic, bold, _), same in styled:
        element = text if len(styled) == 1 else shape(text, "tspan")
        element.text = "".join(run.text for run in same)
        element.set("font-size", f"{size:.0f}")
        if italic:
            element.set("font-style", "italic")
        if bold:
            element.set("font-weight", "bold")


def _pieces(run: Run, room: float) -> Iterator[str]:
    for index, word in enumerate(run.text.split(" ")):
        piece = f" {word}" if index else word
        yield from piece if _width(piece, run.italic, run.bold) > room else [piece]


@lru_cache(maxsize=4096)
def _width(text: str, italic: bool, bold: bool) -> float:
    widths = _widths(italic, bold)
    return sum(widths.get(letter) or _unlisted_width(letter, widths) for letter in text)


def _unlisted_width(letter: str, widths: dict[str, float]) -> float:
    if unicodedata.category(letter) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF" or unicodedata.category(letter) == "So":
        return 1
    plain = unicodedata.normalize("NFD", letter)[0]
    usual = 0.72 if plain.lower() in _BROAD else 0.53
    return widths.get(plain) or usual * (1.35 if letter.isupper() else 1)


@cache
def _widths(italic: bool, bold: bool) -> dict[str, float]:
    font = parse(DATA / "text" / f"Times{'-bold' * bold}{'-italic' * italic}.xml").getroot()
    em = float(font.attrib["units-per-em"])
    # The letters beyond ASCII are listed by their bytes in UTF-8.
    glyphs = ((bytes.fromhex(g.attrib["c"]).decode(errors="replace"), g) for g in font)
    return {letter: _advance(glyph) / em for letter, glyph in glyphs} | _OTHER_WIDTHS


def _advance(glyph: Element) -> float:
    """Some have none, but all have a left edge and a width."""
    return float(glyph.get("h-a-x") or 2 * float(glyph.attrib["x"]) + float(glyph.attrib["w"]))
