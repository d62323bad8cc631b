"""The page as a client of the transport. All but `open` and `close` run on the server's threads."""

import json
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from http import HTTPStatus

from abcplay.engraving.book.pages import draw_pages
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.engraving.svg import Engraver
from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import offset_of
from abcplay.page.commands import command_for
from abcplay.page.server import Server
from abcplay.page.state import music_state, problems_in
from abcplay.score.score import make_score
from abcplay.score.transposition import transposition
from abcplay.transport.state import State
from abcplay.transport.transport import Transport

_TEXT_BROWSERS = ("www-browser", "links", "elinks", "lynx", "w3m")  # they would take the terminal


class Page:
    def __init__(
        self, transport: Transport, shows_notes: bool, complain: Callable[[str], object]
    ) -> None:
        self._transport, self._shows_notes = transport, shows_notes
        self._engraver = Engraver()
        self._notice = 0, ""  # numbered, so that the same words can be shown twice
        self._draw = lru_cache(maxsize=16)(self._draw_anew)
        self._server = Server(self, complain)
        self.address = self._server.address

    def open(self) -> None:
        self._server.start()
        threading.Thread(target=_open_browser, args=(self.address,), daemon=True).start()

    def close(self) -> None:
        self._server.close()
        self._engraver.close()

    def accept(self, request: bytes) -> HTTPStatus:
        try:
            asked = json.loads(request)
        except ValueError:
            return HTTPStatus.BAD_REQUEST
        try:
            command = command_for(asked, self._transport.state().playing)
        except AbcplayError as error:
            self._notice = self._notice[0] + 1, str(error)
            return HTTPStatus.OK
        if command is None:
            return HTTPStatus.BAD_REQUEST
        return HTTPStatus.OK if self._transport.send(command) else HTTPStatus.TOO_MANY_REQUESTS

    def state(self) -> dict[str, object]:
        state = self._transport.state()
        return {
            "tune": f"{id(state.piece)}-{len(state.tunes)}",
            "book": id(state.tunes),
            "index": state.number,
            "count": len(_set_pieces(state) or state.tunes),
            "title": state.piece.title if state.piece else "",
            "speed": round(state.options.speed),
            "transpose": state.options.transpose,
            "metronome": state.options.metronome,
            "output": state.output,
            "notice": self._notice,
            "music": state.playing and music_state(state.playing),
        }

    def titles(self) -> list[tuple[int | None, str]]:
        state = self._transport.state()
        return [(tune.number, tune.title) for tune in _set_pieces(state) or state.tunes]

    def staff(self, width: int) -> dict[str, object]:
        state = self._transport.state()
        piece, svg = state.piece, ""
        failure = state.refusal if state.tunes else "There is no tune to play now."
        if not piece:
            return {"svg": svg, "failure": failure, "problems": []}
        own = [
            d
            for d in state.diagnostics
            if not _set_pieces(state) or piece.start <= offset_of(d) <= piece.end
        ]
        try:
            svg = self._draw(piece, state.options.transpose, width)[0] if piece.voices else ""
        except AbcplayError as error:
            failure = f"The staff cannot be drawn: {error}"
        problems = problems_in(piece, own, self._shows_notes)
        return {"svg": svg, "failure": failure, "problems": problems}

    def printed_pages(self) -> list[str]:
        state = self._transport.state()
        with suppress(AbcplayError):  # the page then prints what it has on the screen
            return self._draw(state.piece, state.options.transpose, None) if state.piece else []
        return []

    def _draw_anew(self, piece: Piece, transpose: int, width: int | None) -> list[str]:
        score = make_score(piece, self._transport.state().options.accidentals)
        musicxml = musicxml_bytes(score, transposition(score, transpose))
        if width is None:
            return draw_pages([musicxml], engraver=self._engraver).pictures()
        return [self._engraver.svg(musicxml, width)]


def _set_pieces(state: State) -> list[Piece]:
    return state.playing.timeline.set_pieces if state.playing else []


def _open_browser(address: str) -> None:
    """From a thread, since some ways to start a browser wait until it is closed."""
    with suppress(webbrowser.Error, OSError):
        if getattr(webbrowser.get(), "name", "") in _TEXT_BROWSERS:
            return
    with suppress(webbrowser.Error, OSError):
        webbrowser.open(address)
