"""Where the index is kept between runs. Nothing that goes wrong here stops a search."""

import os
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from typing import TypeAlias

_PATIENCE = 2  # seconds to wait for another run that is writing
_TABLE = """CREATE TABLE IF NOT EXISTS files (
    path BLOB, subject TEXT, checksum BLOB, tunes BLOB, PRIMARY KEY (path, subject))"""
_INSERT = "INSERT OR REPLACE INTO files (path, subject, checksum, tunes) VALUES (?, ?, ?, ?)"


Record: TypeAlias = tuple[bytes, bytes]  # a checksum, and the rows of a file's tunes


class Cache:
    """A record for each file and subject. Whoever loads one tests its checksum."""

    def __init__(self, folder: str, warn: Callable[[str], None]) -> None:
        self._folder, self._warn = folder, warn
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
                if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
                    return  # the next run will do it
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
            known = database.execute("SELECT DISTINCT path FROM files").fetchall()
            gone = [row for row in known if not os.path.exists(row[0])]
            database.executemany("DELETE FROM files WHERE path = ?", gone)

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self._path, timeout=_PATIENCE)


def _key(path: str) -> bytes:
    return os.fsencode(os.path.abspath(path))
