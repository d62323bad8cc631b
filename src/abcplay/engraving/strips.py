"""A drawn tune is a stack of strips, between which a page may end.

Lengths are in Verovio's units, in which a staff is 720 high.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
# Verovio lays text out for Times.
TIMES = 'font-family="Times, Times New Roman, Liberation Serif, Nimbus Roman, FreeSerif, serif"'


class Strip(NamedTuple):
    """A line of music or of text, with its top left corner at 0, 0."""

    markup: str
    height: int
    gap: int = 0  # the space above it, which a page may stretch or squeeze
    stays_with_next: bool = False


class Drawing(NamedTuple):
    width: int
    strips: list[Strip]
    glyphs: dict[str, str]  # the definition of each that the strips use
    titles: list[str]


def glyphs_in(markup: str) -> list[str]:
    return sorted(set(re.findall('href="#([^"]*)', markup)))


def svg_document(content: str, glyphs: Iterable[str], attributes: str) -> str:
    """It takes the colour of the text around it."""
    defs = "".join(glyphs)
    start = f'<svg {_NAMESPACES} {attributes} fill="currentColor">'
    return f"{start}<defs>{defs}</defs>{content}</svg>"


def whole_svg(drawing: Drawing, margin: int, pixels: int) -> str:
    content: list[str] = []
    down = margin
    for strip in drawing.strips:
        down += strip.gap if content else 0
        content.append(f'<g transform="translate({margin} {down})">{strip.markup}</g>')
        down += strip.height
    across, down = drawing.width + 2 * margin, down + margin
    size = f'viewBox="0 0 {across} {down}" width="{pixels}" height="{pixels * down // across}"'
    return svg_document("".join(content), drawing.glyphs.values(), f"{size} {TIMES}")
