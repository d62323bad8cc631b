"""A font's samples. Each is checked when the font opens, and read when it is first played."""

from dataclasses import dataclass
from importlib import import_module
from io import BytesIO
from typing import NamedTuple

from abcplay.playback.synth.soundfont.riff import FontFile, Unplayable, damaged

_COMPRESSED, _IN_ROM = 0x10, 0x8000  # flags
_MIDDLE_C = 60
_MOST_POINTS = 1 << 25  # of a compressed sample: twelve minutes


@dataclass(frozen=True, eq=False, slots=True)
class Sample:
    data: bytes  # 16-bit points, in which the loop is counted
    loop_start: int
    loop_end: int
    rate: int
    root_key: int
    correction: int  # cents


class SampleHeader(NamedTuple):
    """A compressed sample lies between two bytes, and its loop counts from its own first point."""

    start: int
    end: int
    loop_start: int
    loop_end: int
    rate: int
    root_key: int
    correction: int
    flags: int

    @property
    def is_compressed(self) -> bool:
        return bool(self.flags & _COMPRESSED)

    def check(self, chunk: range) -> None:
        if self.flags & _IN_ROM:
            raise Unplayable("this SoundFont needs the samples in a sound card's ROM")
        if not self.start <= self.end <= len(chunk) // (1 if self.is_compressed else 2):
            raise damaged("a sample lies outside the sample data")
        if not self.rate:
            raise damaged("a sample has no sample rate")

    def read(self, file: FontFile, chunk: range) -> Sample:
        if self.is_compressed:
            data, origin = _decoded(file.read(chunk[self.start : self.end])), 0
        else:
            data, origin = file.read(chunk[2 * self.start : 2 * self.end]), self.start
        loop = self.loop_start - origin, self.loop_end - origin
        root_key = self.root_key if self.root_key <= 127 else _MIDDLE_C  # a sound with no pitch
        return Sample(data, *loop, self.rate, root_key, self.correction)


def check_decoder() -> None:
    try:
        import_module("soundfile")
    except (ImportError, OSError) as error:
        cause = f"a compressed SoundFont needs the soundfile library ({error})"
        raise Unplayable(f"{cause}; install libsndfile, or use an .sf2 file") from error


def _decoded(stream: bytes) -> bytes:
    """In a thread, as Ctrl-C would be lost inside one of libsndfile's calls back to Python."""
    from concurrent.futures import ThreadPoolExecutor

    import soundfile

    if not stream:
        return b""
    with ThreadPoolExecutor(1) as thread:
        reading = thread.submit(
            soundfile.read, BytesIO(stream), _MOST_POINTS, dtype="float32", always_2d=True
        )
    try:
        points = reading.result()[0][:, 0] * 32768
    except soundfile.LibsndfileError as error:
        raise damaged("a compressed sample cannot be decoded") from error
    return bytes(points.round().clip(-32768, 32767).astype("<i2").tobytes())
