"""Streaming a synthesizer to the sound device."""

import time
from collections.abc import Callable, Generator
from functools import partial

import miniaudio

from abcplay.playback.audio_backends import PATIENCE, enabled_backends, patiently
from abcplay.playback.output import LONGEST_WAIT, NoSoundDevice, OutputLost
from abcplay.playback.synth.buffered import AudioBuffer, BufferedRenderer
from abcplay.playback.synth.synthesizer import LEAD, Synth

_PERIOD_MS, _PERIODS = 25, 3
# In seconds
_LATENCY = _PERIOD_MS * _PERIODS / 1000
_LONGEST_SLEEP = 1.0  # any more, and it was the process or the machine that was suspended
_PARTING = 0.5  # to close a device that has stopped


class AudioOutput(BufferedRenderer):
    def __init__(self, synth: Synth) -> None:
        super().__init__(synth)
        self._full_at: float | None = None  # when the buffer was last found full
        self._idle = 0.0
        self._device = _start_device(synth.rate, self.buffer)
        self.backend: str = self._device.backend

    def heard(self) -> float:
        return super().heard() - _LATENCY

    def wait_until(self, moment: float) -> None:
        if self.buffer.seconds() < LEAD:
            self._idle, self._full_at = 0, None
            super().wait_until(moment)
            return
        since = self._full_at or time.monotonic()
        time.sleep(LONGEST_WAIT)  # which on a busy machine takes many times as long
        self._full_at = time.monotonic()
        self._idle += min(self._full_at - since, _LONGEST_SLEEP)
        if self._idle > PATIENCE:
            raise OutputLost(f"the sound device ({self.backend}) has stopped")

    def suspend(self, during: Callable[[], object]) -> None:
        self.close()
        during()
        self._device = _start_device(self._synth.rate, self.buffer)

    def close(self) -> None:
        if self._idle > PATIENCE:
            patiently(self._device.close, _PARTING)
        elif self.backend == "PulseAudio":
            patiently(self._device.close)
        else:
            self._device.close()


def _feed(buffer: AudioBuffer) -> Generator[bytes, int, None]:
    frames = yield b""
    while True:
        frames = yield buffer.take(frames)


def _start_device(rate: int, buffer: AudioBuffer) -> miniaudio.PlaybackDevice:
    tried = enabled_backends()
    for name in tried:
        start: Callable[[], miniaudio.PlaybackDevice | None] = partial(
            _try_backend, name, rate, buffer
        )
        if name == "PULSEAUDIO":
            start = partial(patiently, start, discard=miniaudio.PlaybackDevice.close)
        if device := start():
            return device
    raise NoSoundDevice(f"no sound device was found (tried {', '.join(tried).lower()})")


def _try_backend(name: str, rate: int, buffer: AudioBuffer) -> miniaudio.PlaybackDevice | None:
    feed = _feed(buffer)
    next(feed)
    device = None
    try:
        device = miniaudio.PlaybackDevice(
            sample_rate=rate,
            buffersize_msec=_PERIOD_MS,
            callback_periods=_PERIODS,
            backends=[miniaudio.Backend[name]],
            app_name="abcplay",
        )
        device.start(feed)
    except miniaudio.MiniaudioError:
        if device:
            device.close()
        return None
    return device
