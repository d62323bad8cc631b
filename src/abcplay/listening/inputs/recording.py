"""Reading a sound file a little at a time, through libsndfile or else ffmpeg."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from math import inf
from typing import Any

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.listening.inputs.level import Level
from abcplay.listening.pitch.spectrum import Floats

_BLOCK = 1 << 15  # frames
_RATES = range(4000, 768_001)
_FFMPEG_RATE = 32000
# No playlist is among them, since one could lead ffmpeg to other files or to the network.
_FFMPEG_FORMATS = "mov,aac,matroska,amr,asf,caf,ogg,mp3,wav,flac,aiff"
_FOR_FFMPEG = (".m4a", ".mp4", ".aac", ".mov", ".3gp", ".webm", ".amr", ".wma")
_NEEDS_FFMPEG = (
    "this kind of file needs ffmpeg, which is not installed;"
    " install it, or save the recording as WAV, MP3, FLAC or Ogg"
)
_UNKNOWN = "this file is damaged, or is not WAV, MP3, FLAC, Ogg or MIDI"


class Recording:
    def __init__(self, path: str) -> None:
        self._path, self._stack = path, ExitStack()
        self._file: Any = None
        self._ffmpeg: subprocess.Popen[bytes] | None = None
        self._is_damaged = False
        self.has_ended = False
        try:
            self.rate = self._open()
        except BaseException:
            self.close()
            raise
        self._level = Level(self.rate)

    def blocks(self, seconds: float = inf) -> Iterator[Floats]:
        """The next so many seconds, in mono."""
        for block in self._read(seconds):
            self._level.feed(block[:, 0] if block.shape[1] == 1 else np.abs(block).max(axis=1))
            yield _in_mono(block)

    def skip(self, seconds: float) -> None:
        for _ in self._read(seconds):  # a seek in a damaged or unfinished file may go anywhere
            pass

    def notices(self) -> list[str]:
        """What was amiss in the part that has been read. It raises if that was of no use."""
        if not self._level.seconds:
            problem = _UNKNOWN if self._is_damaged else "this recording is empty"
            raise AbcplayError(f"{self._path}: {problem}")
        if self._level.is_silent:
            raise AbcplayError(f"{self._path}: this recording is silent")
        clipped = "this recording is clipped, which blurs its notes; record at a lower level"
        damaged = "this recording is damaged, so only a part of it was heard"
        notices = [clipped] * self._level.has_clipped + [damaged] * self._is_damaged
        return [f"{self._path}: {notice}" for notice in notices]

    def close(self) -> None:
        self._stack.close()

    def _open(self) -> int:
        try:
            import soundfile
        except OSError as error:  # soundfile's wheel for this system carries no libsndfile
            return self._start_ffmpeg(
                f"libsndfile cannot be loaded ({error}); install it or ffmpeg"
            )
        try:
            file = self._stack.enter_context(open(self._path, "rb"))  # noqa: SIM115
            start = file.read(12)
            os.lseek(file.fileno(), 0, os.SEEK_SET)
            self._file = self._stack.enter_context(
                soundfile.SoundFile(file.fileno(), closefd=False)
            )
        except OSError as error:
            raise AbcplayError(f"{self._path}: {error.strerror}") from error
        except soundfile.SoundFileError:
            is_known = start[4:8] == b"ftyp" or self._path.lower().endswith(_FOR_FFMPEG)
            return self._start_ffmpeg(_NEEDS_FFMPEG if is_known else _UNKNOWN)
        if self._file.samplerate not in _RATES:
            rate = f"{self._file.samplerate:,} samples a second"
            raise AbcplayError(f"{self._path}: no melody can be heard at {rate}")
        return int(self._file.samplerate)

    def _start_ffmpeg(self, without_it: str) -> int:
        if not (ffmpeg := shutil.which("ffmpeg")):
            raise AbcplayError(f"{self._path}: {without_it}")
        command = [ffmpeg, "-nostdin", "-v", "quiet", "-protocol_whitelist", "file"]
        command += ["-format_whitelist", _FFMPEG_FORMATS, "-i", f"file:{self._path}", "-vn"]
        command += ["-ac", "1", "-ar", str(_FFMPEG_RATE), "-f", "f32le", "-"]
        nowhere = subprocess.DEVNULL
        process = subprocess.Popen(command, stdin=nowhere, stdout=subprocess.PIPE, stderr=nowhere)
        self._ffmpeg = self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return _FFMPEG_RATE

    def _read(self, seconds: float) -> Iterator[Floats]:
        left = seconds * self.rate
        while left >= 1 and not self.has_ended:
            frames = int(min(left, _BLOCK))
            block = self._from_ffmpeg(frames) if self._ffmpeg else self._from_file(frames)
            left -= frames
            self.has_ended = len(block) < frames
            if len(block):
                yield block

    def _from_file(self, frames: int) -> Floats:
        import soundfile

        try:
            block: Floats = self._file.read(frames, "float32", always_2d=True)
        except soundfile.SoundFileError:
            self._is_damaged = True
            return np.empty((0, 1), np.float32)
        return block

    def _from_ffmpeg(self, frames: int) -> Floats:
        assert self._ffmpeg and self._ffmpeg.stdout
        data = self._ffmpeg.stdout.read(4 * frames)
        self._is_damaged = len(data) < 4 * frames and self._ffmpeg.wait() != 0
        return np.frombuffer(data, "<f4", len(data) // 4)[:, None]


def _in_mono(block: Floats) -> Floats:
    """Where a microphone is wired the wrong way round, the channels cancel, and one is taken."""
    channels = np.ascontiguousarray(np.nan_to_num(block).clip(-8, 8).T)
    mean, powers = channels.mean(axis=0), (channels**2).sum(axis=1)
    mono: Floats = mean if 8 * (mean**2).sum() > powers.max() else channels[powers.argmax()]
    return mono
