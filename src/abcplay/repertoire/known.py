"""Between the store's rows and the tunes of files, which move, are renumbered and get mended."""

import os
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple
from zlib import crc32

from abcplay.collection.books import read_file
from abcplay.collection.identity import likeness, melody_key, title_key
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune

if TYPE_CHECKING:
    from sqlite3 import Connection


class Known(NamedTuple):
    """The columns of a row that say which tune it is, and where that was last seen."""

    id: int
    title_key: str
    melody: str
    file: bytes | None
    position: int
    checksum: int


COLUMNS = ", ".join(Known._fields)


def checksum(tune: Tune) -> int:
    return crc32(tune.book.source.text[tune.start : tune.end].strip().encode(errors="replace"))


def file_of(tune: Tune) -> bytes | None:
    name = tune.book.source.name
    return os.fsencode(os.path.abspath(name)) if os.path.isfile(name) else None


class Candidates:
    """Some tunes, among which rows are looked for."""

    def __init__(self, tunes: Iterable[Tune]) -> None:
        self._tunes = [*tunes]
        self._places = {tune.position: tune for tune in self._tunes}

    def closest(self, row: Known) -> tuple[float, Tune | None]:
        """With its likeness. A tune whose text has not changed is not parsed."""
        if (tune := self._places.get(row.position)) and checksum(tune) == row.checksum:
            return 1, tune
        named = self._by_title.get(row.title_key, [])
        if same := [tune for tune in named if checksum(tune) == row.checksum]:
            return 1, same[0]
        scored = [(likeness(row.melody, melody_key(parse_tune(tune))), tune) for tune in named]
        return max(scored, key=lambda pair: pair[0], default=(0, None))

    @cached_property
    def _by_title(self) -> dict[str, list[Tune]]:
        tunes = defaultdict(list)
        for tune in self._tunes:
            tunes[title_key(tune.title)].append(tune)
        return tunes


class Homes:
    """The files in which tunes were last seen. Each is read once."""

    def __init__(self) -> None:
        self.of = cache(self._read)

    def find(self, row: Known, among: Candidates) -> Tune | None:
        alike, tune = among.closest(row)
        return tune if self.accepts(row, alike) else None

    def accepts(self, row: Known, alike: float) -> bool:
        """A tune that is only nearly the same is another setting, while the first is there."""
        return alike == 1 or (alike > 0 and self.of(row.file).closest(row)[0] < 1)

    def _read(self, file: bytes | None) -> Candidates:
        with suppress(AbcplayError):
            if file and os.path.isfile(file):
                return Candidates(read_file(os.fsdecode(file)).tunes)
        return Candidates([])


def row_of(database: "Connection", title: str, melody: str, homes: Homes) -> int | None:
    found = database.execute(f"SELECT {COLUMNS} FROM tunes WHERE title_key = ?", [title_key(title)])
    scored = [(likeness(row.melody, melody), row) for row in map(Known._make, found)]
    scored.sort(key=lambda pair: -pair[0])
    return next((row.id for alike, row in scored if homes.accepts(row, alike)), None)


def remember(database: "Connection", tune: Tune, melody: str, homes: Homes) -> int:
    """Its row, which is made or brought up to date. A copy does not replace a file as its home."""
    title = tune.title.encode(errors="replace").decode()
    id = row_of(database, title, melody, homes)
    if id is None:
        new = "INSERT INTO tunes (title_key, melody, title) VALUES (?, ?, ?)"
        id = database.execute(new, [title_key(title), melody, title]).lastrowid or 0
    if file := file_of(tune):
        place = "UPDATE tunes SET file = ?, position = ?, checksum = ?, melody = ? WHERE id = ?"
        database.execute(place, [file, tune.position, checksum(tune), melody, id])
    return id
