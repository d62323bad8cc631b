"""Taking out of a page's picture the text that typst's SVG reader would set wrongly.

That reader cannot shape a line from two fonts. typst's own text can, so it is set over the picture.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from abcplay.engraving.book.paper import UNITS
from abcplay.engraving.drawing.markup import parse, written

# Any letter but those that typst's own font surely has.
_needs_another_font = re.compile(
    "[^\0-\u017f\u0391-\u03a1\u03a3-\u03ce\u0400-\u045f\u2013-\u2026\u266d-\u266f]"
).search

_ASCII = bytes(range(128))
_MOVE = re.compile(r"(translate|scale)\(([^)]*)\)")
_INHERITED = "font-family", "font-size", "font-style", "font-weight", "text-anchor"
_SHARE_LEFT_OF = {"middle": 0.5, "end": 1}


class Span(NamedTuple):
    text: str
    size: float
    is_italic: bool
    is_bold: bool


class Line(NamedTuple):
    """Lengths are in millimetres from the sheet's top left corner."""

    x: float
    baseline: float
    share_left: float  # of the line, that is left of x
    fonts: list[str]
    is_right_to_left: bool
    spans: list[Span]


def unusual_letters(text: str) -> set[str]:
    """Those that may need another font. The text may be long, and is nearly all ASCII."""
    others = text.encode(errors="replace").translate(None, _ASCII).decode()
    return {*filter(_needs_another_font, others)}


def lift_text(picture: str) -> tuple[str, list[Line]]:
    if not unusual_letters(picture):
        return picture, []
    root = parse(picture)
    lines = [*_lift(root, {}, 0, 0, 1 / UNITS)]
    root.set("xmlns", "http://www.w3.org/2000/svg")
    root.set("xmlns:xlink", "http://www.w3.org/1999/xlink")
    return written(root), lines


def kept_apart(title: str) -> str:
    """Isolated, if it has letters that would take a page number after it to their left."""
    has_any = any(unicodedata.bidirectional(each) in ("R", "AL") for each in unusual_letters(title))
    return f"\u2068{title}\u2069" if has_any else title


def fonts_for(letters: Iterable[str]) -> list[str]:
    """Noto's for their scripts. Left to itself, typst may take a typewriter font that has them."""
    names = (unicodedata.name(letter, "") for letter in letters if _needs_another_font(letter))
    scripts = sorted({name.partition(" ")[0].title() for name in names})
    return [f"Noto {style} {script}" for script in scripts for style in ("Serif", "Naskh", "Sans")]


def _is_right_to_left(text: str) -> bool:
    """By its first letter that has a direction."""
    directions = map(unicodedata.bidirectional, text)
    return next((each != "L" for each in directions if each in ("L", "R", "AL")), False)


def _lift(
    element: Element, style: dict[str, str], x: float, y: float, scale: float
) -> Iterator[Line]:
    style = _style_of(element, style)
    for kind, arguments in _MOVE.findall(element.get("transform", "")):
        first, second, *_ = *map(float, arguments.replace(",", " ").split()), 0
        if kind == "scale":
            scale *= first
        else:
            x, y = x + first * scale, y + second * scale
    if element.tag != "text":
        for child in element:
            if child.tag in ("g", "text"):
                yield from _lift(child, style, x, y, scale)
    elif _needs_another_font(text := "".join(element.itertext())):
        spans = [_span(part, _style_of(part, style), scale) for part in element.iter() if part.text]
        x, y = x + float(element.get("x", 0)) * scale, y + float(element.get("y", 0)) * scale
        share = _SHARE_LEFT_OF.get(style.get("text-anchor", ""), 0)
        fonts = [name.strip(" '") for name in style["font-family"].split(",")] + fonts_for(text)
        element.clear()
        yield Line(x, y, share, fonts, _is_right_to_left(text), spans)


def _style_of(element: Element, outer: dict[str, str]) -> dict[str, str]:
    return outer | {name: value for name, value in element.items() if name in _INHERITED}


def _span(element: Element, style: dict[str, str], scale: float) -> Span:
    size = float(style["font-size"].removesuffix("px")) * scale
    is_italic, is_bold = style.get("font-style") == "italic", style.get("font-weight") == "bold"
    return Span(element.text or "", size, is_italic, is_bold)
