"""An output whose clock is the audio that a synthesizer has rendered."""

from collections.abc import Callable
from math import ceil

import numpy as np

from abcplay.performance.sequence import CONTROL
from abcplay.playback.synth.synthesizer import BLOCK, Samples, Synth

FRAME_BYTES = 4  # two 16-bit samples
_ALL_SOUND_OFF = 120
_KNEE, _CEILING = 0.8, 0.97
_RECOVERY = 0.5  # how much gain the limiter gives back in a second
_SILENCE = 0.002
_FADE = 256  # frames
_SHORTEST_TAIL, _LONGEST_TAIL = 0.15, 3.0  # seconds


class Renderer:
    """Renders as fast as it can, handing 16-bit stereo frames to `write`."""

    def __init__(self, synth: Synth, write: Callable[[bytes], object]) -> None:
        self._synth, self._write = synth, write
        self._frames = 0
        self._fading = 0
        self._gain = 1.0
        self._last_sound = 0.0

    def now(self) -> float:
        return self._frames / self._synth.rate

    def heard(self) -> float:
        return self.now()

    def wait_until(self, moment: float) -> None:
        frames = min(max(ceil(moment * self._synth.rate) - self._frames, 1), BLOCK)
        samples = self._synth.render(frames)
        if self._fading:
            done = _FADE - self._fading
            samples *= (np.arange(done, done + frames, dtype=np.float32) / _FADE).clip(0, 1)[
                :, None
            ]
            self._fading = max(self._fading - frames, 0)
        self._frames += frames
        peak = float(np.abs(samples).max())
        if peak > _SILENCE:
            self._last_sound = self.now()
        self._write((self._limited(samples, peak) * 32767).astype(np.int16).tobytes())

    def send(self, message: bytes) -> None:
        self._synth.send(message)

    def rewind(self) -> bool:
        return False

    def has_died_away(self, since: float) -> bool:
        quiet = max(self._last_sound, since) + _SHORTEST_TAIL
        return self.heard() >= min(quiet, since + _LONGEST_TAIL)

    def suspend(self, during: Callable[[], object]) -> None:
        during()

    def _take_back(self, frames: int) -> None:
        """Turn the clock back. The synthesizer cannot go back, so it is silenced."""
        self._frames -= frames
        self._fading = _FADE  # its reverberation goes on, and would click
        for channel in range(16):
            self._synth.send(bytes((CONTROL | channel, _ALL_SOUND_OFF, 0)))

    def _limited(self, samples: Samples, peak: float) -> Samples:
        """Turn loud passages down smoothly, and round off the peaks that come too fast for that."""
        if peak <= _KNEE and self._gain == 1:
            return samples
        recovered = self._gain + _RECOVERY * len(samples) / self._synth.rate
        gain = min(recovered, 1, _KNEE / max(peak, _SILENCE))
        samples *= np.linspace(self._gain, gain, len(samples), dtype=np.float32)[:, None]
        self._gain = gain
        within = samples.clip(-_KNEE, _KNEE)
        room = _CEILING - _KNEE
        rounded: Samples = within + room * np.tanh((samples - within) / room)
        return rounded
