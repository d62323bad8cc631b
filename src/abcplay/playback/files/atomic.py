"""Writing a file whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from abcplay.errors import AbcplayError

_BUFFER = 1 << 16  # a size spares Python asking the system about each file


def identity(path: str | int) -> tuple[int, int] | None:
    """What is the same for every name and link of a file."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino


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
            os.replace(draft, target)
        except BaseException:
            with suppress(OSError):
                os.unlink(draft)
            raise
    except OSError as error:
        raise AbcplayError(f"cannot write {path}: {error.strerror}") from error


def _mode_to_keep(path: str, target: str) -> int | None:
    if target.lower().endswith(".abc"):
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
