"""A section's headings, text and drawn tunes, as the units that pages are filled with."""

import re
from collections.abc import Iterator

from abcplay.engraving.book.outline import PLACEHOLDER, Heading, Section, Style, Tune
from abcplay.engraving.book.pagination import Mark, Row, Unit, least_height
from abcplay.engraving.strips import Drawing, Strip
from abcplay.notation.layout.blocks import Font, Look, NewPage, Rule, SetLine, Text
from abcplay.notation.layout.reading import Item

_BETWEEN_TUNES, _BESIDE_TEXT = 1300, 520
_LONGEST_HEADING = 0.2  # of a page. So much text above a tune stays with it.
_HELD_PLACE = re.compile(f">{PLACEHOLDER}([0-9]+)<")


class Units:
    def __init__(self, section: Section, style: Style) -> None:
        self._section, self._style = section, style

    def of(self, drawings: Iterator[Drawing | None]) -> Iterator[Unit]:
        """It takes a drawing for each tune, or none for one that is left out."""
        waiting: list[Unit] = []  # the text since the last tune
        follows_tune = False
        for part in self._section.parts:
            if not isinstance(part, Tune):
                units = self._heading(part) if isinstance(part, Heading) else self._item(part)
                if follows_tune and units and units[0] and not units[0][0].is_space:
                    units[0] = _with_gap(units[0], _BETWEEN_TUNES * self._style.zoom)
                follows_tune &= not units
                waiting += units
            elif drawing := next(drawings):
                waiting += (unit for item in part.above for unit in self._item(item))
                first, *rest = self._tune(part, drawing)
                while not first:  # a break between the title and the music
                    waiting.append(first)
                    first, *rest = rest
                gap = _BESIDE_TEXT if waiting else _BETWEEN_TUNES
                first = self._take_heading(waiting) + _with_gap(first, gap * part.scale)
                yield from (*waiting, first, *rest)
                waiting, follows_tune = [], True
            elif self._section.is_set:
                yield from (*waiting, *self._item(_left_out(part, self._style)))
                waiting = []
        yield from waiting

    def _take_heading(self, waiting: list[Unit]) -> Unit:
        """As far back as a rule, which ends what is above it."""
        rows: Unit = []
        room = _LONGEST_HEADING * self._section.paper.down
        while waiting and waiting[-1] and least_height(waiting[-1] + rows) < room:
            if waiting[-1][0].is_space and waiting[-1][0].strip.markup:
                break
            rows = waiting.pop() + rows
        return [_sticky(row) for row in rows]

    def _heading(self, heading: Heading) -> list[Unit]:
        from abcplay.engraving.book.text import heading_strips

        if not heading.name:
            return []
        zoom = self._style.zoom
        first, *rest = (
            Row(_scaled(strip, zoom))
            for strip in heading_strips(*heading, self._section.paper.across / zoom)
        )
        return [[first._replace(mark=Mark([heading.name], is_set=True)), *rest]]

    def _item(self, item: Item) -> list[Unit]:
        """Short text stays whole, and long text may end a page at any line."""
        from abcplay.engraving.book.text import block_strips

        if isinstance(item.block, NewPage | SetLine):
            return [[]] * isinstance(item.block, NewPage)
        paper, scale = self._section.paper, self._style.scale_of(item.look)
        strips = block_strips(item.block, item.look.font, paper.across / scale)
        rows = [Row(_scaled(s, scale), is_space=not isinstance(item.block, Text)) for s in strips]
        if rows and least_height(rows) < _LONGEST_HEADING * paper.down:
            return [rows]
        return [[row] for row in rows]

    def _tune(self, tune: Tune, drawing: Drawing) -> list[Unit]:
        titles = [title.removesuffix(tune.times).strip() for title in drawing.titles]
        units: list[Unit] = [[]]
        for strip in drawing.strips:
            held = tune.inside and _HELD_PLACE.search(strip.markup)
            if not held or int(held[1]) >= len(tune.inside):
                units[-1].append(Row(_scaled(strip, tune.scale)))
            elif isinstance((item := tune.inside[int(held[1])]).block, NewPage):
                so_far = (row for unit in units for row in unit if not row.is_space)
                has_music = any(not row.strip.stays_with_next for row in so_far)
                units = [*units, [], []] if has_music else [[], *units]
            else:
                rows = [row for unit in self._item(item) for row in unit]
                is_heading = strip.stays_with_next and not isinstance(item.block, Rule)
                units[-1] += map(_sticky, rows) if is_heading else rows
        first = next(unit for unit in units if unit)
        first[0] = first[0]._replace(
            mark=Mark([*filter(None, titles)], False, self._section.is_set)
        )
        last, spaces = units[-1], list[list[Row]]()
        while len(last) > 1 and last[-1].is_space:  # they must not push the tune off its page
            spaces.insert(0, [last.pop()])
        return units + spaces


def _left_out(tune: Tune, style: Style) -> Item:
    name = f"{tune.written.title or 'A tune'} {tune.times}".strip()
    words = f"{name} has no chart." if style.is_chart else f"{name} could not be printed."
    return Item(0, Text(("", words, "")), Look(font=Font(20, italic=True)))


def _scaled(strip: Strip, scale: float) -> Strip:
    if scale == 1:
        return strip
    markup = strip.markup and f'<g transform="scale({scale:.4f})">{strip.markup}</g>'
    height, gap = round(strip.height * scale), round(strip.gap * scale)
    return strip._replace(markup=markup, height=height, gap=gap)


def _with_gap(unit: Unit, gap: float) -> Unit:
    return [unit[0]._replace(strip=unit[0].strip._replace(gap=round(gap))), *unit[1:]]


def _sticky(row: Row) -> Row:
    return row._replace(strip=row.strip._replace(stays_with_next=True))
