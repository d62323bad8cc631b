"""The page as a client of the transport. All but `open` and `close` run on the server's threads."""

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from http import HTTPStatus

from abcplay.collection.finder import Finder
from abcplay.errors import AbcplayError, fault_message
from abcplay.export.formats import FORMATS
from abcplay.page.browser import open_browser
from abcplay.page.commands import command_for
from abcplay.page.controls import menus
from abcplay.page.downloads import Downloads
from abcplay.page.matches import search
from abcplay.page.server import Refusal, Server, whole_number
from abcplay.page.sheets import Sheets, source_of
from abcplay.page.state import Reporter
from abcplay.page.wording import for_page
from abcplay.setlist.setlist import Item, Setlist
from abcplay.transport.state import State
from abcplay.transport.transport import Transport


class Page:
    def __init__(
        self,
        transport: Transport,
        finder: Finder,
        port: int | None,
        is_watching: bool,
        complain: Callable[[str], object],
    ) -> None:
        self._transport, self._finder, self._is_watching = transport, finder, is_watching
        self._has_books = len(finder.paths) > 1 or any(map(os.path.isdir, finder.paths))
        with ExitStack() as stack:
            self._sheets = stack.enter_context(closing(Sheets(is_watching)))
            self._downloads = stack.enter_context(closing(Downloads()))
            self._server = stack.enter_context(closing(Server(self, port or 0, complain)))
            self._stack = stack.pop_all()
        self._ending = ""
        self._reporter = Reporter(self._sheets)
        self.address = self._server.address

    def open(self) -> None:
        self._server.start()
        open_browser(self.address)

    def close(self) -> None:
        """The browser is told why, which is the exception that is on its way out, if any is."""
        self._ending = _why_it_stops(sys.exception())
        self._stack.close()

    def state(self) -> dict[str, object]:
        state = self._transport.state()
        is_library = self._has_books or bool(state.tune and state.tune.book.tunes[1:])
        return self._reporter.report(state) | {
            "isLibrary": is_library,
            "isWatching": self._is_watching,
            "indexing": self._finder.progress,
            "saves": self._finder.refreshes,
            "ending": self._ending,
        }

    def obey(self, request: object) -> int:
        command = command_for(request, self._transport.state(), self._sheets, self._finder)
        if number := self._transport.send(command):
            return number
        raise Refusal(HTTPStatus.TOO_MANY_REQUESTS, "abcplay is busy; try that again.")

    def answer(self, name: str, query: dict[str, str]) -> object:
        state, sheet, what = self._transport.state(), query.get("sheet", ""), query.get("what", "")
        match name:
            case "staff":
                return self._sheets.staff(state, sheet, whole_number(query.get("width", "")))
            case "source":
                offset = whole_number(query.get("offset", ""))
                return source_of(self._sheets.score(state, sheet), offset)
            case "search":
                words = [query.get(field, "") for field in ("text", "rhythm", "key", "meter")]
                return search(self._finder, words, whole_number(query.get("first", "")))
            case "choices":
                return self._finder.choices()
            case "menus":
                return menus()
            case "paper":
                return self._sheets.paper(_chosen(state, what), state.wanted)
            case "download" if (format := query.get("format", "")) in FORMATS:
                setlist = Setlist([_chosen(state, what)], state.settings_for_file)
                return self._downloads.make(setlist, format)
        raise Refusal(HTTPStatus.NOT_FOUND, "The page has nothing of that name.")


def _why_it_stops(error: BaseException | None) -> str:
    if not error:
        return "it was told to quit"
    if isinstance(error, AbcplayError):
        return for_page(str(error))
    if isinstance(error, OSError):
        return error.strerror or "its terminal has gone"
    is_signal = not isinstance(error, Exception)
    return "it was ended from its terminal, or by the system" if is_signal else fault_message(error)


def _chosen(state: State, what: str) -> Item:
    if what == "set" and state.in_hand.entries:
        return state.in_hand
    if what == "tune" and state.tune:
        return state.tune
    raise AbcplayError("The set is empty." if what == "set" else "There is no tune.")
