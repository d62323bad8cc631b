"""The text on a staff, drawn again: with no web font, inside the page, and clear of other text."""

from collections import defaultdict
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.markup import kind_of
from abcplay.engraving.drawing.text import SHARE_LEFT_OF, SIZE, Run, draw_text

PADDING = "\u200b"  # Verovio gives it the room of a letter, and it is not drawn
STACK = "\u2063"  # ends a chord symbol that has others under it
UNDERSCORE = "\u00a4"  # stands in for one in a syllable, of which Verovio would make a slur

_MOVABLE = "harm", "fing", "dynam", "reh", "tempo", "dir", "mNum"  # the first have the right of way
_AS_LETTERS = str.maketrans(
    {"\uea64": "\u266d", "\uea65": "\u266e", "\uea66": "\u266f", "\uea63": "\u266d\u266d"}
    | {"\ue260": "\u266d", "\ue261": "\u266e", "\ue262": "\u266f", "\ue264": "\u266d\u266d"}
    | {"\uea67": "\u266f\u266f", "\ue263": "\u266f\u266f"}
)
_AS_TYPED = str.maketrans(UNDERSCORE, "_", PADDING + STACK)
_ASCENT, _DESCENT = 0.76, 0.2  # of a font's size
_CLEARANCE, _WORD_SPACE = 30, 110
_LATEST_CHORD = 1200  # further from its note than this, it goes above the one before
_OVERHANG = 200  # into the page's margin


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def moved(self, across: float, down: float) -> "Box":
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def touches(self, other: "Box") -> bool:
        left, top, right, bottom = other
        return self.left < right and left < self.right and self.top < bottom and top < self.bottom


class Lettering(NamedTuple):
    group: Element
    box: Box


def redraw_chord(group: Element, text: Element, style: Run) -> Lettering | None:
    """As `redraw`, for a chord symbol, which is one line in one style."""
    group.remove(text)
    if not any(parts := [*text.itertext()]):
        return None
    runs = [_chord("".join(parts), style)]
    place = int(text.get("x", 0)), int(text.get("y", 0)), text.get("text-anchor", "start")
    draw_text(group, runs, *place)
    return Lettering(group, _box_of(runs, *place))


@lru_cache(maxsize=256)
def _chord(symbol: str, style: Run) -> Run:
    return style._replace(text=symbol.translate(_AS_TYPED).translate(_AS_LETTERS))


def redraw(group: Element, text: Element) -> Lettering | None:
    """Replace one of Verovio's texts. There is nothing to give for an empty one."""
    lines = [(int(text.get("x", 0)), int(text.get("y", 0)), list[Run]())]
    anchor = text.get("text-anchor", "start")
    _gather(text, Run(""), lines)
    group.remove(text)
    boxes = []
    for x, y, runs in (line for line in lines if line[2]):
        draw_text(group, runs, x, y, anchor)
        boxes.append(_box_of(runs, x, y, anchor))
    if not boxes:
        return None
    for frame in group.findall("rect") if kind_of(group) == "reh" else ():
        x, y, width, height = (int(frame.attrib[name]) for name in ("x", "y", "width", "height"))
        boxes.append(Box(x, y, x + width, y + height))
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    space = _WORD_SPACE * (kind_of(group) == "dir")  # or two remarks would read as one
    return Lettering(group, Box(min(lefts), min(tops), max(rights) + space, max(bottoms)))


def _box_of(runs: list[Run], x: float, y: float, anchor: str) -> Box:
    width, size = sum([run.width for run in runs]), max([run.size for run in runs])
    left = x - width * SHARE_LEFT_OF[anchor]
    return Box(left, y - size * _ASCENT, left + width, y + size * _DESCENT)


def _gather(span: Element, style: Run, lines: list[tuple[int, int, list[Run]]]) -> None:
    if span.tag == "tspan" and "y" in span.attrib:
        lines.append((int(span.get("x", lines[-1][0])), int(span.attrib["y"]), []))
    if slant := span.get("font-style"):
        style = style._replace(italic=slant == "italic")
    if weight := span.get("font-weight"):
        style = style._replace(bold=weight == "bold")
    if span.text:
        text, size = span.text.translate(_AS_TYPED), float(span.get("font-size", "0px")[:-2])
        if "font-family" not in span.attrib:
            run = Run(text, size or SIZE, style.italic, style.bold)
        elif (letters := text.translate(_AS_LETTERS)) != text:
            run = Run(letters, SIZE)
        else:
            run = Run(text, size * 0.8, is_signs=True)
        lines[-1][2].append(run)
    for inner in span:
        _gather(inner, style, lines)


def _crowded_syllables(sung: list[Lettering]) -> list[Lettering]:
    """Verovio keeps apart only those of one voice, and two voices may share a staff and a verse."""
    sung.sort(key=lambda text: (text.box.bottom, text.box.left))
    return [
        b
        for a, b in pairwise(sung)
        if a.box.bottom == b.box.bottom and a.box.right > b.box.left + _WORD_SPACE
    ]


def clear_each_other(texts: list[Lettering], width: float, staves: list[float]) -> list[Box]:
    """Move text in from the margins, and away from its staff until it lies on no other.

    `staves` are the heights of their middle lines. It gives where all the text now is.
    """
    of_kind = defaultdict[str, list[Lettering]](list)
    for text in texts:
        of_kind[kind_of(text.group)].append(text)
    movable = [text for kind in _MOVABLE for text in of_kind[kind]]
    movable += _crowded_syllables(of_kind["syl"])
    moving = {text.group for text in movable}
    placed = [box for group, box in texts if group not in moving]
    chords_end: dict[float, float] = {}  # on each level
    for group, first in movable:
        box = first.moved(max(min(width + _OVERHANG - first.right, 0), -_OVERHANG - first.left), 0)
        if kind_of(group) == "harm":  # it keeps its level, and makes way to the right
            clear = chords_end.get(box.bottom, box.left)
            if 0 < clear - box.left < _LATEST_CHORD:
                box = box.moved(clear - box.left, 0)
            chords_end[box.bottom] = max(clear, box.right + _WORD_SPACE)
        while other := next(filter(box.touches, placed), None):
            is_above = first.bottom < min(staves, key=lambda middle: abs(middle - first.bottom))
            up, down = other.top - box.bottom - _CLEARANCE, other.bottom - box.top + _CLEARANCE
            box = box.moved(0, up if is_above else down)
        if box != first:
            across, down = box.left - first.left, box.top - first.top
            group.set("transform", f"translate({across:.0f} {down:.0f})")
        placed.append(box)
    return placed
