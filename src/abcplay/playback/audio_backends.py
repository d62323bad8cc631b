"""The system's ways to a sound device, as miniaudio knows them."""

import threading
from collections.abc import Callable
from typing import TypeVar

import miniaudio

Result = TypeVar("Result")

PATIENCE = 5.0  # seconds, with a device that does not answer
_BACKENDS = ("WASAPI", "DSOUND", "WINMM", "COREAUDIO", "PULSEAUDIO", "JACK", "ALSA", "SNDIO", "OSS")


def enabled_backends() -> list[str]:
    """Try one at a time: miniaudio's own list crashes without ALSA's library, and omits JACK."""
    enabled = miniaudio.get_enabled_backends()
    return [name for name in _BACKENDS if miniaudio.Backend[name] in enabled]


def patiently(call: Callable[[], Result]) -> Result | None:
    """A call to a frozen PulseAudio server never returns, and not even Ctrl-C would end it."""
    results: list[Result] = []
    thread = threading.Thread(target=lambda: results.append(call()), daemon=True)
    thread.start()
    thread.join(PATIENCE)
    return results[0] if results else None
