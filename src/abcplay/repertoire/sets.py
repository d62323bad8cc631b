"""Saved sets: plain ABC files in the user's `sets` folder. None is ever lost for good."""

import io
import os
import time
from contextlib import suppress
from typing import NamedTuple

from abcplay.collection.books import BookFile, read_file
from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError
from abcplay.export.atomic import replacing
from abcplay.export.export import Target, export
from abcplay.notation.source.escapes import fold
from abcplay.repertoire.files import file_name, own_folder
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import Entry, Setlist, TuneSet
from abcplay.setlist.settings import Settings


class SetExists(AbcplayError):
    """Saving would replace another set. Ask, and then save with `replace`."""


class Undo(NamedTuple):
    made: str | None = None  # a path
    moved: tuple[tuple[str, str], ...] = ()  # where each file was, and where it is


def saved_sets() -> dict[str, TuneSet]:
    """By their paths, in the order of their names. A file that cannot be read is not listed."""
    sets = {}
    for path in _paths():
        with suppress(AbcplayError):
            sets[path] = _set_of(read_file(path))
    return sets


def save_set(tunes: TuneSet, settings: Settings, replace: bool = False) -> Undo:
    """Under its name, in the keys that the settings give."""
    return _put(tunes, settings, replace, None)


def rename_set(path: str, name: str, replace: bool = False) -> Undo:
    return _put(_set_of(read_file(_listed(path)))._replace(name=name), Settings(), replace, path)


def delete_set(path: str) -> Undo:
    return Undo(None, (_put_away(_listed(path)),))


def undo(change: Undo) -> None:
    """What is in the way is put away, like all else."""
    for path in {change.made, *(was for was, _ in change.moved)}:
        if path and os.path.lexists(path):
            _put_away(path)
    for was, now in change.moved:
        _move(now, was)


def set_text(tunes: TuneSet, settings: Settings, must_be_whole: bool = True) -> bytes:
    """What `-o x.abc` writes of it."""
    stream, messages = io.BytesIO(), Messages()
    setlist = Setlist([tunes], Settings(settings.arrangement).changed(tab=settings.look.tab))
    export(setlist, Target("-", "abc", stream=stream), messages)
    for tune, report in messages.said if must_be_whole else ():
        if report.reason:
            title = (tune and tune.title) or "a tune"
            raise AbcplayError(f"the set is not saved, since {title} cannot be: {report.reason}")
    return stream.getvalue()


def set_from(data: bytes, name: str) -> TuneSet:
    return _set_of(BookFile(name, data, None))


def _set_of(file: BookFile) -> TuneSet:
    """A file that someone has put there by hand is a set too, and has the file's name."""
    line = file.tunes[0].set if file.tunes else None
    name = line.name if line else os.path.splitext(os.path.basename(file.name))[0]
    return TuneSet(tuple(Entry(tune, tune.times) for tune in file.tunes), name)


def _put(tunes: TuneSet, settings: Settings, replace: bool, instead_of: str | None) -> Undo:
    if not (name := " ".join(tunes.name.split())) or not tunes.entries:
        raise AbcplayError("a set needs a name, and a tune")
    data = set_text(tunes._replace(name=name), settings)
    path = os.path.join(own_folder("sets", True) or "", file_name(name))
    taken = {other for other in _paths() if fold(other) == fold(path)} - {instead_of}
    if taken and not replace:
        raise SetExists(f"there is a set called {os.path.basename(min(taken))[:-4]} already")
    moved: list[tuple[str, str]] = []
    try:
        with replacing(path) as file:  # the old ones go only once the new one is on the disk
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            moved += map(_put_away, filter(None, (*taken, instead_of)))
    except AbcplayError as error:
        undo(Undo(None, (*moved,)))
        reason = getattr(error.__cause__, "strerror", error)
        raise AbcplayError(f"the set is not saved: {reason}") from error
    return Undo(path, (*moved,))


def _paths() -> list[str]:
    folder = own_folder("sets")
    return files_below(folder) if folder and os.path.isdir(folder) else []


def _listed(path: str) -> str:
    if path not in _paths():
        raise AbcplayError("that set is no longer among the saved ones")
    return path


def _put_away(path: str) -> tuple[str, str]:
    stamp = f"{time.strftime('%Y-%m-%d')}-{os.urandom(3).hex()}"
    away = os.path.join(own_folder("old-sets", True) or "", f"{stamp} {os.path.basename(path)}")
    _move(path, away)
    return path, away


def _move(path: str, to: str) -> None:
    from shutil import move  # the sets' folder may be a link to another disk

    try:
        move(path, to)
    except OSError as error:
        raise AbcplayError(f"the set's file cannot be moved: {error.strerror}") from error
