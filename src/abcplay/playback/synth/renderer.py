"""An output whose clock is the audio that a synthesizer has been asked for."""

from collections.abc import Callable
from math import ceil

import numpy as np

from abcplay.playback.synth.limiter import Limiter, peak_of
from abcplay.playback.synth.synthesizer import BLOCK, Synth

FRAME_BYTES = 4  # two 16-bit samples
_FILE_BLOCK = 32 * BLOCK
_SILENCE = 0.002
_FADE = 256  # frames
_SHORTEST_TAIL, _LONGEST_TAIL = 0.15, 3.0  # seconds


class Renderer:
    """Renders as fast as it can, handing 16-bit stereo frames to `write`.

    Messages are sent ahead with their delays, so a block is rendered whole however many it has.
    """

    def __init__(
        self, synth: Synth, write: Callable[[bytes], object], block: int = _FILE_BLOCK
    ) -> None:
        self._synth, self._write, self._block = synth, write, block
        self._rendered = 0
        self._pending = 0  # frames that the clock has passed, but which are not yet rendered
        self._fading = 0
        self._limiter = Limiter(synth.rate)
        self._last_sound = 0.0

    def now(self) -> float:
        return (self._rendered + self._pending) / self._synth.rate

    def heard(self) -> float:
        return self._rendered / self._synth.rate

    def wait_until(self, moment: float) -> None:
        wanted = ceil(moment * self._synth.rate) - self._rendered
        self._pending = min(max(wanted, self._pending + 1), self._block)
        if self._pending == self._block:
            self._render()

    def send(self, message: bytes) -> None:
        self._synth.send(message, self._pending)

    def rewind(self) -> bool:
        return False

    def has_died_away(self, since: float) -> bool:
        if self._pending >= 2 * BLOCK:  # or a file would end on most of a block of silence
            self._render()
        quiet = max(self._last_sound, since) + _SHORTEST_TAIL
        return self.heard() >= min(quiet, since + _LONGEST_TAIL)

    def suspend(self, during: Callable[[], object]) -> None:
        during()

    def _render(self) -> None:
        frames, self._pending = self._pending, 0
        if not frames:
            return
        samples = self._synth.render(frames)
        if self._fading:
            done = _FADE - self._fading
            samples *= (np.arange(done, done + frames) / _FADE).clip(0, 1)[:, None]
            self._fading = max(self._fading - frames, 0)
        peak = peak_of(samples)
        self._limiter.limit(samples, self._rendered, peak)
        self._rendered += frames
        if peak > _SILENCE:
            self._last_sound = self._rendered / self._synth.rate
        samples *= 32767
        whole = np.empty((frames, 2), "<i2")
        whole[:, 0], whole[:, 1] = samples.T  # a channel at a time is several times quicker
        self._write(whole.tobytes())

    def _turn_back(self, frames: int) -> None:
        self._rendered -= frames
        self._limiter.rewind(self._rendered)

    def _start_afresh(self) -> None:
        self._synth.silence()
        self._fading = _FADE  # reverberation may go on, and would click
