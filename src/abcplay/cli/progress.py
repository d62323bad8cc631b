"""A progress bar for exports and indexing, which appears only when one turns out to be long."""

import os
import sys
import time
from contextlib import ExitStack
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.progress

_DELAY, _INTERVAL = 0.5, 0.1  # seconds


class Progress:
    def __init__(self, label: str) -> None:
        self._label = label
        self._next_drawing = time.monotonic() + _DELAY
        self._bar: rich.progress.Progress | None = None
        self._stack = ExitStack()
        # Its own descriptor, since standard error is hidden while a synthesizer runs.
        terminal = open(os.dup(sys.stderr.fileno()), "w", encoding=sys.stderr.encoding)  # noqa: SIM115
        self._terminal = self._stack.enter_context(terminal)

    def show(self, share: float) -> None:
        if time.monotonic() >= self._next_drawing:
            self._bar = bar = self._bar or self._start()
            bar.update(bar.task_ids[0], completed=share, refresh=True)
            self._next_drawing = time.monotonic() + _INTERVAL

    def say(self, report: str) -> None:
        """Print to standard error, above the bar."""
        if self._bar and report:
            from rich.text import Text

            self._bar.console.print(Text.from_ansi(report.rstrip("\n")), soft_wrap=True)
        elif report:
            sys.stderr.write(report)

    def close(self) -> None:
        self._stack.close()

    def _start(self) -> "rich.progress.Progress":
        from rich.console import Console
        from rich.progress import Progress

        class WithCursor(Console):
            def show_cursor(self, show: bool = True) -> bool:
                """It is never hidden, or Ctrl-Z or Ctrl-C could leave the shell without one."""
                return True

        bar = Progress(
            console=WithCursor(file=self._terminal),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        bar.add_task(self._label, total=1)
        self._stack.enter_context(bar)
        return bar
