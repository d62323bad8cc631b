"""Standard error: keeping C libraries' chatter off it, and its failures from the work."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress


class MessageStream(io.TextIOWrapper):
    """A message that cannot be written, as on a full disk, must not stop the tune it is about."""

    def __init__(self, descriptor: int, encoding: str) -> None:
        buffer = open(descriptor, "wb", closefd=False)  # noqa: SIM115
        super().__init__(buffer, encoding, "replace", line_buffering=True)

    def write(self, text: str) -> int:
        with suppress(OSError):
            super().write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            super().flush()

    def close(self) -> None:
        with suppress(OSError):
            super().close()


@contextmanager
def hiding_c_stderr() -> Iterator[None]:
    """ALSA, JACK and FluidSynth write to descriptor 2, from any thread. `sys.stderr` works on."""
    with ExitStack() as stack:
        real = os.dup(2)
        stack.callback(os.close, real)
        if _writes_to_descriptor_2():
            sys.stderr.flush()
            stream = stack.enter_context(MessageStream(real, sys.stderr.encoding))
            stack.enter_context(redirect_stderr(stream))
        stack.callback(os.dup2, real, 2)
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield


def _writes_to_descriptor_2() -> bool:
    try:
        return sys.stderr.fileno() == 2
    except (AttributeError, OSError, ValueError):  # a host program has replaced it
        return False
