"""What is known of each tune without reading it again. A file's bytes decide what still holds."""

import marshal
import os
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from functools import cache
from hashlib import sha1
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from abcplay.collection.books import BookFile, tunes_of
from abcplay.collection.melody import melody_of
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.escapes import fold
from abcplay.notation.source.source_text import read_bytes

if TYPE_CHECKING:
    from abcplay.collection.cache import Cache

_SOURCE = os.path.dirname(os.path.dirname(__file__))
_ROW_MAKERS = (
    "notation",
    "score",
    "collection",
    "importing",
)  # the packages whose code decides a row

Subject: TypeAlias = Literal["titles", "music"]
Row: TypeAlias = tuple[Any, ...]
Work: TypeAlias = Callable[[Tune], Row]
EachResult: TypeAlias = Callable[[Work, list[Tune]], Generator[Row, None, None]]


class Titles(NamedTuple):
    book: BookFile
    place: int  # in `book.tunes`
    position: int
    number: int | None
    titles: tuple[str, ...]
    folded: str

    def could_have_in_title(self, word: str) -> bool:
        return word in self.folded


class Music(NamedTuple):
    book: BookFile
    place: int
    rhythm: str = ""
    key: str = ""
    meter: str = ""
    melody: bytes = b""  # this and the rest are a `Melody`
    pitches: bytes = b""
    lengths: bytes = b""
    opening: str = ""


class Index:
    """Titles are kept apart from the music, since only the music needs a tune to be parsed."""

    def __init__(
        self, store: "Cache | None", each_result: EachResult, complain: Callable[[str], None]
    ) -> None:
        """`each_result` is a `map` that may share out the work and show its progress."""
        self._store, self._each_result, self._complain = store, each_result, complain
        self._digest_of_headers = cache(_digest_of_headers)

    def titles(self, books: list[BookFile]) -> list[Titles]:
        return [*map(Titles._make, self._rows("titles", books, _titles_row, _one_by_one))]

    def music(self, books: list[BookFile]) -> list[Music]:
        return [*map(Music._make, self._rows("music", books, _music_row, self._each_result))]

    def music_of(self, tunes: list[Titles]) -> list[Music]:
        books = list(dict.fromkeys(tune.book for tune in tunes))
        music = {(row.book, row.place): row for row in self.music(books)}
        return [music[tune.book, tune.place] for tune in tunes]

    def _rows(
        self, subject: Subject, books: list[BookFile], work: Work, each_result: EachResult
    ) -> list[Row]:
        records = self._store.load(subject, [book.name for book in books]) if self._store else {}
        known: dict[BookFile, list[Row]] = {}
        unknown = []
        for book in books:
            checksum, packed = records.get(book.name, (None, b""))
            if checksum and checksum == self._checksum(subject, book, packed):
                known[book] = marshal.loads(packed)
            elif tunes_of(book, self._complain):
                unknown.append(book)
        if unknown:
            with closing(each_result(work, [t for book in unknown for t in book.tunes])) as results:
                known |= self._learn(subject, unknown, results)
        return [(b, place, *row) for b in books for place, row in enumerate(known.get(b, ()))]

    def _learn(
        self, subject: Subject, books: list[BookFile], results: Iterator[Row]
    ) -> dict[BookFile, list[Row]]:
        learnt, records = {}, {}
        try:
            for book in books:
                learnt[book] = rows = list(islice(results, len(book.tunes)))
                if book.folder is not None:
                    packed = marshal.dumps(rows)
                    records[book.name] = self._checksum(subject, book, packed), packed
        finally:  # so that a long first build need not start again after Ctrl-C
            if records and self._store:
                self._store.save(subject, records)
        return learnt

    def _checksum(self, subject: Subject, book: BookFile, packed: bytes) -> bytes:
        """It covers the rows and all that they came from, so it fails on damage as on an edit."""
        context = sys.version_info[:2], subject, book.is_named, len(book.data)
        digest = sha1(repr(context).encode(), usedforsecurity=False)
        for part in _digest_of_code(), self._digest_of_headers(book.folder), book.data, packed:
            digest.update(part)
        return digest.digest()


def open_cache(folder: str | None, warn: Callable[[str], None]) -> "Cache | None":
    reason = "there is no home folder; XDG_CACHE_HOME can name a place"
    try:
        from abcplay.collection.cache import Cache

        if folder:
            return Cache(folder, warn)
    except ImportError as error:  # a Python built without SQLite
        reason = str(error)
    warn(f"cannot keep an index, so searches are slow: {reason}")
    return None


@cache
def _digest_of_code() -> bytes:
    """A version would not do, since the code changes between releases too."""
    digest = sha1(usedforsecurity=False)
    for package in _ROW_MAKERS:
        for folder, folders, names in os.walk(os.path.join(_SOURCE, package)):
            folders[:] = sorted({*folders} - {"__pycache__"})
            for name in sorted(name for name in names if name.endswith((".py", ".pyc"))):
                with open(os.path.join(folder, name), "rb") as file:
                    digest.update(file.read())
    return digest.digest()


def _digest_of_headers(folder: str | None) -> bytes:
    """A tune may take its meter or rhythm from any `.abh` file beside it."""
    digest = sha1(usedforsecurity=False)
    with suppress(OSError):
        names = os.listdir(folder or ".") if folder is not None else []
        for name in sorted(name for name in names if name.lower().endswith(".abh")):
            with suppress(AbcplayError):
                if os.path.isfile(path := os.path.join(folder or ".", name)):
                    digest.update(os.fsencode(name) + b"\0" + read_bytes(path))
    return digest.digest()


def _one_by_one(work: Work, tunes: list[Tune]) -> Generator[Row, None, None]:
    yield from map(work, tunes)


def _titles_row(tune: Tune) -> Row:
    titles = tune.titles
    return tune.position, tune.number, tuple(titles), fold("\n".join(titles))


def _music_row(tune: Tune) -> Row:
    piece = parse_tune(tune)
    header = piece.header
    return header.rhythm, header.key.name, header.meter.name, *melody_of(piece)
