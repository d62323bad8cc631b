"""Whether a sound is too quiet or too loud to hear notes in."""

from math import log10

import numpy as np

from abcplay.listening.pitch.spectrum import Floats

SILENCE = 3  # seconds of it, before it is mentioned
_SILENT = 3e-4  # of full scale, which is -70 dB
_CLIPPED, _CLIPPED_SHARE = 0.98, 0.01
_RANGE = 60  # decibels on the meter
_FALL = 1.5  # of the meter, in a second
_REMEMBERED = 3  # seconds


class Level:
    def __init__(self, rate: int) -> None:
        self._rate = rate
        self.meter = 0.0  # from 0 to 1
        self.seconds = 0.0
        self.is_silent = True  # all along
        self.has_clipped = False
        self._clipped = 0.0  # samples, of which the older count for less

    def feed(self, samples: Floats) -> None:
        sizes, seconds = np.abs(samples), len(samples) / self._rate
        peak = float(sizes.max(initial=0))
        self.meter = min(
            max(1 + 20 * log10(peak + 1e-9) / _RANGE, self.meter - _FALL * seconds, 0), 1
        )
        self.seconds += seconds
        self.is_silent &= peak < _SILENT
        self._clipped *= 2 ** (-seconds / _REMEMBERED)
        self._clipped += int(np.count_nonzero(sizes >= _CLIPPED))
        self.has_clipped |= self.is_clipping

    @property
    def is_clipping(self) -> bool:
        return self._clipped > _CLIPPED_SHARE * self._rate
