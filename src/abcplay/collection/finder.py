"""A catalogue in a process of its own, so that indexing and searching never hold up a note."""

import os
import queue
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from abcplay import workers
from abcplay.collection.books import STANDARD_INPUT, BookFile, Name, read_books, read_file
from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError, fault_message
from abcplay.notation.book import Tune

if TYPE_CHECKING:
    from abcplay.collection.catalogue import Catalogue, Matches
    from abcplay.collection.filters import Field
    from abcplay.collection.index import Row, Work

_REPORTS = 100  # of progress, in one build
_BOOKS_KEPT = 8


class _Progress(NamedTuple):
    amounts: tuple[int, int] | None


class Finder:
    """Any thread may call it. The process starts at the first search."""

    def __init__(self, paths: Sequence[str], cache_folder: str | None, piped: str = "") -> None:
        """`piped` is the text of standard input, where that is one of the paths."""
        self.paths, self._cache_folder = paths, cache_folder
        self._piped = BookFile(STANDARD_INPUT, piped.encode("utf-8-sig", "replace"), None)
        self.progress: tuple[int, int] | None = None  # tunes done and to do, while it is indexing
        self.refreshes = 0  # earlier matches are stale once this has changed
        self._lock = threading.Lock()
        self._answers = queue.SimpleQueue[Any]()
        self._process: workers.Process | None = None
        self._files: set[str] = set()
        self._book = lru_cache(_BOOKS_KEPT)(read_file)

    def search(
        self,
        text: str = "",
        rhythm: str = "",
        key: str = "",
        meter: str = "",
        first: int = 0,
        count: int = 50,
    ) -> "Matches":
        matches: Matches = self._ask("search", text, rhythm, key, meter, first, count)
        return matches

    def choices(self) -> dict["Field", list[str]]:
        choices: dict[Field, list[str]] = self._ask("choices")
        return choices

    def call(self, rank: Callable[..., list[tuple[int, float]]], *arguments: object) -> "Matches":
        matches: Matches = self._ask("ranked", rank, *arguments)
        return matches

    def tune(self, file: str, position: int) -> Tune:
        """Only from the files that are searched, so that a request cannot name another."""
        for tune in self._tunes_of(file):
            if tune.position == position:
                return tune
        raise AbcplayError("that tune is no longer in the files that were named")

    def refresh(self) -> None:
        """After a save. It returns at once."""
        self._book.cache_clear()
        if self._process:
            threading.Thread(target=self._refresh, daemon=True).start()

    def close(self) -> None:
        if self._process:
            self._process.stop()

    def _tunes_of(self, file: str) -> list[Tune]:
        if file == STANDARD_INPUT:
            return self._piped.tunes
        if file not in self._files:
            self._files = {found for path in self.paths for found in files_below(path)} - {"-"}
        return self._book(file).tunes if file in self._files else []

    def _refresh(self) -> None:
        with suppress(AbcplayError):  # the next search says it
            self._ask("refresh")
        self.refreshes += 1

    def _ask(self, *request: object) -> Any:
        with self._lock:
            if not self._process:
                self._process = workers.Process(
                    _serve, self.paths, self._cache_folder, self._piped.data
                )
                self.progress = 0, 0
                threading.Thread(target=self._listen, args=[self._process], daemon=True).start()
            with suppress(OSError):  # `_listen` tells that it has died
                self._process.connection.send(request)
            answer = self._answers.get()
            if answer is None:
                self._process.stop()
                self._process = None
                raise AbcplayError("the search has stopped, perhaps for lack of memory; try again")
        if isinstance(answer, AbcplayError):
            raise answer
        return answer

    def _listen(self, process: workers.Process) -> None:
        with suppress(EOFError, OSError):
            while True:
                message = process.connection.recv()
                if isinstance(message, _Progress):
                    self.progress = message.amounts
                else:
                    self._answers.put(message)
        self.progress = None
        self._answers.put(None)


def _serve(connection: Any, paths: list[str], cache_folder: str | None, piped: bytes) -> None:
    if sys.platform != "win32":
        os.nice(5)
    with suppress(EOFError, OSError):  # the player has gone
        _Server(connection, paths, cache_folder, piped).run()


class _Server:
    """It has one thread, since it forks workers. So it answers between one tune and the next."""

    def __init__(
        self, connection: Any, paths: list[str], cache_folder: str | None, piped: bytes
    ) -> None:
        from abcplay.collection.index import open_cache

        self._connection, self._paths = connection, paths
        self._piped = BookFile(STANDARD_INPUT, piped, None)
        self._cache = open_cache(cache_folder, _ignore)
        self._catalogue: Catalogue
        self._is_stale = True

    def run(self) -> None:
        while True:
            if self._is_stale:
                self._index()
            else:
                self._answer()

    def _index(self) -> None:
        from abcplay.collection.catalogue import Catalogue
        from abcplay.collection.index import Index

        self._is_stale = False
        named = read_books([*map(Name, self._paths)], lambda: self._piped, _ignore)
        index = Index(self._cache, self._answering_meanwhile, _ignore)
        self._catalogue = Catalogue([book for book, _ in named], index)
        self._catalogue.index_music()
        self._connection.send(_Progress(None))

    def _answering_meanwhile(self, work: "Work", tunes: list[Tune]) -> Generator["Row", None, None]:
        with closing(workers.each_result(work, tunes)) as rows:
            for done, row in enumerate(rows):
                if not done % (len(tunes) // _REPORTS + 1):
                    self._connection.send(_Progress((done, len(tunes))))
                while self._connection.poll():
                    self._answer()
                yield row

    def _answer(self) -> None:
        method, *arguments = self._connection.recv()
        self._is_stale |= method == "refresh"
        try:
            answer = method == "refresh" or getattr(self._catalogue, method)(*arguments)
        except AbcplayError as error:
            answer = error
        except Exception as error:
            answer = AbcplayError(fault_message(error))
        self._connection.send(answer)


def _ignore(problem: str) -> None:
    """The command has already named the files that cannot be read."""
