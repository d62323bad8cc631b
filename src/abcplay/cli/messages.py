"""Printing what has to be said of tunes, above any progress bar."""

import sys
from typing import TYPE_CHECKING, Self

from abcplay.cli import reports
from abcplay.notation.book import Tune
from abcplay.setlist.messages import Messages, Report

if TYPE_CHECKING:
    from abcplay.cli.progress import Progress


class Printing(Messages):
    def __init__(self, is_quiet: bool, is_strict: bool = False) -> None:
        super().__init__()
        self.is_quiet, self._is_strict = is_quiet, is_strict
        self._colour, self._has_bar = reports.wants_colour(), not is_quiet and sys.stderr.isatty()
        self._progress: Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.end_progress()

    def say(self, tune: Tune | None, report: Report) -> None:
        found = report.diagnostics
        if self._is_strict:
            text = reports.in_full((d for d in found if d.severity != "note"), self._colour)
        elif self.is_quiet:
            text = reports.in_full((d for d in found if d.severity == "error"), self._colour)
        else:
            text = reports.in_brief(found, self._colour)
        for words in filter(None, (report.refusal, "" if self.is_quiet else report.advice)):
            text += reports.complaint(f"{reports.named(tune)}: {words}" if tune else words)
        self._progress.say(text) if self._progress else sys.stderr.write(text)

    def show(self, share: float, doing: str = "Writing") -> None:
        if self._has_bar:
            from abcplay.cli.progress import Progress

            self._progress = self._progress or Progress(doing)
            self._progress.show(share)

    def end_progress(self) -> None:
        if self._progress:
            self._progress.close()
        self._progress = None
