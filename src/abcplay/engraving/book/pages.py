"""An outline and its drawn tunes as pages, each with its picture."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from abcplay.engraving.book.outline import Heading, Outline, Section, Tune
from abcplay.engraving.book.pagination import Mark, Page, fitted, flowed
from abcplay.engraving.book.paper import SIDE, TOP, UNITS, Paper
from abcplay.engraving.book.units import Units
from abcplay.engraving.strips import TIMES, Drawing, glyphs_in, svg_document

# The scale to which each may shrink, to save a page.
_SMALLEST_TUNE, _SMALLEST_SET, _SMALLEST_ZOOMED = 0.88, 0.7, 0.95
_FOR_AN_EDITION = 0.15  # so much more, to keep the page numbers


class Drawn(NamedTuple):
    drawing: Drawing | None = None  # none for a tune that is left out
    untransposed: Drawing | None = None  # where the outline `follows_original`


class Sheet(NamedTuple):
    paper: Paper
    content: str
    glyphs: list[str]
    marks: list[tuple[Mark, float]]  # each so many millimetres below the top margin
    is_left_hand: bool  # it must be, so that the next page faces it

    def picture(self, font: str = TIMES) -> str:
        """SVG of the whole sheet, so that a brace or a long word may reach into the margin."""
        width, height = self.paper
        attributes = f'viewBox="0 0 {width * UNITS:.0f} {height * UNITS:.0f}" {font}'
        attributes += f' width="{width}mm" height="{height}mm"'
        return svg_document(self.content, self.glyphs, attributes)

    def with_note(self, note: str) -> "Sheet":
        """In the top margin. It is abcplay's own words, with no markup."""
        place = f'x="{(self.paper.width - SIDE) * UNITS:.0f}" y="{(TOP - 4) * UNITS:.0f}"'
        text = f'<text {place} text-anchor="end" font-size="400" font-style="italic">{note}</text>'
        return self._replace(content=self.content + text) if note else self


class Pages:
    def __init__(self, outline: Outline) -> None:
        self._outline, self._glyphs = outline, dict[str, str]()
        self.warnings: list[str] = []

    def sheets(self, drawn: Iterator[Drawn]) -> Iterator[Sheet]:
        """It takes the outline's tunes in their order, and holds only a page or a set of them."""
        for section in self._outline.sections:
            own = islice(drawn, sum(isinstance(part, Tune) for part in section.parts))
            if section.is_set or self._outline.follows_original:
                pages = self._whole(section, [*own])
                faces = section.is_set and not len(pages) % 2 and not self._outline.is_one_set
                yield from (self._sheet(p, section.paper, faces and p is pages[0]) for p in pages)
            else:
                pages_so_far = self._paginated(section, (each.drawing for each in own))
                yield from (self._sheet(page, section.paper, False) for page in pages_so_far)

    def _whole(self, section: Section, drawn: list[Drawn]) -> list[Page]:
        """A transposed copy takes as many pages as the original, wherever it can."""
        drawings = [each.drawing for each in drawn]
        if section.is_set and not any(drawings):
            return []
        pages = [*self._paginated(section, iter(drawings))]
        if not self._outline.follows_original:
            return pages
        count = len([*self._paginated(section, (each.untransposed for each in drawn))])
        if len(pages) != count:
            units = [*Units(section, self._outline.style).of(iter(drawings))]
            smallest = self._smallest(section) - _FOR_AN_EDITION
            fewer = fitted(units, section.paper.down, smallest, enough=count)
            pages = fewer if len(fewer) <= count else pages
        if section is self._outline.sections[-1]:
            return pages
        if len(pages) > count and not self.warnings:
            names = [part.name for part in section.parts if isinstance(part, Heading)]
            what = f"`{names[0]}` takes" if any(names) else "some tunes take"
            self.warnings.append(f"{what} more pages when transposed, so later numbers differ")
        return pages + [Page([], 1) for _ in range(count - len(pages))]

    def _paginated(self, section: Section, drawings: Iterator[Drawing | None]) -> Iterator[Page]:
        units = Units(section, self._outline.style).of(map(self._keep_glyphs, drawings))
        if section.is_set:
            return iter(fitted([*units], section.paper.down, self._smallest(section)))
        return flowed(units, section.paper.down, self._smallest(section))

    def _smallest(self, section: Section) -> float:
        if self._outline.style.zoom != 1:  # the size was asked for
            return _SMALLEST_ZOOMED
        return _SMALLEST_SET if section.is_set else _SMALLEST_TUNE

    def _keep_glyphs(self, drawing: Drawing | None) -> Drawing | None:
        self._glyphs |= drawing.glyphs if drawing else {}
        return drawing

    def _sheet(self, page: Page, paper: Paper, is_left_hand: bool) -> Sheet:
        left = (paper.width * UNITS - page.scale * paper.across) / 2
        content = "".join(
            f'<g transform="translate({left:.0f} {top + TOP * UNITS:.0f}) '
            f'scale({page.scale:.4f})">{row.strip.markup}</g>'
            for row, top in page.rows
        )
        glyphs = [self._glyphs[name] for name in glyphs_in(content) if name in self._glyphs]
        marks = [(row.mark, top / UNITS) for row, top in page.rows if row.mark]
        return Sheet(paper, content, glyphs, marks, is_left_hand)
