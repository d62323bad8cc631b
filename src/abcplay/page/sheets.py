"""The staves that the page shows, and the same tunes on paper."""

from contextlib import suppress
from functools import lru_cache
from http import HTTPStatus
from itertools import count
from os.path import basename
from typing import NamedTuple

from abcplay.engraving.strips import whole_svg
from abcplay.engraving.svg import Engraver
from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic, excerpt, offset_of
from abcplay.notation.source.escapes import printable
from abcplay.page.server import Refusal
from abcplay.page.wording import for_page, lines_of
from abcplay.score.score import Score
from abcplay.setlist.messages import Messages
from abcplay.setlist.preparing import chart_of, staff_of
from abcplay.setlist.setlist import Setlist
from abcplay.setlist.settings import Settings
from abcplay.transport.state import State

_MOST_SHOWN = 12  # tunes of a set, at one time
_WIDTHS = 280, 2400  # CSS pixels
_AROUND = 40  # characters of a line, on each side of a note or a problem
_CHART_UNITS, _NARROWEST_CHART = 24, 11_200  # to a pixel, and across a phone
_NO_CHORDS = "This tune has no chords for a chart. Try Suggest chords, under Practice."


class _Sheet(NamedTuple):
    """All that a drawing depends on. It is told from another by its key alone."""

    key: str
    score: Score
    settings: Settings

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Sheet) and self.key == other.key


class Sheets:
    def __init__(self, shows_notes: bool) -> None:
        self._shows_notes = shows_notes
        self._engraver = Engraver()
        self._engraver.start()
        numbers = count()
        self._number = lru_cache(4 * _MOST_SHOWN)(lambda *drawn: str(next(numbers)))
        self._draw = lru_cache(2 * _MOST_SHOWN)(self._draw_anew)

    def close(self) -> None:
        self._engraver.close()

    def key_of(self, piece: Piece, settings: Settings) -> str:
        """The browser's name for a tune as it is drawn now."""
        return self._number(piece, settings.arrangement, settings.look.tab, settings.look.chart)

    def shown(self, state: State) -> dict[str, Score]:
        pieces = [score.piece for score in state.scores]
        first = pieces.index(state.piece) if state.piece in pieces else 0
        first -= first % _MOST_SHOWN
        scores = state.scores[first : first + _MOST_SHOWN]
        return {self.key_of(score.piece, state.settings): score for score in scores}

    def score(self, state: State, key: str) -> Score:
        if score := self.shown(state).get(key):
            return score
        raise Refusal(HTTPStatus.GONE, "That staff is no longer on the page.")

    def staff(self, state: State, key: str, width: int) -> dict[str, object]:
        score, width = self.score(state, key), min(max(width, _WIDTHS[0]), _WIDTHS[1])
        piece = score.piece
        try:
            svg, advice = self._draw(_Sheet(key, score, state.settings), width)
        except AbcplayError as error:
            svg, advice = "", str(error)
        problems = {
            (found.name, offset_of(found)): _problem(found)
            for found in state.diagnostics
            if found.file == piece.source.name
            and (self._shows_notes or found.severity != "note")
            and (not state.is_set or piece.start <= offset_of(found) <= piece.end)
        }
        return {
            "title": piece.title,
            "svg": svg,
            "advice": for_page(advice),
            "problems": [*problems.values()],
        }

    def paper(self, setlist: Setlist) -> dict[str, object]:
        """The pages, and which tunes are not on them."""
        from abcplay.export.pdf import pictures

        messages = Messages()
        pages = pictures(setlist.items, setlist.settings, messages, self._engraver)
        if not pages:
            raise AbcplayError(next(iter(lines_of(messages)), "there is nothing to print"))
        return {"pages": pages, "leftOut": [] if messages.is_complete else lines_of(messages)}

    def _draw_anew(self, sheet: _Sheet, width: int) -> tuple[str, str]:
        if not sheet.score.voices:
            return "", ""
        if sheet.settings.look.chart:
            with suppress(AbcplayError):
                return _chart(sheet, width), ""
        musicxml, advice = staff_of(sheet.score, sheet.settings)
        return self._engraver.svg(
            musicxml, width
        ), _NO_CHORDS if sheet.settings.look.chart else advice


def _chart(sheet: _Sheet, width: int) -> str:
    from abcplay.engraving.chart.drawing import chart_drawing

    across = max(width * _CHART_UNITS, _NARROWEST_CHART)
    return whole_svg(chart_drawing(chart_of(sheet.score, sheet.settings), across), 400, width)


def source_of(score: Score, offset: int) -> dict[str, object]:
    """The line of ABC that a note stands on, in three pieces with the note as the second."""
    piece, source = score.piece, score.piece.source
    offset = min(max(offset, piece.start), piece.end - 1)
    name = printable(basename(source.name))
    if source.origin:  # its ABC is nothing that the user has seen
        return {"place": f"{name}, {source.origin.place_of(offset)}".rstrip(", "), "excerpt": []}
    notes = (note.written for voice in score.voices for bar in voice.bars for note in bar.notes)
    length = next((note.end - offset for note in notes if note.start == offset), 1)
    (number, column), line = source.locate(offset), printable(source.line_at(offset))
    start, end = column - 1, column - 1 + length
    return {
        "place": f"{name}, line {number}",
        "excerpt": _clipped(line[:start], line[start:end], line[end:], 2 * _AROUND),
    }


def _problem(found: Diagnostic) -> dict[str, object]:
    return {
        "offset": offset_of(found),
        "severity": found.severity,
        "place": f"line {found.line}" if found.bar is None else found.bar or "the score",
        "message": for_page(found.message),
        "help": for_page(found.help),
        "excerpt": _clipped(*excerpt(found), _AROUND) if found.bar is None else [],
    }


def _clipped(before: str, within: str, after: str, most: int) -> list[str]:
    return [before[-most:], within[: 2 * most], after[:most]]
