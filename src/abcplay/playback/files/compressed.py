"""Writing MP3, FLAC and Ogg Vorbis files through libsndfile."""

import errno
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import BinaryIO

import numpy as np
import soundfile

from abcplay.playback.files.formats import Format
from abcplay.playback.files.tags import Tags, id3_tag

_BATCH = 1 << 18  # bytes handed to the encoder's thread at a time
_PIECE = 1 << 14  # frames; the Vorbis encoder copies what it is given to the stack


@contextmanager
def writing_compressed(
    file: BinaryIO, format: Format, rate: int, tags: Tags
) -> Iterator[Callable[[bytes], object]]:
    """Gives a function that takes 16-bit stereo frames.

    The encoder has a thread to itself. It works while the next frames are rendered, and Ctrl-C,
    which reaches only the main thread, cannot be lost inside one of its calls back to Python.
    """
    encoder = _Encoder(file)
    batch = bytearray()
    pending: Future[None]

    def write(frames: bytes) -> None:
        nonlocal pending
        batch.extend(frames)
        if len(batch) >= _BATCH:
            pending.result()
            pending = thread.submit(encoder.write, bytes(batch))
            batch.clear()

    with ThreadPoolExecutor(1) as thread:
        # Start it idle. A signal during its start would leave it at work, and never waited for.
        thread.submit(lambda: None).result()
        try:
            pending = thread.submit(encoder.open, format, rate, tags)
            pending.result()
            yield write
            pending.result()
            thread.submit(encoder.write, bytes(batch)).result()
        finally:
            closed = thread.submit(encoder.close)
        closed.result()


class _Encoder:
    """Every failure is an `OSError`, which `replacing` reports with the file's name."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._sound: soundfile.SoundFile | None = None

    def open(self, format: Format, rate: int, tags: Tags) -> None:
        if format.upper() not in soundfile.available_formats():
            cause = f"libsndfile {soundfile.__libsndfile_version__} has no {format} encoder"
            raise OSError(errno.ENOTSUP, f"{cause}; upgrade it, or write a .wav file")
        if format == "mp3":
            self._file.write(id3_tag(tags))
        self._stream = _Stream(self._file)
        with self._stream.checked():
            self._sound = soundfile.SoundFile(self._stream, "w", rate, 2, format=format.upper())
            for name, text in ("title", tags.title), ("artist", tags.composer):
                if text and format != "mp3":
                    setattr(self._sound, name, text)

    def write(self, data: bytes) -> None:
        assert self._sound is not None
        # libsndfile 1.2 turns 16-bit stereo into noise on its way to MP3, so it is given floats.
        frames = np.frombuffer(data, "<i2").reshape(-1, 2) / np.float32(32768)
        with self._stream.checked():
            for start in range(0, len(frames), _PIECE):
                self._sound.write(frames[start : start + _PIECE])

    def close(self) -> None:
        if self._sound is not None:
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
