"""The repertoire's tunes that are due, found again in their files."""

from collections.abc import Callable
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any

from abcplay.collection.books import COPY
from abcplay.notation.book import Book, Tune
from abcplay.notation.source.source_text import Source
from abcplay.repertoire.known import COLUMNS, Candidates, Homes, Known, checksum
from abcplay.repertoire.store import Store

if TYPE_CHECKING:
    from sqlite3 import Connection


class DueTune(Tune):
    due: str  # the day, as in 2026-12-24
    # Its key, meter, rhythm and seconds as it is written, if it has not changed since its review.
    listing: tuple[str, str, str, float | None] | None


def due_tunes(
    store: Store,
    today: date,
    among: list[Tune] | None = None,
    elsewhere: Callable[[], list[Tune]] = list,
    only: int | None = None,  # a row's id
) -> list[Tune]:
    """The longest overdue first. `date.max` gives the whole repertoire.

    A tune that has left its file is looked for `elsewhere`, and failing that its copy is given.
    """
    columns = f"due, key, meter, rhythm, seconds, {COLUMNS}"
    query = f"SELECT {columns} FROM tunes WHERE due <= ? AND id = ifnull(?, id) ORDER BY due, id"
    rows = store.read(lambda database: database.execute(query, [str(today), only]).fetchall())
    homes, others = Homes(), cache(lambda: Candidates(elsewhere() if among is None else among))
    tunes: list[Tune] = []
    for values in rows or ():
        row = Known._make(values[5:])
        alike, tune = homes.of(row.file).closest(row) if among is None else (0, None)
        tune = tune if alike else homes.find(row, others())
        if tune := tune or (_copy(store, row) if among is None else None):
            tunes.append(found := DueTune(*tune))
            found.due = values[0]
            found.listing = values[1:5] if checksum(tune) == row.checksum else None
    return tunes


def next_due(store: Store) -> date | None:
    """`None` where the repertoire is empty."""
    row = store.read(lambda database: database.execute("SELECT min(due) FROM tunes").fetchone())
    return date.fromisoformat(row[0]) if row and row[0] else None


def _copy(store: Store, row: Known) -> Tune | None:
    def read(database: "Connection") -> Any:
        return database.execute("SELECT abc FROM tunes WHERE id = ?", [row.id]).fetchone()[0]

    text = store.read(read)
    return Book(Source(text, COPY)).tunes[0] if text else None
