"""Reading single keys from the terminal, and leaving it as it was found."""

import os
import re
import sys
from contextlib import suppress
from typing import Any

_NAMES = {" ": "space", "A": "up", "B": "down", "C": "right", "D": "left", "H": "home"}
_WINDOWS_NAMES = {"H": "up", "P": "down", "M": "right", "K": "left", "G": "home"}
_ESCAPE_OR_LETTER = re.compile(r"\x1b(?:\[[0-9;]*|O)([@-~])|\x1b.?|(.)", re.S)
_UNFINISHED = re.compile(r"\x1b(?:\[[0-9;]*|O)?\Z")


def name_keys(typed: str) -> list[str]:
    """A letter stands for itself, in lower case. Unknown escape sequences are dropped."""
    typed = re.sub(r"\x1b\[[17]~", "\x1b[H", typed)  # Home, as tmux and rxvt send it
    names = (
        _NAMES.get(final, "") if final else _NAMES.get(letter.lower(), letter.lower())
        for final, letter in _ESCAPE_OR_LETTER.findall(typed)
    )
    return [name for name in names if name]


def name_windows_keys(typed: str) -> list[str]:
    """A Windows console sends an arrow as a prefix and a letter."""
    return [
        name
        for code, letter in re.findall("[\0\xe0](.)|(.)", typed, re.S)
        for name in ([_WINDOWS_NAMES.get(code, "")] if code else name_keys(letter))
        if name
    ]


if sys.platform == "win32":
    import msvcrt

    class Terminal:
        """A Windows console gives single keys without any change of mode."""

        def is_ours(self) -> bool:
            return True

        def take(self) -> None:
            pass

        def give_back(self) -> None:
            pass

        def close(self) -> None:
            pass

        def keys(self) -> list[str]:
            """`getwch` gives `à` and an arrow's prefix alike, and waiting to tell would hang."""
            typed = b""
            while msvcrt.kbhit():
                typed += msvcrt.getch()
            return name_windows_keys(typed.decode("latin-1"))

else:
    import select
    import termios
    import tty

    class Terminal:
        """The terminal on standard output. Standard input may be the tune, so it is opened anew."""

        def __init__(self) -> None:
            self._descriptor = _open_terminal()
            self._modes: list[Any] | None = None
            self._unfinished = ""

        def is_ours(self) -> bool:
            """False in the background, where touching it would stop the process."""
            try:
                return os.tcgetpgrp(self._descriptor) == os.getpgrp()
            except OSError:  # no job control
                return True

        def take(self) -> None:
            with suppress(termios.error):
                self._modes = self._modes or termios.tcgetattr(self._descriptor)
                tty.setcbreak(self._descriptor, termios.TCSANOW)

        def give_back(self) -> None:
            with suppress(termios.error):  # it may have hung up
                if self._modes:
                    termios.tcsetattr(self._descriptor, termios.TCSANOW, self._modes)
            self._modes = None

        def close(self) -> None:
            self.give_back()
            os.close(self._descriptor)

        def keys(self) -> list[str]:
            typed, self._unfinished = self._unfinished, ""
            with suppress(OSError):
                if self._modes and select.select([self._descriptor], [], [], 0)[0]:
                    typed += os.read(self._descriptor, 64).decode("latin-1")
                    if rest := _UNFINISHED.search(typed):  # an arrow key split over two reads
                        typed, self._unfinished = typed[: rest.start()], rest[0]
            return name_keys(typed)

    def _open_terminal() -> int:
        if os.isatty(0):
            return os.dup(0)
        try:
            return os.open("/dev/tty", os.O_RDONLY)
        except OSError:
            return os.dup(1)
