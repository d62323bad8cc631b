"""Reading a sound file a little at a time, in mono, and saying what is amiss with it."""

from collections.abc import Iterator
from math import inf

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.listening.inputs.decoding import UNKNOWN, DamageError, decode
from abcplay.listening.inputs.level import Level
from abcplay.listening.pitch.spectrum import Floats

_RATES = range(4000, 768_001)
_NOTHING = np.empty((0, 1), np.float32)


class Recording:
    def __init__(self, path: str) -> None:
        self._path, self._blocks = path, decode(path)
        self._is_damaged = False
        self.rate, self._ahead = self._decode(_RATES[0])
        if self.rate not in _RATES:
            self.close()
            raise AbcplayError(f"{path}: no melody can be heard at {self.rate:,} samples a second")
        self._level = Level(self.rate)

    @property
    def has_ended(self) -> bool:
        return not len(self._ahead)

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
            problem = UNKNOWN if self._is_damaged else "this recording is empty"
            raise AbcplayError(f"{self._path}: {problem}")
        if self._level.is_silent:
            raise AbcplayError(f"{self._path}: this recording is silent")
        clipped = "this recording is clipped, which blurs its notes; record at a lower level"
        damaged = "this recording is damaged, so only a part of it was heard"
        notices = [clipped] * self._level.has_clipped + [damaged] * self._is_damaged
        return [f"{self._path}: {notice}" for notice in notices]

    def close(self) -> None:
        self._blocks.close()

    def _read(self, seconds: float) -> Iterator[Floats]:
        left = seconds * self.rate
        while left >= 1 and not self.has_ended:
            block, self._ahead = np.split(self._ahead, [int(min(left, len(self._ahead)))])
            left -= len(block)
            if not len(self._ahead):
                rate, ahead = self._decode(self.rate)
                self._ahead = ahead if rate == self.rate else _stretched(ahead, self.rate / rate)
            yield block

    def _decode(self, usual_rate: int) -> tuple[int, Floats]:
        try:
            return next(self._blocks, (usual_rate, _NOTHING))
        except DamageError:
            self._is_damaged = True
            return usual_rate, _NOTHING


def _stretched(block: Floats, times: float) -> Floats:
    """For a later stream that has another rate than the first."""
    places, known = np.arange(0, len(block), 1 / times), np.arange(len(block))
    return np.array([np.interp(places, known, channel) for channel in block.T], np.float32).T


def _in_mono(block: Floats) -> Floats:
    """A channel that is wired the wrong way round would cancel the first, so it is turned over."""
    channels = np.ascontiguousarray(np.nan_to_num(block).clip(-8, 8).T)
    sizes = np.sqrt((channels**2).sum(axis=1))
    channels[(channels * channels[0]).sum(axis=1) < -0.5 * sizes * sizes[0]] *= -1
    mono: Floats = channels.mean(axis=0)
    return mono
