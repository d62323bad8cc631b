"""A SoundFont's file and its chunks."""

import os
import stat
import struct
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from abcplay.errors import AbcplayError

_HEADER = struct.Struct("<4sI")
_OPENING = 12  # bytes
_MOST_CHUNKS = 1000  # in one list, where a real font has a dozen
_NO_FONT = "this is not a SoundFont (.sf2 or .sf3) file"

Chunks = dict[bytes, range]  # where each one's bytes lie in the file


class Unplayable(Exception):
    """The message says what is wrong with the font."""


def damaged(cause: str) -> Unplayable:
    return Unplayable(f"this SoundFont is damaged: {cause}")


@contextmanager
def naming(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror}") from error
    except Unplayable as error:
        raise AbcplayError(f"{path}: {error}") from error


def check_font(path: str) -> tuple[int, ...]:
    """Only that it is a whole SoundFont, of whatever version. The answer changes with the file."""
    with naming(path):
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):  # opening a pipe could wait for ever
            raise Unplayable(_NO_FONT)
        with open(path, "rb") as file:
            _end_of_font(file.read(_OPENING), status.st_size)
    return _state(status)


class FontFile:
    """It stays open, and is read as needed. A map of it would crash if it were overwritten."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._file = open(path, "rb", buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._status = os.fstat(self._file.fileno())
        self._lock = threading.Lock()

    def read(self, span: range) -> bytes:
        if sys.platform == "win32":
            with self._lock:
                self._file.seek(span.start)
                data = self._file.read(len(span))
        else:  # forked workers share a position
            data = os.pread(self._file.fileno(), len(span), span.start)
        if _state(os.fstat(self._file.fileno())) != _state(self._status):
            raise Unplayable("this SoundFont was changed while it was being played; try again")
        return data

    def chunks(self) -> Chunks:
        """Those of all the file's lists, by name."""
        chunks: Chunks = {}
        end = _end_of_font(self.read(range(_OPENING)), self._status.st_size)
        for name, body in self._split(range(_OPENING, end)):
            if name == b"LIST":
                chunks.update(self._split(body[4:]))
        return chunks

    def _split(self, span: range) -> list[tuple[bytes, range]]:
        chunks: list[tuple[bytes, range]] = []
        while len(span) >= _HEADER.size:
            name, size = _HEADER.unpack(self.read(span[: _HEADER.size]))
            body, span = span[_HEADER.size :][:size], span[_HEADER.size + size :]
            if len(body) < size:
                label = f"its `{name.decode()}` chunk" if name.isalnum() else "a chunk"
                raise damaged(f"{label} runs past the end")
            if len(chunks) == _MOST_CHUNKS:
                raise damaged("it has too many chunks")
            chunks.append((name, body))
            if size % 2 and self.read(span[:1]) == b"\0":  # not every editor pads an odd size
                span = span[1:]
        return chunks


def _state(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _end_of_font(opening: bytes, size: int) -> int:
    if (opening[:4], opening[8:]) != (b"RIFF", b"sfbk"):
        raise Unplayable(_NO_FONT)
    end = int.from_bytes(opening[4:8], "little") + _HEADER.size
    if end > size:
        raise Unplayable(f"this SoundFont is cut off: it has {size:,} of its {end:,} bytes")
    return end
