"""A catalogue in a process of its own, so that indexing and searching never hold up a note."""

import os
import threading
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple
from zlib import crc32

from abcplay.collection.books import STANDARD_INPUT, BookFile, Name, read_books, read_file
from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.user_folders import cache_folder
from abcplay.workers.pool import each_result
from abcplay.workers.process import Died, Process

if TYPE_CHECKING:
    from abcplay.collection.catalogue import Match, Matches
    from abcplay.collection.filters import Field
    from abcplay.collection.index import Row, Work

_GLANCE, _LONGEST_WAIT = 0.1, 2.0  # seconds
_FEW = 20  # tunes, which take no time to index
_BOOKS_KEPT = 8


class Listed(NamedTuple):
    """What a match knows its tune by, even if the file has been edited since."""

    file: str
    position: int
    number: int | None
    title: str
    checksum: int


class Finder:
    """Any thread may call it. The process starts at the first search."""

    def __init__(self, paths: Sequence[str], index_folder: str | None, piped: str = "") -> None:
        """`piped` is the text of standard input, where that is one of the paths."""
        self.paths = paths
        self._piped = BookFile(STANDARD_INPUT, piped.encode("utf-8-sig", "replace"), None)
        self.progress: tuple[int, int] | None = None  # tunes done and to do, while it is indexing
        self.refreshes = 0  # earlier matches are stale once this has changed
        self._process = Process(_Server, paths, index_folder, self._piped.data)
        self._has_begun = False
        self._files: set[str] = set()
        self._book = lru_cache(_BOOKS_KEPT)(lambda file, stamp: read_file(file))

    def search(
        self,
        text: str = "",
        rhythm: str = "",
        key: str = "",
        meter: str = "",
        first: int = 0,
        count: int = 50,
        tab: str = "",
    ) -> "Matches":
        matches: Matches = self._ask("search", text, rhythm, key, meter, first, count, tab)
        return matches

    def index_of(self, words: list[str], tune: Tune) -> int:
        """Among the matches of a text, three filters and an instrument, or -1."""
        index: int = self._ask("index_of", words, (tune.book.source.name, tune.position))
        return index

    def choices(self) -> dict["Field", list[str]]:
        choices: dict[Field, list[str]] = self._ask("choices")
        return choices

    def call(self, rank: Callable[..., list[tuple[int, float]]], *arguments: object) -> "Matches":
        """It waits until the music is indexed, since what was played cannot be typed again."""
        while self._ask("progress"):
            time.sleep(_GLANCE)
        matches: Matches = self._ask("ranked", rank, *arguments)
        return matches

    def tune(self, row: "Match | Listed") -> Tune:
        """In a file that has been edited since the search, it is known by its title."""
        book = self._book_of(row.file)
        if book and crc32(book.data) == row.checksum:
            return _only([tune for tune in book.tunes if tune.position == row.position])
        self.refresh()
        tunes = [tune for tune in book.tunes if tune.title == row.title] if book else []
        return _only([tune for tune in tunes if not tunes[1:] or tune.number == row.number])

    def refresh(self) -> None:
        """After a save. It returns at once."""
        self._book.cache_clear()
        if self._has_begun:
            threading.Thread(target=self._refresh, daemon=True).start()

    def close(self) -> None:
        self._process.close()

    def _book_of(self, file: str) -> BookFile | None:
        """Only of the files that are searched, so that a request cannot name another."""
        if file == STANDARD_INPUT:
            return self._piped
        if file not in self._files:
            self._files = {found for path in self.paths for found in files_below(path)} - {"-"}
        if file not in self._files:
            return None
        try:
            status = os.stat(file)
        except OSError:
            return None
        return self._book(file, (status.st_mtime_ns, status.st_size))

    def _ask(self, *request: object) -> Any:
        if not self._has_begun:
            self._has_begun, self.progress = True, (0, 0)
            threading.Thread(target=self._follow_indexing, daemon=True).start()
        try:
            return self._process.ask(*request)
        except Died as death:
            self._has_begun = False
            reason = "the search has stopped, perhaps for lack of memory; try again"
            raise AbcplayError(reason) from death

    def _refresh(self) -> None:
        with suppress(AbcplayError):  # the next search says it
            self._process.ask("refresh")
        self.refreshes += 1
        self._follow_indexing()

    def _follow_indexing(self) -> None:
        with suppress(AbcplayError):
            while progress := self._process.ask("progress"):
                self.progress = progress
                time.sleep(_GLANCE)
        self.progress = None


def _only(tunes: list[Tune]) -> Tune:
    if len(tunes) != 1:
        raise AbcplayError("that tune has changed, or is no longer in the files that were named")
    return tunes[0]


def finder_for(paths: Sequence[str], tunes: list[Tune]) -> Finder:
    """Standard input can be read only once, so its text comes from its tunes."""
    piped = (tune.book.source for tune in tunes if tune.book.source.name == STANDARD_INPUT)
    return Finder(paths, cache_folder(), next((source.text for source in piped), ""))


class _Server:
    """A thread indexes the music, and titles are searched meanwhile."""

    def __init__(self, paths: list[str], index_folder: str | None, piped: bytes) -> None:
        from concurrent.futures import ThreadPoolExecutor

        from abcplay.collection.index import open_cache

        self._paths, self._piped = paths, BookFile(STANDARD_INPUT, piped, None)
        self._cache = open_cache(index_folder, _ignore)
        self._thread = ThreadPoolExecutor(1)
        self._progress = 0, 0
        self._read()

    def __call__(self, method: str, *arguments: object) -> object:
        if method == "refresh":
            self._indexing.cancel()
            self._read()
            return None
        if method == "progress":
            return None if self._indexing.done() else self._progress
        if self._indexing.done():
            self._indexing.result()  # which tells of a bug
        return getattr(self._catalogue, method)(*arguments)

    def _read(self) -> None:
        """Music that is in the index already is worth waiting for."""
        from abcplay.collection.catalogue import Catalogue
        from abcplay.collection.index import Index

        named = read_books([*map(Name, self._paths)], lambda: self._piped, _ignore)
        may_go_on = threading.Event()
        index = Index(self._cache, partial(self._counting, may_go_on), _ignore)
        self._catalogue = Catalogue([book for book, _ in named], index)
        self._indexing = self._thread.submit(self._catalogue.index_music)
        self._indexing.add_done_callback(lambda _: may_go_on.set())
        may_go_on.wait(_LONGEST_WAIT)

    def _counting(
        self, may_go_on: threading.Event, work: "Work", tunes: list[Tune]
    ) -> Generator["Row", None, None]:
        if len(tunes) > _FEW:
            may_go_on.set()
        with closing(each_result(work, tunes)) as rows:
            for done, row in enumerate(rows):
                self._progress = done, len(tunes)
                yield row


def _ignore(problem: str) -> None:
    """The command has already named the files that cannot be read."""
