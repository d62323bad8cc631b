"""The terminal as a client of the transport: keys, Ctrl-Z and the display."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from abcplay.cli.live import display
from abcplay.cli.live.keys import COMMANDS
from abcplay.cli.live.terminal import Terminal
from abcplay.transport.commands import Suspend
from abcplay.transport.transport import Transport

# How long the display's thread may keep the sequencer's waiting. Python's own is 5 ms.
_SWITCH_INTERVAL = 0.0002


def has_keys() -> bool:
    return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"


class Console:
    def __init__(self, transport: Transport, is_quiet: bool, address: str) -> None:
        self._transport, self._is_quiet = transport, is_quiet
        self._terminal = Terminal() if has_keys() else None
        self._begin = partial(display.live_view, address) if has_keys() else display.plain_lyrics
        self._is_in_front = False
        self._keys: list[str] = []
        self._display: display.Display | None = None
        sys.setswitchinterval(_SWITCH_INTERVAL)

    @contextmanager
    def attending(self) -> Iterator[None]:
        try:
            with _on_ctrl_z(partial(self._transport.send, Suspend(self._suspend))):
                yield
        finally:
            self._stop_display()

    def poll(self) -> None:
        if self._terminal and not self._is_in_front and self._terminal.is_ours():
            self._is_in_front = True
            self._terminal.take()
        is_visible = (self._is_in_front or not self._terminal) and not self._is_quiet
        if is_visible and not self._display and self._transport.state().playing:
            self._display = display.Display(self._begin, self._transport.state)
        if self._terminal and not self._keys:
            self._keys = self._terminal.keys()
        if self._keys and (key := self._keys.pop(0)) in COMMANDS:
            self._transport.send(COMMANDS[key])

    def close(self) -> None:
        if self._terminal:
            self._terminal.close()

    def _stop_display(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None

    def _suspend(self) -> None:
        self._is_in_front = False
        if self._terminal:
            self._stop_display()
            self._terminal.give_back()
        if sys.platform != "win32":
            ours = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
            signal.raise_signal(signal.SIGTSTP)
            signal.signal(signal.SIGTSTP, ours)


@contextmanager
def _on_ctrl_z(note: Callable[[], object]) -> Iterator[None]:
    """Only note it, since the handler may run in the middle of anything."""
    if sys.platform == "win32":
        yield
        return
    usual = signal.signal(signal.SIGTSTP, lambda *_: note())
    try:
        yield
    finally:
        signal.signal(signal.SIGTSTP, usual)
