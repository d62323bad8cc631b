"""The ABC source on screen, with the sounding notes lit."""

import re
from bisect import bisect_right
from operator import attrgetter
from typing import NamedTuple

from rich.cells import cell_len, chop_cells
from rich.text import Text

from abcplay.notation.ast import Piece
from abcplay.notation.source.escapes import printable

LIT = "bold reverse yellow"  # reversed, so that it shows without colour too
_NOT_MUSIC = re.compile(r"\s*(?:%|[A-Za-z+]:(?![|:]))")


class Sign(NamedTuple):
    """A character to show under a place in the source."""

    offset: int
    text: str
    style: str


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

    def window(
        self, places: list[int], lit: list[tuple[int, int]], signs: list[Sign] | None, height: int
    ) -> list[Text]:
        """With `signs`, even none yet, only the music shows, with a row for them under each."""
        if signs is None:
            return [self._draw(row, lit) for row in self._around(self._rows, places, height)]
        music = [row for row in self._rows if row.is_music and row.text.strip()]
        rows = self._around(music, places, max(height // 2, 1))
        return [text for row in rows for text in (self._draw(row, lit), self._under(row, signs))][
            :height
        ]

    @staticmethod
    def _around(every: list[_Row], places: list[int], height: int) -> list[_Row]:
        """The rows around the first place, and around as many of the others as fit."""
        rows = [bisect_right(every, place, key=attrgetter("start")) - 1 for place in places]
        first = last = rows[0] if rows else 0
        for row in rows:
            if max(last, row) - min(first, row) < height:
                first, last = min(first, row), max(last, row)
        top = first - (height - 1 - (last - first)) // 3
        top = max(min(top, len(every) - height), 0)
        return every[top : top + height]

    def _under(self, row: _Row, signs: list[Sign]) -> Text:
        """Of two signs for one place, the later shows."""
        places = ((sign.offset - row.start, sign) for sign in signs)
        columns = {cell_len(row.text[:at]): sign for at, sign in places if 0 <= at < len(row.text)}
        text = Text(" " * (self._gutter + 1))
        for column, sign in sorted(columns.items()):
            text.append(" " * (self._gutter + 1 + column - len(text)) + sign.text, sign.style)
        return text

    def _draw(self, row: _Row, lit: list[tuple[int, int]]) -> Text:
        text = Text(row.text, "" if row.is_music else "dim")
        for start, end in lit:
            if start < row.start + len(row.text) and end > row.start:
                text.stylize(LIT, max(start - row.start, 0), end - row.start)
        return Text.assemble((row.label.rjust(self._gutter), "dim"), " ", text)
