"""Capturing sound through miniaudio. It is kept only until it has been analysed."""

import time
from collections import deque
from collections.abc import Generator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.listening.pitch.spectrum import Floats

_PERIOD_MS = 10
_ADVICE = "plug one in; or name a MIDI keyboard or a recording with `input=...`"
_PRIVACY = "see that no other program holds it, and that the system lets this terminal use it"


class Device(NamedTuple):
    name: str
    backend: str
    id: Any


def capture_devices() -> list[Device]:
    """Those of the first back end that has any, since the others mostly show the same again."""
    try:
        from abcplay.playback.audio_backends import enabled_backends, patiently
    except ImportError:
        return []
    found = (patiently(partial(_devices_of, backend)) for backend in enabled_backends())
    return next(filter(None, found), [])


def _devices_of(backend: str) -> list[Device]:
    """miniaudio's `get_captures` opens each, and gives none if one is busy or oddly named."""
    from miniaudio import Backend, ffi, lib

    context, infos, count = map(ffi.new, ("ma_context*", "ma_device_info**", "ma_uint32*"))
    if lib.ma_context_init([Backend[backend].value], 1, ffi.NULL, context) != lib.MA_SUCCESS:
        return []
    lib.ma_context_get_devices(context, ffi.NULL, ffi.NULL, infos, count)  # a failure counts none
    devices = []
    for info in infos[0][0 : count[0]] if count[0] else ():
        name = ffi.string(info.name).decode(errors="replace")
        devices.append(Device(name, backend, ffi.new("ma_device_id*", info.id)))
    lib.ma_context_uninit(context)
    return devices


class Microphone:
    rate = 16000

    def __init__(self, device: Device | None) -> None:
        """With no device, it is the system's usual one."""
        try:
            from abcplay.playback.audio_backends import PATIENCE, enabled_backends, patiently
        except ImportError as error:
            advice = "install it beside abcplay; or name a MIDI keyboard or a file with `input=...`"
            raise AbcplayError(f"a microphone needs {error.name}; {advice}") from error
        self.name = device.name if device else "the microphone"
        self._patiently, self._patience = patiently, PATIENCE
        self._blocks: deque[tuple[float, Floats]] = deque(maxlen=60_000 // _PERIOD_MS)
        for backend in [device.backend] if device else enabled_backends():
            start = partial(self._start, backend, device and device.id)
            if capture := patiently(start, discard=lambda late: late and late.close()):
                self._capture = capture
                self._last_read = time.monotonic()
                self._idle = 0.0
                return
        if device or capture_devices():
            raise AbcplayError(f"{self.name} refused to open; {_PRIVACY}")
        raise AbcplayError(f"no microphone was found; {_ADVICE}")

    def read(self) -> list[tuple[float, Floats]]:
        """The new blocks of samples, each with the time at which it came."""
        blocks = [self._blocks.popleft() for _ in range(len(self._blocks))]
        now = time.monotonic()
        # A long gap between reads counts for little, since we may have been suspended.
        self._idle = 0 if blocks else self._idle + min(now - self._last_read, 0.1)
        self._last_read = now
        if self._idle > self._patience:
            raise AbcplayError(f"{self.name} has stopped giving sound; was it unplugged?")
        return blocks

    def close(self) -> None:
        self._patiently(self._capture.close)

    def _start(self, backend: str, device_id: Any) -> Any:
        import miniaudio

        receiver = self._receive()
        next(receiver)
        try:
            capture = miniaudio.CaptureDevice(
                miniaudio.SampleFormat.FLOAT32,
                nchannels=1,
                sample_rate=self.rate,
                buffersize_msec=_PERIOD_MS,
                device_id=device_id,
                callback_periods=10,  # room for a busy machine, at no cost in delay
                backends=[miniaudio.Backend[backend]],
                app_name="abcplay",
            )
            capture.start(receiver)
        except miniaudio.MiniaudioError:
            return None
        return capture

    def _receive(self) -> Generator[None, bytes, None]:
        while True:
            samples = yield
            self._blocks.append((time.monotonic(), np.frombuffer(samples, np.float32)))
