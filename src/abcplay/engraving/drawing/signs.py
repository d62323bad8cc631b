"""The outlines of musical signs: those of Verovio's fonts, and the few that they lack."""

from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, parse

import verovio

from abcplay.engraving.drawing.markup import HREF, shape, written

DATA = Path(verovio.__file__).parent / "data"
SLIDE = "slide"

_FONTS = "Leipzig", "Bravura"  # Verovio takes from the second what the first lacks
_HOLE = "M0 -84A84 84 0 0 1 0 84A84 84 0 0 1 0 -84Z"
# In thousandths of a staff's height, with y downward.
_OUR_OWN = {
    # The roll, in place of the ornament that holds its room.
    "E56F": "M20 0C40 -290 420 -290 440 0H415C370 -195 90 -195 45 0Z",
    SLIDE: "M-440 290C-250 300 -90 230 -50 60L-75 50C-130 170 -260 240 -440 265Z",
    "hole-yes": _HOLE,
    "hole-no": f"{_HOLE}M0 -66A66 66 0 0 0 0 66A66 66 0 0 0 0 -66Z",
    "hole-half": f"{_HOLE}M0 66A66 66 0 0 0 0 -66Z",
}


def draw_sign(parent: Element, name: str, x: float, y: float, scale: float) -> Element:
    sign = shape(parent, "use", transform=f"translate({x:.0f}, {y:.0f}) scale({scale:.3f})")
    sign.set(HREF, f"#{name}")
    return sign


def place_of(sign: Element) -> tuple[int, int, float]:
    """Its x, y and scale, from `translate(x, y) scale(s, s)`."""
    x, y, _, scale, *_ = sign.attrib["transform"][10:].translate(_APART).split()
    return int(x), int(y), float(scale)


_APART = str.maketrans("(),", "   ")


@cache
def definition(name: str) -> str:
    """A name is one of ours, or a code of the Standard Music Font Layout."""
    if name in _OUR_OWN:
        return f'<path id="{name}" d="{_OUR_OWN[name]}"/>'
    files = [path for font in _FONTS if (path := DATA / font / f"{name}.xml").exists()]
    if not files:
        return f'<g id="{name}"/>'
    group = parse(files[0]).getroot()
    if len(group) != 1:
        return written(group)
    return written(Element(group[0].tag, group.attrib | group[0].attrib))  # each use copies it


@cache
def advances() -> dict[str, float]:
    """How far each sign reaches in a line of text, for a font size of 1."""
    glyphs = parse(DATA / f"{_FONTS[0]}.xml").iterfind("g")
    return {chr(int(g.attrib["c"], 16)): float(g.get("h-a-x", 0)) / 1000 for g in glyphs}
