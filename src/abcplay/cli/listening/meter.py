"""Showing on standard error that an input is open, and how loud it is."""

import shutil
import sys

from abcplay.cli.reports import complain, width
from abcplay.notation.source.escapes import printable

_WIDTH = 20


class Meter:
    """On a terminal it is one line that is drawn over, and elsewhere a plain one."""

    def __init__(self, name: str, request: str) -> None:
        self._text = f"Listening to {printable(name)}: {request}"
        self._drawn = 0  # columns
        self._said = {""}
        if not sys.stderr.isatty():
            print(self._text, file=sys.stderr, flush=True)

    def show(self, level: float, notice: str) -> None:
        if notice not in self._said:
            self._said.add(notice)
            self.close()
            complain(notice)
        if sys.stderr.isatty():
            line = f"[{'#' * round(_WIDTH * level):{_WIDTH}}] {self._text}"
            while width(line) >= max(shutil.get_terminal_size().columns, 2):
                line = line[:-1]
            self._drawn = width(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
        self._drawn = 0
