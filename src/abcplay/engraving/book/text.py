"""A book's own text, rules and spaces, and the names of its sets, as strips."""

import re
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.markup import shape, written
from abcplay.engraving.drawing.text import SHARE_LEFT_OF, Run, draw_text, wrapped
from abcplay.engraving.strips import Strip
from abcplay.notation.layout.blocks import Block, Font, Rule, Skip, Text

_POINT = 30  # a staff is 24 points high
_LETTER_POINT = 28  # a little less, so that the usual text is no larger than a subtitle
_LEADING, _ASCENT = 1.25, 0.9  # of a font's size
_GAP = 140  # above a block of text
_NAME, _UNDER_NAME = Run("", 720, bold=True), Run("", 520, bold=True)
_ANCHORS = {"center": "middle", "right": "end"}
_LOOSEST = 0.75  # the share of a line that its words must fill, to be spread over it
_NOT_IN_XML = str.maketrans("\ufffe\uffff", "\ufffd\ufffd")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


def block_strips(block: Block, font: Font, width: float) -> list[Strip]:
    match block:
        case Text(lines, alignment):
            style = Run("", font.size * _LETTER_POINT, font.italic, font.bold)
            strips = [s for line in lines for s in _paragraph(line, style, alignment, width)]
            return [strip._replace(gap=_GAP) for strip in strips[:1]] + strips[1:]
        case Rule(above, below, length):
            rule = _rule(min(length * _POINT, width), above * _POINT, width)
            return [Strip(rule, round((above + below) * _POINT), _GAP)]
        case Skip(height):
            return [Strip("", round(height * _POINT))]
    return []


def heading_strips(name: str, under: str, width: float) -> list[Strip]:
    """Bold and over a rule, so that it is not taken for the first tune's title."""
    strips = _paragraph(name, _NAME, "left", width)
    strips += _paragraph(under, _UNDER_NAME, "left", width) if under else []
    return [*strips, Strip(_rule(width, 60, width), 80)]


def _rule(length: float, y: float, width: float) -> str:
    group = Element("g")
    shape(group, "rect", x=(width - length) / 2, y=y, width=length, height=18)
    return written(group)


def _paragraph(line: str, style: Run, alignment: str, width: float) -> list[Strip]:
    """A strip for each line that it wraps to. SVG would close up a run of ordinary spaces."""
    if not line:
        return [Strip("", round(style.size * _LEADING / 2))]
    line = re.sub("^ +| +(?= )", lambda spaces: "\u00a0" * len(spaces[0]), line)
    line = line.translate(_NOT_IN_XML)
    rows = wrapped(style._replace(text=line), width)
    anchor, strips = _ANCHORS.get(alignment, "start"), []
    for row in rows:
        group, y = Element("g"), style.size * _ASCENT
        if alignment == "justify" and row is not rows[-1] and _can_spread(row, width):
            _spread(group, row, y, width)
        else:
            draw_text(group, [row], SHARE_LEFT_OF[anchor] * width, y, anchor)
        strips.append(Strip(written(group), round(style.size * _LEADING)))
    return strips


def _can_spread(row: Run, width: float) -> bool:
    return " " in row.text and row.width > _LOOSEST * width and not _RIGHT_TO_LEFT.search(row.text)


def _spread(group: Element, row: Run, y: float, width: float) -> None:
    *words, last = (row._replace(text=word) for word in row.text.split(" "))
    space = (width - sum(word.width for word in (*words, last))) / len(words)
    x = 0.0
    for word in words:
        draw_text(group, [word], x, y)
        x += word.width + space
    draw_text(group, [last], width, y, "end")
