"""The ABC source on screen, with the sounding notes lit."""

import re
from bisect import bisect_right
from operator import attrgetter
from typing import NamedTuple

from rich.cells import chop_cells
from rich.text import Text

from abcplay.notation.ast import Piece
from abcplay.notation.source.escapes import printable

LIT = "bold reverse yellow"  # reversed, so that it shows without colour too
_NOT_MUSIC = re.compile(r"\s*(?:%|[A-Za-z+]:(?![|:]))")


class _Row(NamedTuple):
    start: int  # in the source
    text: str
    label: str  # the line number, on a line's first row
    is_music: bool


class SourceView:
    """A tune's lines, folded to a width."""

    def __init__(self, piece: Piece, width: int) -> None:
        lines = piece.source.text[piece.start : piece.end].split("\n")
        first, _ = piece.source.locate(piece.start)
        self._gutter = len(str(first + len(lines)))
        self._rows: list[_Row] = []
        start = piece.start
        for number, line in enumerate(lines, first):
            is_music = not _NOT_MUSIC.match(line)
            at = start
            for text in chop_cells(printable(line), max(width - self._gutter - 1, 2)):
                self._rows.append(_Row(at, text, str(number) if at == start else "", is_music))
                at += len(text)
            start += len(line) + 1

    def window(self, places: list[int], lit: list[tuple[int, int]], height: int) -> list[Text]:
        """The rows around the first place, and around as many of the others as fit."""
        rows = [bisect_right(self._rows, place, key=attrgetter("start")) - 1 for place in places]
        first = last = rows[0] if rows else 0
        for row in rows:
            if max(last, row) - min(first, row) < height:
                first, last = min(first, row), max(last, row)
        top = first - (height - 1 - (last - first)) // 3
        top = max(min(top, len(self._rows) - height), 0)
        return [self._draw(row, lit) for row in self._rows[top : top + height]]

    def _draw(self, row: _Row, lit: list[tuple[int, int]]) -> Text:
        text = Text(row.text, "" if row.is_music else "dim")
        for start, end in lit:
            if start < row.start + len(row.text) and end > row.start:
                text.stylize(LIT, max(start - row.start, 0), end - row.start)
        return Text.assemble((row.label.rjust(self._gutter), "dim"), " ", text)
