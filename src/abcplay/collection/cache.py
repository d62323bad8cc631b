"""Where the index is kept between runs. Nothing that goes wrong here stops a search."""

import os
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import TypeAlias

_PATIENCE = 2  # seconds to wait for another run that is writing
_LONGEST_AWAY = 90 * 24 * 3600  # seconds
_DAMAGE = (
    *(sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB),
    *(sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CONSTRAINT, sqlite3.SQLITE_MISMATCH),  # another layout
)
_TABLE = """CREATE TABLE IF NOT EXISTS files (
    path BLOB, subject TEXT, checksum BLOB, tunes BLOB, PRIMARY KEY (path, subject))"""
_INSERT = "INSERT OR REPLACE INTO files (path, subject, checksum, tunes) VALUES (?, ?, ?, ?)"


Record: TypeAlias = tuple[bytes, bytes]  # a checksum, and the rows of a file's tunes


class Cache:
    """A record for each file and subject. Whoever loads one tests its checksum."""

    def __init__(
        self, folder: str, warn: Callable[[str], None], clock: Callable[[], float] = time.time
    ) -> None:
        self._folder, self._warn, self._clock = folder, warn, clock
        self._can_save = True
        self._path = os.path.join(folder, "index.sqlite")

    def load(self, subject: str, paths: list[str]) -> dict[str, Record]:
        query = "SELECT checksum, tunes FROM files WHERE path = ? AND subject = ?"
        records = {}
        with suppress(sqlite3.Error, UnicodeError), closing(self._connect()) as database:
            database.execute("BEGIN")  # one lock for all
            for path in paths:
                row = database.execute(query, (_key(path), subject)).fetchone()
                if row and all(isinstance(value, bytes) for value in row):
                    records[path] = row
        return records

    def save(self, subject: str, records: dict[str, Record]) -> None:
        if not self._can_save:
            return
        try:
            os.makedirs(self._folder, 0o700, exist_ok=True)
            try:
                self._write(subject, records)
            except (sqlite3.Error, UnicodeError, TypeError) as error:
                code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
                if code == sqlite3.SQLITE_BUSY:
                    return  # the next run will do it
                if code not in _DAMAGE:  # such as a full disk, which leaves the old rows good
                    raise
                with suppress(FileNotFoundError):
                    os.unlink(self._path)  # damaged, or laid out by another version
                self._write(subject, records)
        except (OSError, sqlite3.Error) as error:
            self._can_save = False
            reason = getattr(error, "strerror", error)
            self._warn(f"cannot keep the index in {self._folder}, so searches are slow: {reason}")

    def _write(self, subject: str, records: dict[str, Record]) -> None:
        rows = [(_key(path), subject, *record) for path, record in records.items()]
        with closing(self._connect()) as database, database:
            database.execute("BEGIN IMMEDIATE")
            database.execute(_TABLE)
            database.executemany(_INSERT, rows)
            _forget_what_is_gone(database, self._clock())

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self._path, timeout=_PATIENCE)


def _forget_what_is_gone(database: sqlite3.Connection, now: float) -> None:
    """A file is gone if its folder is there without it. A folder may be on a drive that is out."""
    database.execute("CREATE TABLE IF NOT EXISTS away (path BLOB PRIMARY KEY, since REAL)")
    before = dict(database.execute("SELECT path, since FROM away"))
    database.execute("DELETE FROM away")
    for (path,) in database.execute("SELECT DISTINCT path FROM files").fetchall():
        if os.path.exists(path):
            continue
        since = before.get(path, now)
        if _is_deleted(path) or now - since > _LONGEST_AWAY:
            database.execute("DELETE FROM files WHERE path = ?", (path,))
        else:
            database.execute("INSERT INTO away VALUES (?, ?)", (path, since))


def _is_deleted(path: bytes) -> bool:
    try:
        names = os.listdir(os.path.dirname(path))  # none, where a drive is not mounted
    except OSError:
        return False
    return bool(names) and os.path.basename(path) not in names


def _key(path: str) -> bytes:
    return os.fsencode(os.path.abspath(path))
