"""Rendering ahead of the listener, and taking that back when a key is pressed."""

import threading

import numpy as np

from abcplay.playback.synth.renderer import FRAME_BYTES, Renderer
from abcplay.playback.synth.synthesizer import BLOCK, RewindingSynth, Synth

# In seconds
_START = 0.1  # rendered before the device is fed
_KEPT = 0.06  # left to play while a change is rendered, where the sound must not break
_FADE = 0.005


class AudioBuffer:
    """Frames on their way from the sequencer's thread to the device's."""

    def __init__(self, rate: int) -> None:
        self.taken = 0
        self.underruns = 0
        self._rate = rate
        self._data = bytearray()
        self._lock = threading.Lock()
        self._is_flowing = False
        self._fade_left = 0  # bytes that are given out even while nothing else is

    def seconds(self) -> float:
        return len(self._data) / FRAME_BYTES / self._rate

    def put(self, data: bytes) -> None:
        with self._lock:
            self._data += data
            self._is_flowing |= self.seconds() >= _START

    def take(self, frames: int) -> bytes:
        size = frames * FRAME_BYTES
        with self._lock:
            data = bytes(self._data[: size if self._is_flowing else min(size, self._fade_left)])
            if self._is_flowing and len(data) < size:
                self.underruns += 1
                self._is_flowing = False  # one gap is better than a stutter
            del self._data[: len(data)]
            self._fade_left = max(self._fade_left - len(data), 0)
            self.taken += len(data) // FRAME_BYTES
        return data.ljust(size, b"\0")

    def shorten(self) -> int:
        """Drop all but a moment. Return how many frames were dropped."""
        with self._lock:
            return self._drop_after(_KEPT)

    def cut(self) -> int:
        """Fade out now, and wait to be filled again. Return how many frames were dropped."""
        with self._lock:
            dropped = self._drop_after(_FADE)
            tail = np.frombuffer(bytes(self._data), np.int16)
            self._data[:] = (tail * np.linspace(1, 0, len(tail))).astype(np.int16).tobytes()
            self._is_flowing, self._fade_left = False, len(self._data)
        return dropped

    def _drop_after(self, seconds: float) -> int:
        before = len(self._data)
        del self._data[int(seconds * self._rate) * FRAME_BYTES :]
        return (before - len(self._data)) // FRAME_BYTES


class BufferedRenderer(Renderer):
    def __init__(self, synth: Synth) -> None:
        self.buffer = AudioBuffer(synth.rate)
        super().__init__(synth, self.buffer.put, BLOCK)

    def heard(self) -> float:
        return self.buffer.taken / self._synth.rate

    def rewind(self) -> bool:
        self._render()
        self._turn_back(self.buffer.cut())
        self._start_afresh()
        return True

    def retract(self) -> bool:
        if not isinstance(synth := self._synth, RewindingSynth):
            return False
        self._render()
        frames = self.buffer.shorten()
        self._turn_back(frames)
        synth.rewind(frames)
        return True
