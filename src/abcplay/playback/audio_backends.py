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


def patiently(
    call: Callable[[], Result | None],
    seconds: float = PATIENCE,
    discard: Callable[[Result], object] = lambda late: None,
) -> Result | None:
    """A call to a frozen PulseAudio server never returns, and not even Ctrl-C would end it.

    A device that opens too late is discarded in its own thread. Left to the garbage collector,
    it would play on, and be closed at any moment in a thread that cannot afford to hang.
    """
    results: list[Result | None] = []
    is_settled = threading.Lock()  # by whichever comes first: the result, or the end of the wait

    def attempt() -> None:
        results.append(result := call())
        if not is_settled.acquire(blocking=False) and result is not None:
            discard(result)

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(seconds)
    return None if is_settled.acquire(blocking=False) else results[0]
