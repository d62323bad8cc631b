"""Encoding FLAC, Ogg Vorbis and MP3 with libsndfile."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

import numpy as np
import soundfile

from abcplay.export.audio.tags import Tags

_PIECE = 1 << 14  # frames; the Vorbis encoder copies what it is given to the stack


class SndfileEncoder:
    def __init__(self, file: BinaryIO, format: str, rate: int, channels: int, tags: Tags) -> None:
        if format.upper() not in soundfile.available_formats():
            cause = f"libsndfile {soundfile.__libsndfile_version__} has no {format} encoder"
            raise OSError(errno.ENOTSUP, f"{cause}; upgrade it, or write a .wav file")
        self._stream = _Stream(file)
        with self._stream.checked():
            self._sound = soundfile.SoundFile(
                self._stream, "w", rate, channels, format=format.upper()
            )
            for name, text in ("title", tags.title), ("artist", tags.composer):
                if text and format != "mp3":
                    setattr(self._sound, name, text)

    def write(self, data: bytes) -> None:
        # libsndfile 1.2 turns 16-bit stereo into noise on its way to MP3, so it is given floats.
        frames = np.frombuffer(data, "<i2").reshape(-1, self._sound.channels) / np.float32(32768)
        with self._stream.checked():
            for start in range(0, len(frames), _PIECE):
                self._sound.write(frames[start : start + _PIECE])

    def close(self) -> None:
        with self._stream.checked():
            self._sound.close()


class _Stream:
    """The rest of a file, for libsndfile. An error cannot pass through C code, so it is kept."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._origin = file.tell()
        self._error: OSError | None = None

    def write(self, data: bytes) -> int:
        self._attempt(lambda: self._file.write(data))
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> None:
        origin = self._origin if whence == os.SEEK_SET else 0
        self._attempt(lambda: self._file.seek(origin + offset, whence))

    def tell(self) -> int:
        with suppress(ValueError):  # as in `_attempt`
            return self._file.tell() - self._origin
        return 0

    @contextmanager
    def checked(self) -> Iterator[None]:
        try:
            yield
        except soundfile.LibsndfileError as error:
            raise self._error or OSError(errno.EIO, error.error_string) from error
        if self._error:
            raise self._error

    def _attempt(self, call: Callable[[], object]) -> None:
        try:
            call()
        except OSError as error:
            self._error = self._error or error
        except ValueError:  # a signal has closed the file, and libsndfile is still finishing it
            self._error = self._error or OSError(errno.EBADF, os.strerror(errno.EBADF))
