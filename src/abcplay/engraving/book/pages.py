"""Tunes drawn for paper, and a picture of each page."""

from collections.abc import Callable, Iterable
from contextlib import closing
from typing import NamedTuple

from abcplay.engraving.book.pagination import Page, paginate
from abcplay.engraving.book.paper import PAPERS, Paper, local_paper
from abcplay.engraving.strips import TIMES, Drawing, glyphs_in, svg_document
from abcplay.engraving.svg import Engraver, draw_each
from abcplay.errors import AbcplayError

SIDE, TOP, BOTTOM = 16, 15, 19  # margins in mm

_UNITS = 720 / 6.3  # in a millimetre, so that a staff is 6.3 mm high


class Pages(NamedTuple):
    paper: Paper
    drawings: list[Drawing]
    pages: list[Page]
    failures: dict[int, str]  # why a tune is left out, by its place among the documents

    def pictures(self, font: str = TIMES) -> list[str]:
        """SVG of the whole sheet, so that a brace or a long word may reach into the margin."""
        glyphs = {name: glyph for each in self.drawings for name, glyph in each.glyphs.items()}
        width, height = self.paper
        attributes = f'viewBox="0 0 {width * _UNITS:.0f} {height * _UNITS:.0f}" {font}'
        attributes += f' width="{width}mm" height="{height}mm"'
        return [
            svg_document(content, map(glyphs.__getitem__, glyphs_in(content)), attributes)
            for content in map(self._content, self.pages)
        ]

    def starts(self) -> list[list[float]]:
        """For each page, how many millimetres below its top margin each tune starts."""
        return [[top / _UNITS for _, top, starts in page.strips if starts] for page in self.pages]

    def _content(self, page: Page) -> str:
        left = (self.paper.width - page.scale * (self.paper.width - 2 * SIDE)) / 2 * _UNITS
        return "".join(
            f'<g transform="translate({left:.0f} {top + TOP * _UNITS:.0f}) '
            f'scale({page.scale:.4f})">{strip.markup}</g>'
            for strip, top, _ in page.strips
        )


def draw_pages(
    documents: Iterable[bytes],
    paper: str | None = None,
    is_set: bool = False,
    show: Callable[[int], object] = lambda done: None,
    engraver: Engraver | None = None,
) -> Pages:
    """Each document is a tune's MusicXML, and an empty one is passed over.

    With no engraver, it starts one for each core.
    """
    size = PAPERS[paper or local_paper()]
    width = round((size.width - 2 * SIDE) * _UNITS)
    drawings, failures = [], {}
    results = draw_each(lambda free, xml: free.drawing(xml, width, True), documents, engraver)
    with closing(results):
        for place, result in enumerate(results):
            if isinstance(result, AbcplayError):
                failures[place] = str(result)
            elif result:
                drawings.append(result)
            show(place + 1)
    height = (size.height - TOP - BOTTOM) * _UNITS
    pages = paginate([drawing.strips for drawing in drawings], height, is_set)
    return Pages(size, drawings, pages, failures)
