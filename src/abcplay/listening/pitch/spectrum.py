"""Cutting a stream of samples into a hundred spectra a second."""

from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]

FRAME_RATE = 100
WINDOW = 0.048  # seconds: under half a note of a fast reel, and four periods of a low voice
LOBE = 2 / WINDOW  # Hz, on each side of a steady partial
_PADDED = 0.128  # seconds, so that a partial covers several bins
_HIGHEST = 5000  # Hz


class Spectrum:
    """It works at the sound's own rate, so nothing is resampled. Frame n is centred on n / 100."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._size = 256 * round(rate * _PADDED / 256)
        window = np.hanning(round(rate * WINDOW))
        self._window = (2 * window / window.sum()).astype(np.float32)  # a sine shows its amplitude
        frequencies = np.fft.rfftfreq(self._size, 1 / rate).astype(np.float32)
        self.frequencies: Floats = frequencies[frequencies <= _HIGHEST]
        self.count = 0  # frames so far
        self._samples = np.zeros(len(window) // 2, np.float32)
        self._dropped = 0

    def feed(self, samples: Floats) -> Floats:
        """The magnitudes of the frames that these samples complete, a row each."""
        samples = np.concatenate([self._samples, samples])
        room = len(samples) - len(self._window)
        numbers = self.count + np.arange(max(room, 0) * FRAME_RATE // self._rate + 3)
        starts = numbers * self._rate // FRAME_RATE - self._dropped
        done = int(np.searchsorted(starts, room, "right"))
        self.count += done
        self._dropped += int(starts[done])
        self._samples = samples[starts[done] :]
        if not done:
            return np.empty((0, len(self.frequencies)), np.float32)
        frames = sliding_window_view(samples, len(self._window))[starts[:done]]
        frames -= frames.mean(axis=1, keepdims=True)
        spectra = np.fft.rfft(frames * self._window, self._size)
        magnitudes: Floats = np.abs(spectra[:, : len(self.frequencies)])
        return magnitudes


def hertz(pitch: Floats) -> Floats:
    return (440 * 2 ** ((pitch - 69) / 12)).astype(np.float32)
