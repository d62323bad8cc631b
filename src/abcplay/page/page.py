"""The page as a client of the transport. All but `open` and `close` run on the server's threads."""

import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from http import HTTPStatus
from typing import NamedTuple

from abcplay.collection.filters import Filter
from abcplay.collection.finder import Finder
from abcplay.errors import AbcplayError, fault_message
from abcplay.export.formats import FORMATS
from abcplay.page.browser import open_browser
from abcplay.page.commands import command_for
from abcplay.page.controls import menus
from abcplay.page.downloads import Downloads
from abcplay.page.keeping.keeper import Keeper
from abcplay.page.keeping.memory import Memory, is_due
from abcplay.page.keeping.pasted import Pasted
from abcplay.page.keeping.reviews import Reviews, suggesting
from abcplay.page.keeping.sets import Sets
from abcplay.page.matches import WORDS, search
from abcplay.page.server import Refusal, Server, whole_number
from abcplay.page.sheets import Sheets, source_of
from abcplay.page.state import Reporter
from abcplay.page.wording import for_page
from abcplay.repertoire.as_left import last_tune
from abcplay.setlist.setlist import Setlist, tunes_in
from abcplay.transport.commands import Command, Say
from abcplay.transport.state import State
from abcplay.transport.transport import Transport

_GLANCE, _LONGEST_WAIT = 0.005, 2.0  # seconds


class Start(NamedTuple):
    """What the command line says of the page."""

    port: int | None = None
    is_watching: bool = False
    typed: frozenset[str] = frozenset()  # the options that win over a tune's memory
    has_chosen: bool = False  # whether an option has chosen the tunes, or their order
    filters: tuple[Filter, ...] = ()


