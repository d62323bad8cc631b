"""The terminal as a client of the transport: keys, Ctrl-Z and the display."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from abcplay.cli.arguments import Arguments
from abcplay.cli.live import display
from abcplay.cli.live.keys import COMMANDS
from abcplay.cli.live.terminal import Terminal
from abcplay.cli.reports import complain
from abcplay.setlist.setlist import tunes_in
from abcplay.transport.commands import Suspend
from abcplay.transport.transport import Transport

# How long the display's thread may keep the sequencer's waiting. Python's own is 5 ms.
_SWITCH_INTERVAL = 0.0002


def has_keys() -> bool:
    return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"


def has_view(arguments: Arguments) -> bool:
    return has_keys() and not (arguments.quiet or arguments.json)


class Console:
    def __init__(self, transport: Transport, arguments: Arguments, address: str) -> None:
        self._transport = transport
        self._terminal = Terminal() if has_keys() else None
        self._has_view = has_view(arguments)
        self._begin = partial(display.live_view, address) if self._has_view else _plain(arguments)
        self._reported: object = None
        self._suggests = not (arguments.quiet or arguments.json or arguments.due or arguments.sheet)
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
            self._leave_report()

    def poll(self) -> None:
        if self._terminal and not self._is_in_front and self._terminal.is_ours():
            self._is_in_front = True
            self._terminal.take()
        is_visible = self._is_in_front or not self._terminal
        if self._begin and is_visible and not self._display and self._transport.state().playing:
            self._display = display.Display(self._begin, self._transport.state)
        if self._terminal and not self._keys:
            self._keys = self._terminal.keys()
        if self._keys and (key := self._keys.pop(0)) in COMMANDS:
            self._transport.send(COMMANDS[key])

    def keys(self) -> list[str]:
        """For a question between tunes."""
        self._terminal.take() if self._terminal else None
        return self._terminal.keys() if self._terminal else ["q"]

    def close(self) -> None:
        if self._terminal:
            self._terminal.close()

    def _stop_display(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None

    def _leave_report(self) -> None:
        """The view takes its screen away with it."""
        listening = (state := self._transport.state()).listening
        if listening and listening.reports and listening.reports[-1] is not self._reported:
            from abcplay.cli.listening.report import suggestion
            from abcplay.transport.learner.words import report_lines

            self._reported = report = listening.reports[-1]
            if self._has_view:
                print(*report_lines(report), sep="\n", flush=True)
            is_own = state.playing and report.timeline.pieces == state.playing.timeline.pieces
            if self._suggests and is_own and state.chosen and report.summary.answer:
                complain(suggestion(report.summary, tunes_in([state.chosen])))

    def _suspend(self) -> None:
        self._is_in_front = False
        if self._terminal:
            self._stop_display()
            self._terminal.give_back()
        if sys.platform != "win32":
            ours = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
            signal.raise_signal(signal.SIGTSTP)
            signal.signal(signal.SIGTSTP, ours)


def _plain(arguments: Arguments) -> Callable[[], display.Drawing] | None:
    printer = None
    if arguments.listen or arguments.wait or arguments.sheet:
        from abcplay.cli.live.printer import Printer

        printer = Printer(arguments.json, arguments.quiet)
    has_words = not (arguments.quiet or arguments.json)
    return partial(display.without_view, has_words, printer) if has_words or printer else None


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
