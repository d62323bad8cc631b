"""The SQLite file of the repertoire. It is the user's data, so nothing here ever discards it."""

import os
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from abcplay.errors import AbcplayError
from abcplay.user_folders import data_folder

if TYPE_CHECKING:
    from sqlite3 import Connection

Result = TypeVar("Result")
Work: TypeAlias = Callable[["Connection"], Result]

VERSION = 1  # of the format, which docs/repertoire.md describes
_PATIENCE = 60  # seconds to wait for other runs that are writing
_TABLES = (
    """CREATE TABLE tunes (
        id INTEGER PRIMARY KEY, title_key TEXT NOT NULL, melody TEXT NOT NULL, title TEXT NOT NULL,
        file BLOB, position INTEGER, checksum INTEGER, key TEXT, meter TEXT, rhythm TEXT,
        seconds REAL, due TEXT, reviewed TEXT, stability REAL, difficulty REAL, as_left TEXT,
        abc TEXT)""",
    "CREATE INDEX tunes_by_title ON tunes (title_key)",
    """CREATE TABLE reviews (
        id INTEGER PRIMARY KEY, tune INTEGER NOT NULL REFERENCES tunes, time TEXT NOT NULL,
        answer TEXT NOT NULL, speed REAL, marks REAL)""",
    "CREATE INDEX reviews_by_tune ON reviews (tune)",
    "CREATE TABLE state (name TEXT PRIMARY KEY, value)",
)


class _Damaged(Exception):
    pass


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


def store_path() -> str | None:
    folder = data_folder()
    return folder and os.path.join(folder, "repertoire.sqlite")


class Store:
    """Each piece of work is one transaction on a connection of its own, so any thread may call."""

    def __init__(
        self, path: str | None, warn: Callable[[str], object], patience: float = _PATIENCE
    ) -> None:
        self._path, self._warn, self._patience = path, warn, patience

    def read(self, work: Work[Result]) -> Result | None:
        """`None` where nothing has been stored yet."""
        try:
            os.stat(self._path or "")
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:  # which is no empty repertoire
            raise AbcplayError(f"cannot read the repertoire: {error.strerror}") from error
        return self._run(work, False)

    def write(self, work: Work[Result]) -> Result:
        return self._run(work, True)  # type: ignore[return-value]

    def _run(self, work: Work[Result], is_writing: bool) -> Result | None:
        doing = f"cannot {'write' if is_writing else 'read'} the repertoire"
        if not self._path:
            raise AbcplayError(f"{doing}: there is no home folder; XDG_DATA_HOME can name a place")
        try:
            import sqlite3
        except ImportError as error:
            raise AbcplayError(f"{doing}: this Python has no SQLite") from error
        try:
            os.makedirs(os.path.dirname(self._path), 0o700, exist_ok=True)
            with suppress(_Damaged):
                return _transact(self._path, self._patience, work, is_writing)
            # Under a lock, or one run would set aside the new store that another has just made.
            with closing(sqlite3.connect(f"{self._path}.lock", timeout=self._patience)) as lock:
                lock.execute("BEGIN EXCLUSIVE")
                with suppress(_Damaged):
                    return _transact(self._path, self._patience, work, is_writing)
                self._set_aside(self._path)
                return _transact(self._path, self._patience, work, is_writing)
        except (OSError, sqlite3.OperationalError, _Damaged) as error:
            raise AbcplayError(f"{doing}: {getattr(error, 'strerror', error)}") from error

    def _set_aside(self, path: str) -> None:
        aside = f"{path}.damaged-{now().date()}-{os.urandom(3).hex()}"
        with suppress(FileNotFoundError):
            os.rename(f"{path}-journal", f"{aside}-journal")
        os.rename(path, aside)
        self._warn(f"the repertoire is damaged, so a new one begins; the old one is now {aside}")


def _transact(path: str, patience: float, work: Work[Result], is_writing: bool) -> Result | None:
    import sqlite3

    try:
        with closing(sqlite3.connect(path, timeout=patience, isolation_level=None)) as database:
            database.execute("BEGIN IMMEDIATE" if is_writing else "BEGIN")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                newer = f"is from a newer abcplay (format {version}), and is left as it is"
                raise AbcplayError(f"the repertoire {newer}; upgrade abcplay to use it")
            if version < VERSION:
                if database.execute("SELECT 1 FROM sqlite_master").fetchone():
                    raise _Damaged("it is another program's database")
                if not is_writing:
                    return None
                for statement in (*_TABLES, f"PRAGMA user_version = {VERSION}"):
                    database.execute(statement)
            result = work(database)
            database.execute("COMMIT")
            return result
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        is_garbled = any(
            sign in str(error) for sign in ("no such ", " decode ", "unsupported file")
        )
        if is_garbled or code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise _Damaged(str(error)) from error
        raise
