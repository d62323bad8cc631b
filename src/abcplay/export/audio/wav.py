"""Writing a WAV file, which needs no library."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from abcplay.export.audio.tags import Tags, id3_tag

_HEADER = struct.Struct("<4sI8sIHHIIHH4sI")
_PCM, _CHANNELS, _FRAME_BYTES, _BITS = 1, 2, 4, 16


@contextmanager
def writing_wav(file: BinaryIO, rate: int, tags: Tags) -> Iterator[Callable[[bytes], object]]:
    """Gives a function that takes 16-bit stereo frames. Python's `wave` cannot write tags."""
    file.seek(_HEADER.size)
    yield file.write
    audio_size = file.tell() - _HEADER.size
    if tag := id3_tag(tags):
        file.write(b"id3 " + len(tag).to_bytes(4, "little") + tag + bytes(len(tag) % 2))
    riff_size = file.tell() - 8
    layout = _PCM, _CHANNELS, rate, rate * _FRAME_BYTES, _FRAME_BYTES, _BITS
    file.seek(0)
    file.write(_HEADER.pack(b"RIFF", riff_size, b"WAVEfmt ", 16, *layout, b"data", audio_size))
