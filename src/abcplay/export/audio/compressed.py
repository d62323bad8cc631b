"""Writing MP3, FLAC and Ogg Vorbis files."""

import errno
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import BinaryIO, Protocol

from abcplay.export.audio.tags import Tags, id3_tag

_BATCH = 1 << 18  # bytes handed to the encoder's thread at a time


class _Encoder(Protocol):
    """Every failure is an `OSError`, which `replacing` reports with the file's name."""

    def write(self, data: bytes) -> None: ...
    def close(self) -> None: ...


@contextmanager
def writing_compressed(
    file: BinaryIO, format: str, rate: int, tags: Tags, channels: int = 2
) -> Iterator[Callable[[bytes], object]]:
    """Gives a function that takes 16-bit frames.

    The encoder has a thread to itself. It works while the next frames are rendered, and Ctrl-C,
    which reaches only the main thread, cannot be lost inside one of its calls back to Python.
    """
    opened: list[_Encoder] = []
    batch = bytearray()
    pending: Future[None]

    def write(frames: bytes) -> None:
        nonlocal pending
        batch.extend(frames)
        if len(batch) >= _BATCH:
            pending.result()
            pending = thread.submit(opened[0].write, bytes(batch))
            batch.clear()

    def close() -> None:
        for encoder in opened:
            encoder.close()

    with ThreadPoolExecutor(1) as thread:
        # Start it idle. A signal during its start would leave it at work, and never waited for.
        thread.submit(lambda: None).result()
        try:
            pending = thread.submit(
                lambda: opened.append(_open_encoder(file, format, rate, channels, tags))
            )
            pending.result()
            yield write
            pending.result()
            thread.submit(opened[0].write, bytes(batch)).result()
        finally:
            closed = thread.submit(close)
        closed.result()


def _open_encoder(file: BinaryIO, format: str, rate: int, channels: int, tags: Tags) -> _Encoder:
    if format == "mp3":
        file.write(id3_tag(tags))
        with suppress(ImportError):  # it is an extra, and libsndfile is only slower
            from abcplay.export.audio.lame import LameEncoder

            return LameEncoder(file, rate, channels)
    try:
        from abcplay.export.audio.sndfile import SndfileEncoder
    except (ImportError, OSError) as error:
        cause = f"the soundfile library cannot be loaded ({error})"
        advice = (
            "install libsndfile (Alpine: libsndfile, Debian: libsndfile1), or write a .wav file"
        )
        raise OSError(errno.ENOTSUP, f"{cause}; {advice}") from error
    return SndfileEncoder(file, format, rate, channels, tags)
