"""Streaming a synthesizer to the sound device."""

import threading
import time
from collections.abc import Callable, Generator
from functools import partial
from typing import TypeVar

import miniaudio
import numpy as np

from abcplay.playback.output import LONGEST_WAIT, NoSoundDevice, OutputLost
from abcplay.playback.synth.renderer import FRAME_BYTES, Renderer
from abcplay.playback.synth.synthesizer import Synth

Result = TypeVar("Result")

# One at a time: the default list crashes where ALSA's library is missing, and never tries JACK.
_BACKENDS = ("WASAPI", "DSOUND", "WINMM", "COREAUDIO", "PULSEAUDIO", "JACK", "ALSA", "SNDIO", "OSS")
_PERIOD_MS, _PERIODS = 25, 3
# In seconds
_LATENCY = _PERIOD_MS * _PERIODS / 1000
_LEAD = 1.0  # rendered ahead, to ride out a busy machine
_START = 0.1  # rendered before the device is fed
_KEPT = 0.08  # left to play after a key, while the change is rendered
_FADE = 0.005
_PATIENCE = 5.0  # with a device that does not answer


class AudioBuffer:
    """Frames on their way from the sequencer's thread to the device's."""

    def __init__(self, rate: int) -> None:
        self.taken = 0
        self.underruns = 0
        self._rate = rate
        self._data = bytearray()
        self._lock = threading.Lock()
        self._is_flowing = False

    def seconds(self) -> float:
        return len(self._data) / FRAME_BYTES / self._rate

    def put(self, data: bytes) -> None:
        with self._lock:
            self._data += data
            self._is_flowing |= self.seconds() >= _START

    def take(self, frames: int) -> bytes:
        size = frames * FRAME_BYTES
        with self._lock:
            data = bytes(self._data[:size]) if self._is_flowing else b""
            if self._is_flowing and len(data) < size:
                self.underruns += 1
                self._is_flowing = False  # one gap is better than a stutter
            del self._data[: len(data)]
            self.taken += len(data) // FRAME_BYTES
        return data.ljust(size, b"\0")

    def cut(self) -> int:
        """Drop all but a moment, which fades out. Return how many frames were dropped."""
        kept, fade = (int(seconds * self._rate) * FRAME_BYTES for seconds in (_KEPT, _FADE))
        with self._lock:
            dropped = max(len(self._data) - kept, 0)
            if dropped:
                tail = np.frombuffer(self._data[kept - fade : kept], np.int16)
                faded = tail * np.linspace(1, 0, len(tail))
                self._data[kept - fade :] = faded.astype(np.int16).tobytes()
        return dropped // FRAME_BYTES


class AudioOutput(Renderer):
    def __init__(self, synth: Synth) -> None:
        self.buffer = AudioBuffer(synth.rate)
        super().__init__(synth, self.buffer.put)
        self._idle = 0.0
        self._device = _start_device(synth.rate, self.buffer)
        self.backend: str = self._device.backend

    def heard(self) -> float:
        return self.buffer.taken / self._synth.rate - _LATENCY

    def wait_until(self, moment: float) -> None:
        if self.buffer.seconds() < _LEAD:
            self._idle = 0
            super().wait_until(moment)
            return
        time.sleep(LONGEST_WAIT)
        self._idle += LONGEST_WAIT  # counted, since a clock would run on while we are suspended
        if self._idle > _PATIENCE:
            raise OutputLost(f"the sound device ({self.backend}) has stopped")

    def rewind(self) -> bool:
        if dropped := self.buffer.cut():
            self._take_back(dropped)
        return bool(dropped)

    def suspend(self, during: Callable[[], object]) -> None:
        self.close()
        during()
        self._device = _start_device(self._synth.rate, self.buffer)

    def close(self) -> None:
        if self.backend == "PulseAudio":
            _patiently(self._device.close)
        else:
            self._device.close()


def _feed(buffer: AudioBuffer) -> Generator[bytes, int, None]:
    frames = yield b""
    while True:
        frames = yield buffer.take(frames)


def _start_device(rate: int, buffer: AudioBuffer) -> miniaudio.PlaybackDevice:
    enabled = miniaudio.get_enabled_backends()
    tried = [name for name in _BACKENDS if miniaudio.Backend[name] in enabled]
    for name in tried:
        start = partial(_try_backend, name, rate, buffer)
        if device := _patiently(start) if name == "PULSEAUDIO" else start():
            return device
    raise NoSoundDevice(f"no sound device was found (tried {', '.join(tried).lower()})")


def _try_backend(name: str, rate: int, buffer: AudioBuffer) -> miniaudio.PlaybackDevice | None:
    feed = _feed(buffer)
    next(feed)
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
        return None
    return device


def _patiently(call: Callable[[], Result]) -> Result | None:
    """A call to a frozen PulseAudio server never returns, and not even Ctrl-C would end it."""
    results: list[Result] = []
    thread = threading.Thread(target=lambda: results.append(call()), daemon=True)
    thread.start()
    thread.join(_PATIENCE)
    return results[0] if results else None
