"""Keeping loud music from clipping."""

from collections import deque

import numpy as np

from abcplay.playback.synth.synthesizer import BLOCK, LEAD, Samples

_KNEE, _CEILING = 0.8, 0.97
_RECOVERY = 0.5  # how much gain is given back in a second


class Limiter:
    """Turns loud passages down smoothly, and rounds off the peaks that come too fast for that."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        # The latest frames at which the gain was set, with that gain.
        self._gains = deque([(0, 1.0)], maxlen=int(4 * LEAD * rate / BLOCK) + 2)

    def limit(self, samples: Samples, first: int, peak: float) -> None:
        """In place, given the number of the first frame and the largest sample."""
        if peak > _KNEE or self._gains[-1][1] < 1:
            for at in range(0, len(samples), BLOCK):
                self._limit_block(samples[at : at + BLOCK].T, first + at)

    def rewind(self, frame: int) -> None:
        frames, gains = zip(*self._gains, strict=True)
        gain = float(np.interp(frame, frames, gains))
        while self._gains and self._gains[-1][0] >= frame:
            self._gains.pop()
        self._gains.append((frame, gain))

    def _limit_block(self, channels: Samples, first: int) -> None:
        frames, before, peak = channels.shape[1], self._gains[-1][1], peak_of(channels)
        gain = min(before + _RECOVERY * frames / self._rate, _KNEE / max(peak, _KNEE))
        if before == gain == 1:
            return
        self._gains += (first, before), (first + frames, gain)
        channels *= before + np.arange(frames, dtype=np.float32) * ((gain - before) / frames)
        if peak * max(before, gain) > _KNEE:
            within, room = channels.clip(-_KNEE, _KNEE), _CEILING - _KNEE
            channels[:] = within + room * np.tanh((channels - within) / room)


def peak_of(samples: Samples) -> float:
    return float(max(samples.max(), -samples.min()))
