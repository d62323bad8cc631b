"""All the samples of a sound file, through libsndfile or else ffmpeg.

libsndfile believes a file's header, and stops at the end of its first stream. But a recorder
may never go back to write the length, and one that is paused may begin another stream.
"""

import io
import re
import shutil
import struct
import subprocess
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.listening.pitch.spectrum import Floats

# Each block comes with its rate, and has a column for each channel.
Blocks: TypeAlias = Generator[tuple[int, Floats], None, None]

UNKNOWN = "this file is damaged, or is not WAV, MP3, FLAC, Ogg or MIDI"

_BLOCK = 1 << 15  # frames
_LOST = 0.5  # seconds short of the length in the header
_NO_LENGTH = 1 << 62  # frames: libsndfile's way to say that it does not know
_BIT_RATES = 64  # more than an MP3's highest over its lowest
_LEFT_OVER = 1 << 10  # bytes after the sound, which are too few to matter
_TAG = re.compile(rb"\0?([A-Za-z][\w ]{3}|ID3)")  # or a chunk, which may follow a pad byte
_MP3 = re.compile(rb"ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]")
_OGG_PAGE, _OGG_FIRST_PAGE = re.compile(rb"OggS\0[\0\1\4\5]"), re.compile(rb"OggS\0\x02")
_BYTE_ORDERS = dict.fromkeys(("WAV", "WAVEX", "RF64", "W64"), "LITTLE") | {"AIFF": "BIG"}
_UNPACKED = ("PCM", "FLOAT", "DOUBLE", "ULAW", "ALAW")
# No playlist is among them, since one could lead ffmpeg to other files or to the network.
_FFMPEG_FORMATS = "mov,aac,matroska,amr,asf,caf,ogg,mp3,wav,flac,aiff"
_FOR_FFMPEG = (".m4a", ".mp4", ".aac", ".mov", ".3gp", ".webm", ".amr", ".wma")
_NEEDS_FFMPEG = (
    "this kind of file needs ffmpeg, which is not installed;"
    " install it, or save the recording as WAV, MP3, FLAC or Ogg"
)


class DamageError(Exception):
    """Some of the sound could not be read."""


def decode(path: str) -> Blocks:
    try:
        import soundfile
    except OSError as error:  # soundfile's wheel for this system carries no libsndfile
        yield from _by_ffmpeg(path, f"libsndfile cannot be loaded ({error}); install it or ffmpeg")
        return
    try:
        with open(path, "rb") as file:
            is_known = file.read(8)[4:] == b"ftyp" or path.lower().endswith(_FOR_FFMPEG)
            yield from _by_libsndfile(file)
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror or error}") from error
    except soundfile.SoundFileError:
        yield from _by_ffmpeg(path, _NEEDS_FFMPEG if is_known else UNKNOWN)


class _Stream:
    """One stream of a file, as a file of its own."""

    def __init__(self, file: BinaryIO, start: int, size: int) -> None:
        self._file, self._at, self.end = file, 0, size
        while (head := _bytes_at(file, start, 64)).startswith(b"ID3") and len(head) > 10:
            start += 10 + sum(byte << 7 * n for n, byte in enumerate(head[9:5:-1]))
        self.start = start
        if head.startswith(b"OggS"):
            self.end = _find(file, _OGG_FIRST_PAGE, _find(file, _OGG_PAGE, start))
        # Such an MP3's length is guessed from its size and first frame, and no more is read.
        self.has_length = not _MP3.match(head) or b"Xing" in head or b"Info" in head
        self._size = (self.end - start) * (1 if self.has_length else _BIT_RATES)

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if 0 <= (at := offset + (0, self._at, self._size)[whence]) < _NO_LENGTH:
            self._at = at
        return self._at

    def read(self, count: int) -> bytes:
        at = self.start + self._at
        data = _bytes_at(self._file, at, min(count, self.end - at)) if at < self.end else b""
        if at > self.end and self._at + count == self._size:
            data = bytes(count)  # where the decoder looks for a tag
        self._at += len(data)
        return data


