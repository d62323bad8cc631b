"""Writing a file whole or not at all."""

import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from abcplay.errors import AbcplayError

_BUFFER = 1 << 16  # a size spares Python asking the system about each file
_WINDOWS_LONGEST_PATH = 259
_WINDOWS_RETRIES = (0.02, 0.1, 0.4)  # seconds


def identity(path: str | int) -> tuple[int, int] | str | None:
    """What is the same for every name and link of a file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    # Some of Windows's network and cloud drives number no files.
    return os.path.normcase(os.path.realpath(path)) if isinstance(path, str) else None


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A new file, which takes the place of `path` only once it is complete."""
    exists = os.path.lexists(path)
    target = os.path.realpath(path) if exists else path
    draft = os.path.join(os.path.dirname(target), f".abcplay-{os.urandom(6).hex()}.part")
    try:
        mode = _mode_to_keep(path, target) if exists else None
        try:
            with open(draft, "xb", _BUFFER) as file:
                yield file
            if mode is not None:
                os.chmod(draft, mode)
            _rename(draft, target)
        except BaseException:
            with suppress(OSError):
                os.unlink(draft)
            raise
    except OSError as error:
        raise AbcplayError(f"cannot write {path}: {_reason(error, target, draft)}") from error


def _rename(draft: str, target: str) -> None:
    """Windows renames no file that is open, and a virus scanner opens each new one for a moment."""
    if sys.platform == "win32":
        for pause in _WINDOWS_RETRIES:
            with suppress(PermissionError):
                return os.replace(draft, target)
            time.sleep(pause)
    return os.replace(draft, target)


def _reason(error: OSError, *paths: str) -> str:
    """Windows's own words for these two point away from the cause."""
    if sys.platform == "win32":
        if isinstance(error, PermissionError) and error.filename2:
            return "another program has it open; close it there"
        is_long = any(len(os.path.abspath(path)) > _WINDOWS_LONGEST_PATH for path in paths)
        if isinstance(error, FileNotFoundError) and is_long:
            return f"Windows allows a path only {_WINDOWS_LONGEST_PATH} characters"
    return error.strerror or str(error)


def _mode_to_keep(path: str, target: str) -> int | None:
    if target.lower().endswith((".abc", ".abh")) and not path.lower().endswith(".abc"):
        raise AbcplayError(f"cannot write {path}: it is a link to an ABC file")
    try:
        mode = os.stat(target).st_mode
    except FileNotFoundError:  # a link to nothing
        return None
    if not stat.S_ISREG(mode):
        raise AbcplayError(f"cannot write {path}: it is not an ordinary file")
    if not os.access(target, os.W_OK):
        raise AbcplayError(f"cannot write {path}: it is read-only")
    return stat.S_IMODE(mode)
