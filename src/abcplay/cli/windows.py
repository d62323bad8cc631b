"""What a Unix shell and terminal do for a program, and those of Windows leave to it."""

import io
import os
import sys
from collections.abc import Iterable
from typing import TextIO

_VIRTUAL_TERMINAL_PROCESSING = 4


def expand_wildcards(names: Iterable[str]) -> tuple[str, ...]:
    """`*` and `?`, in name order. A name that exists, or matches nothing, stays as it is."""
    return tuple(path for name in names for path in _matches(name) or [name])


def _matches(name: str) -> list[str]:
    if not ("*" in name or "?" in name) or os.path.lexists(name):
        return []
    from glob import glob

    pattern = name.replace("[", "[[]")  # no wildcard on Windows, and common in names
    return sorted(glob(pattern), key=lambda path: (path.casefold(), path))


if sys.platform == "win32":

    def prepare_stream(stream: io.TextIOWrapper) -> None:
        if stream.isatty():
            allow_escapes(stream)  # or rich would draw the view with no screen of its own
        elif "PYTHONIOENCODING" not in os.environ:
            stream.reconfigure(encoding="utf-8", errors="replace")  # a code page loses letters

    def allow_escapes(console: TextIO) -> bool:
        """Have a console obey escape sequences. False if it is too old, or is only `NUL`."""
        import msvcrt
        from ctypes import byref, windll, wintypes

        handle, mode = wintypes.HANDLE(msvcrt.get_osfhandle(console.fileno())), wintypes.DWORD()
        return bool(
            windll.kernel32.GetConsoleMode(handle, byref(mode))
            and windll.kernel32.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
        )
