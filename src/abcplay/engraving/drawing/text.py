"""Measuring, wrapping and drawing text, in a Times or, for chord symbols, a Helvetica."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, parse

from abcplay.engraving.drawing.markup import shape
from abcplay.engraving.drawing.signs import DATA, advances, draw_sign

SIZE = 378  # of sung words and remarks
SHARE_LEFT_OF = {"start": 0, "middle": 0.5, "end": 1}  # its anchor, of a line of text

_OTHER_WIDTHS = {"\u266d": 0.42, "\u266e": 0.42, "\u266f": 0.48, "\u00a0": 0.25}
_is_measured = re.compile("[!-\u017f](?: ?[!-\u017f\u2018-\u201d]){2,}").fullmatch  # Latin words
_BROAD = "\u0436\u043c\u0444\u0448\u0449\u044b\u044e\u03c9\u0153"  # Cyrillic, omega and oe
_SANS = "Helvetica, Arial, Liberation Sans, Nimbus Sans, FreeSans, DejaVu Sans, sans-serif"
# Helvetica's letters by their widths, in thousandths. The rest are about as wide as its `o`.
_SANS_WIDTHS = {
    222: "'ijl", 278: " !,./:;I[]ft|", 333: "()-r{}", 500: "Jcksvxyz", 611: "FTZ",
    667: "&ABEKPSVXY", 722: "CDHNRUw", 778: "GOQ", 833: "Mm", 944: "W",
}  # fmt: skip
_SANS_O = 0.556
_ACCIDENTAL, _ACCIDENTAL_SIZE = re.compile("([\u266d-\u266f])"), 1.2
_FROM_THE_RIGHT, _END_OF_DIRECTION = "\u202b", "\u202c"
_BESIDE_SIGN = 150
_SLACK = 1.04  # a reader's Times may be a little wider than Verovio's


class Run(NamedTuple):
    """Text in one style."""

    text: str
    size: float = SIZE
    italic: bool = False
    bold: bool = False
    is_signs: bool = False  # in the codes of a music font, and so drawn as outlines
    is_sans: bool = False

    @property
    def width(self) -> float:
        if self.is_signs:
            return self.size * sum(advances().get(sign, 0.1) for sign in self.text)
        if self.is_sans:
            return self.size * _sans_width(self.text)
        return self.size * _width(self.text, self.italic, self.bold)

    @property
    def is_right_to_left(self) -> bool:
        """By its first letter."""
        ways = () if self.text.isascii() else map(unicodedata.bidirectional, self.text)
        return next((way for way in ways if way in ("L", "R", "AL")), "L") != "L"


CHORD = Run("", 390, is_sans=True)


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
    if runs[0].is_sans:
        _draw_sans(parent, runs[0], x, y, anchor)
        return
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


def _draw_sans(parent: Element, run: Run, x: float, y: float, anchor: str) -> None:
    """A flat or sharp is placed apart, or a PDF would set the letters in its font too."""
    pieces = [*filter(None, _ACCIDENTAL.split(run.text))]
    if pieces[1:]:
        x, anchor = x - SHARE_LEFT_OF[anchor] * run.width, "start"
    text = SubElement(parent, "text", x=f"{x:.0f}", y=f"{y:.0f}")
    if anchor != "start":
        text.set("text-anchor", anchor)
    text.set("font-size", f"{run.size:.0f}")
    if run.italic:
        text.set("font-style", "italic")
    for piece in pieces:
        element = SubElement(text, "tspan", x=f"{x:.0f}") if pieces[1:] else text
        element.text = piece
        if piece not in _OTHER_WIDTHS:
            element.set("font-family", _SANS)
        elif element is not text:  # a Times has small and thin ones
            element.set("font-size", f"{run.size * _ACCIDENTAL_SIZE:.0f}")
        x += run.size * _sans_width(piece)


def _draw_letters(parent: Element, runs: list[Run], x: float, y: float, anchor: str) -> None:
    text = shape(parent, "text", x=x, y=y)
    if anchor != "start":
        text.set("text-anchor", anchor)
    styled = [(style, [*same]) for style, same in groupby(runs, key=lambda run: run[1:])]
    if len(runs) == 1 and _is_measured(runs[0].text):  # a phone may have no font as narrow as Times
        text.attrib |= {"textLength": f"{runs[0].width:.0f}", "lengthAdjust": "spacingAndGlyphs"}
    if len(runs) == 1 and runs[0].is_right_to_left:  # so that its last stop is at its left
        styled[0][1][0] = runs[0]._replace(text=_FROM_THE_RIGHT + runs[0].text + _END_OF_DIRECTION)
    for (size, italic, bold, *_), same in styled:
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


@lru_cache(maxsize=1024)
def _sans_width(text: str) -> float:
    widths = {letter: n / 1000 for n, letters in _SANS_WIDTHS.items() for letter in letters}
    widths |= {sign: width * _ACCIDENTAL_SIZE for sign, width in _OTHER_WIDTHS.items()}
    return sum(widths.get(c) or (_SANS_O if c.isascii() else _unlisted_width(c, {})) for c in text)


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
