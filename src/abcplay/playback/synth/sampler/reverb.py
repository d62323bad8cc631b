"""A small room: eight delay lines that feed each other."""

import numpy as np

from abcplay.playback.synth.sampler.units import RATE, Signal

# In frames, and all prime. No echo returns within the shortest, so that many are made at once.
_DELAYS = (1361, 1543, 1753, 1973, 2237, 2521, 2857, 3229)
_LINES = len(_DELAYS)
_SECONDS = 1.1  # to fall by 60 dB
_LEVEL = 0.9
_FLOOR = 1e-12  # keeps a long silence from sinking into denormal numbers, which are slow
_ROOM = 1 << 15  # frames written before the lines are moved back


def _mixing_matrix() -> Signal:
    """From the lines' ends and the input, to the lines' starts and the left and right outputs."""
    pair = np.array([[1, 1], [1, -1]])
    hadamard = np.kron(np.kron(pair, pair), pair) / _LINES**0.5
    # Each line's end is the sum of two frames, which takes off the treble as walls do.
    losses = 10 ** (-3 * np.array(_DELAYS) / RATE / _SECONDS) / 2
    matrix = np.zeros((_LINES + 2, _LINES + 1), np.float32)
    matrix[:_LINES, :_LINES] = hadamard * losses
    matrix[:_LINES, _LINES] = np.array([1, 1, -1, 1, -1, -1, -1, 1]) / _LINES**0.5
    matrix[_LINES:, :_LINES] = hadamard[[1, 2]] * losses * _LEVEL
    return matrix


class Reverb:
    """Its whole state is what the lines have been fed, so it can go back as far as they reach."""

    def __init__(self, memory: int) -> None:
        self._kept = self._at = memory + max(_DELAYS) + 1
        self._fed = np.zeros((_LINES + 2, self._kept + _ROOM), np.float32)
        self._lines = list(zip(self._fed, _DELAYS, strict=False))
        self._ends = np.empty((_LINES + 1, min(_DELAYS)), np.float32)
        self._matrix = _mixing_matrix()

    def add(self, send: Signal, stereo: Signal) -> None:
        for first in range(0, len(send), min(_DELAYS)):
            part = send[first : first + min(_DELAYS)]
            size = len(part)
            if self._at + size > self._fed.shape[1]:
                self._fed[:, : self._kept] = self._fed[:, self._at - self._kept : self._at]
                self._at = self._kept
            at, ends = self._at, self._ends[:, :size]
            for (line, delay), end in zip(self._lines, ends, strict=False):
                start = at - delay
                np.add(line[start : start + size], line[start - 1 : start + size - 1], end)
            np.add(part, _FLOOR, ends[_LINES])
            np.matmul(self._matrix, ends, self._fed[:, at : at + size])
            stereo[:, first : first + size] += self._fed[_LINES:, at : at + size]
            self._at += size

    def rewind(self, frames: int) -> None:
        self._at -= frames

    def clear(self) -> None:
        self._fed[:] = 0