def _by_libsndfile(file: BinaryIO) -> Blocks:
    """It raises libsndfile's error only if no sound has come."""
    import soundfile

    size, start, has_sound, is_whole = file.seek(0, io.SEEK_END), 0, False, True
    layout: dict[str, object] = {}
    while True:
        stream, seconds = _Stream(file, start, size), 0.0
        try:
            with _opened(stream, layout) as (sound, blocks):
                for block in blocks:
                    has_sound, seconds = True, seconds + len(block) / sound.samplerate
                    yield sound.samplerate, block
        except soundfile.SoundFileError as error:
            raise DamageError if has_sound else error from None
        if stream.has_length and sound.frames < _NO_LENGTH:
            is_whole &= seconds > sound.frames / sound.samplerate - _LOST
        start = stream.end if sound.format == "OGG" else stream.start + stream.tell()
        start += 128 * (_bytes_at(file, start, 3) == b"TAG")  # at the end of an MP3
        rest = _bytes_at(file, start, 5)
        goes_on = sound.format == "OGG" or (sound.format == "MP3" and _MP3.match(rest))
        if size - start < _LEFT_OVER or (_TAG.match(rest) and not goes_on):
            break
        layout = _bare_samples(sound)
        if start <= stream.start or not (goes_on or layout):
            raise DamageError
    if not is_whole:
        raise DamageError


@contextmanager
def _opened(stream: _Stream, layout: dict[str, object]) -> Iterator[tuple[Any, Iterator[Floats]]]:
    import soundfile

    class Sound(soundfile.SoundFile):  # type: ignore[misc]
        def seekable(self) -> bool:
            return False  # or it seeks after each read, which fails where the length is unknown

    def blocks() -> Iterator[Floats]:
        left = sound.frames  # it would read past them, and so hide where they end
        while len(block := thread.submit(sound.read, min(left, _BLOCK), "float32", True).result()):
            left -= len(block)
            yield block

    # libsndfile calls back for its bytes, and on the main thread that would swallow Ctrl-C.
    with ThreadPoolExecutor(1) as thread:
        sound = thread.submit(lambda: Sound(stream, **layout)).result()
        try:
            yield sound, blocks()
        finally:
            thread.submit(sound.close)


def _bare_samples(sound: Any) -> dict[str, object]:
    """How to read on past the length in the header, in a format that allows it."""
    if sound.format not in _BYTE_ORDERS or not sound.subtype.startswith(_UNPACKED):
        return {}
    order = _BYTE_ORDERS[sound.format] if sound.endian == "FILE" else sound.endian
    layout = {name: getattr(sound, name) for name in ("samplerate", "channels", "subtype")}
    return layout | {"format": "RAW", "endian": order}


def _bytes_at(file: BinaryIO, start: int, count: int) -> bytes:
    file.seek(start)
    return file.read(count)


def _find(file: BinaryIO, pattern: re.Pattern[bytes], start: int) -> int:
    """Where it next comes, or else the file's end."""
    while data := _bytes_at(file, start, _BLOCK + 8):
        if found := pattern.search(data):
            return start + found.start()
        start += _BLOCK
    return file.seek(0, io.SEEK_END)


def _by_ffmpeg(path: str, without_it: str) -> Blocks:
    if not (ffmpeg := shutil.which("ffmpeg")):
        raise AbcplayError(f"{path}: {without_it}")
    command = [ffmpeg, "-nostdin", "-v", "quiet", "-protocol_whitelist", "file"]
    command += ["-format_whitelist", _FFMPEG_FORMATS, "-i", f"file:{path}", "-vn"]
    # The channels are kept, since ffmpeg's own mix of them may clip or cancel.
    command += ["-ar", "32000", "-c:a", "pcm_f32be", "-f", "au", "-"]
    nowhere = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=nowhere, stdout=subprocess.PIPE, stderr=nowhere) as run:
        assert run.stdout
        try:
            if len(header := run.stdout.read(24)) == 24:
                _, start, _, _, rate, channels = struct.unpack(">6I", header)
                run.stdout.read(start - len(header))
                while (
                    frames := len(data := run.stdout.read(4 * channels * _BLOCK)) // 4 // channels
                ):
                    samples = np.frombuffer(data, ">f4", frames * channels).astype(np.float32)
                    yield rate, samples.reshape(frames, channels)
            if run.wait():
                raise DamageError
        finally:
            run.kill()
