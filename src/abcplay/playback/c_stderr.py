"""Keeping the chatter of C libraries off the terminal."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr


@contextmanager
def hiding_c_stderr() -> Iterator[None]:
    """ALSA, JACK and FluidSynth write to descriptor 2, from any thread. `sys.stderr` works on."""
    with ExitStack() as stack:
        real = os.dup(2)
        stack.callback(os.close, real)
        if _writes_to_descriptor_2():
            sys.stderr.flush()
            encoding = sys.stderr.encoding
            stream = stack.enter_context(open(real, "w", 1, encoding, "replace", closefd=False))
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