class Page:
    def __init__(
        self,
        transport: Transport,
        setlist: Setlist,
        finder: Finder,
        start: Start,
        complain: Callable[[str], object],
    ) -> None:
        self._transport, self._finder, self._is_watching = transport, finder, start.is_watching
        self._has_books = len(setlist.inputs) > 1 or any(map(os.path.isdir, setlist.inputs))
        self._sent, self._ending, self._keeping = 0, "", threading.Lock()
        given = {str(field): " or ".join(values) for field, values in start.filters}
        self._words = [given.get(field, "") for field in WORDS]  # of the list, for a new tab

        def warn(warning: str) -> None:
            complain(warning)
            transport.send(Say(warning))

        with ExitStack() as stack:
            self._sheets = stack.enter_context(closing(Sheets(start.is_watching)))
            self._downloads = stack.enter_context(closing(Downloads()))
            self._keeper = keeper = stack.enter_context(closing(Keeper(warn)))
            self._server = stack.enter_context(closing(Server(self, start.port or 0, complain)))
            self._stack = stack.pop_all()
        transport.memory = self._memory = memory = Memory(keeper, setlist.settings, start.typed)
        self._sets, self._pasted = Sets(keeper, memory), Pasted(keeper, finder)
        self._reviews = Reviews(keeper, memory, finder.paths)
        self._reporter = Reporter(self._sheets)
        self.address = self._server.address
        self._go_on_from_last_time(setlist, start)

    def open(self) -> None:
        self._server.start()
        open_browser(self.address)

    def close(self) -> None:
        """The browser is told why, which is the exception that is on its way out, if any is."""
        self._ending = _why_it_stops(sys.exception())
        self._stack.close()

    def state(self) -> dict[str, object]:
        state, memory = self._transport.state(), self._memory
        is_library = self._has_books or bool(state.tune and state.tune.book.tunes[1:])
        unkept, report = self._pasted.unkept(state), suggesting(state)
        return self._reporter.report(state) | {
            "isLibrary": is_library,
            "isWatching": self._is_watching,
            "indexing": self._finder.progress,
            "words": self._words,
            "saves": self._finder.refreshes,
            "ending": self._ending,
            "recalled": memory.recalled,
            "unkept": len(unkept.tunes) if unkept else 0,
            "canKeep": self._keeper.can_write,
            "setKey": memory.key_of_set,
            "savedSets": self._sets.changes,
            "undo": self._sets.last_done,
            "reviews": self._reviews.changes,
            "isDue": is_due(state.chosen),
            "isFromMemory": memory.is_from_memory,
            "isHidden": memory.is_hidden,
            "suggestion": report.summary.answer if report else "",
        }

    def obey(self, request: object) -> int:
        state = self._transport.state()
        command = command_for(request, state, self._sheets, self._finder)
        match request:
            case ["list", [_, *_] as words] | ["open", _, [_, *_] as words]:
                self._words = [*map(str, words)]
        return self._send([command])

    def keep(self, request: object) -> int:
        """For the requests that may wait for the disk, one at a time."""
        with self._keeping:
            state = self._settled()
            if request == ["as-written"]:
                return self._send(self._memory.as_written(state))
            for panel in self._sets, self._reviews, self._pasted:
                if (commands := panel.commands_for(request, state)) is not None:
                    return self._send(commands)
        raise Refusal(HTTPStatus.BAD_REQUEST, "The page has no such command.")

    def open_file(self, name: str, data: bytes) -> int:
        return self._send(self._pasted.open(name, data))

    def answer(self, name: str, query: dict[str, str]) -> object:
        state, sheet = self._transport.state(), query.get("sheet", "")
        match name:
            case "staff":
                return self._sheets.staff(state, sheet, whole_number(query.get("width", "")))
            case "source":
                offset = whole_number(query.get("offset", ""))
                return source_of(self._sheets.score(state, sheet), offset)
            case "search":
                words = [query.get(field, "") for field in WORDS]
                return search(self._finder, words, whole_number(query.get("first", "")))
            case "choices":
                return self._finder.choices()
            case "menus":
                return menus()
            case "sets":
                return self._sets.listing()
            case "repertoire":
                return self._reviews.listing(state)
            case "paper":
                return self._sheets.paper(self._chosen(query))
            case "download" if (format := query.get("format", "")) in FORMATS:
                return self._downloads.make(self._chosen(query), format)
        raise Refusal(HTTPStatus.NOT_FOUND, "The page has nothing of that name.")

    def _go_on_from_last_time(self, setlist: Setlist, start: Start) -> None:
        transport, read = self._transport, self._keeper.read_now
        if transport.state().in_hand.entries:
            return
        self._send(self._memory.set_from_last_time())
        if not start.has_chosen and (last := read(last_tune, setlist.tunes)):
            owners = (n for n, item in enumerate(setlist.items) if last in tunes_in([item]))
            transport.start_at(next(owners))

    def _send(self, commands: list[Command]) -> int:
        for command in commands:
            if not (number := self._transport.send(command)):
                raise Refusal(HTTPStatus.TOO_MANY_REQUESTS, "abcplay is busy; try that again.")
            self._sent = max(self._sent, number)
        return self._sent

    def _settled(self) -> State:
        """With all that was asked before, so that a file has the latest change."""
        sent, deadline = self._sent, time.monotonic() + _LONGEST_WAIT
        while (state := self._transport.state()).obeyed < sent and time.monotonic() < deadline:
            time.sleep(_GLANCE)
        return state

    def _chosen(self, query: dict[str, str]) -> Setlist:
        state, what = self._settled(), query.get("what", "")
        if what == "tune" and (item := state.tune if state.plays_in_hand else state.chosen):
            return Setlist([item], state.settings_for_file)
        if what == "set" and state.in_hand.entries:
            return Setlist([state.in_hand], self._memory.settings_for_set(state))
        if what == "book" and (sets := self._sets.saved()):  # each is saved in its keys already
            look = state.wanted.look._replace(title=query.get("title", "").strip())
            return Setlist([*sets], self._memory.usual.as_written()._replace(look=look))
        missing = {"set": "The set is empty.", "book": "No set has been saved."}
        raise AbcplayError(missing.get(what, "There is no tune."))


def _why_it_stops(error: BaseException | None) -> str:
    if not error:
        return "it was told to quit"
    if isinstance(error, AbcplayError):
        return for_page(str(error))
    if isinstance(error, OSError):
        return error.strerror or "its terminal has gone"
    is_signal = not isinstance(error, Exception)
    return "it was ended from its terminal, or by the system" if is_signal else fault_message(error)
