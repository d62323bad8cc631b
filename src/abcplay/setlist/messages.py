"""What has to be said while tunes are chosen, prepared and written."""

from dataclasses import replace
from typing import Any

from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.records import NamedTuple


class Report(NamedTuple):
    """Its words name neither the tune nor its file, since each client does that in its own way."""

    diagnostics: tuple[Diagnostic, ...] = ()
    refusal: str = ""  # why something is left out, where no diagnostic gives the reason
    advice: str = ""

    @property
    def is_usable(self) -> bool:
        return not self.refusal and all(found.severity != "error" for found in self.diagnostics)

    @property
    def reason(self) -> str:
        """Why it is not usable."""
        errors = (found.message for found in self.diagnostics if found.severity == "error")
        return self.refusal or next(errors, "")

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker must not send the book back with each tune. `Messages` puts it in again."""
        return Report, (_with_source(self.diagnostics, None), *self[1:])


class Messages:
    """It keeps them. The terminal has a kind that prints them at once."""

    def __init__(self) -> None:
        self.is_complete = True  # until something is left out
        self.said: list[tuple[Tune | None, Report]] = []

    def report(self, tune: Tune | None, report: Report) -> None:
        if not any(report):
            return
        if tune and report.diagnostics and report.diagnostics[0]._source is None:
            report = report._replace(diagnostics=_with_source(report.diagnostics, tune.book.source))
        self.is_complete &= report.is_usable
        self.say(tune, report)

    def refuse(self, reason: object, tune: Tune | None = None) -> None:
        self.report(tune, Report(refusal=str(reason)))

    def advise(self, advice: str, tune: Tune | None = None) -> None:
        self.report(tune, Report(advice=advice))

    def say(self, tune: Tune | None, report: Report) -> None:
        self.said.append((tune, report))

    def show(self, share: float, doing: str = "Writing") -> None:
        """How much of a long piece of work is done."""


def _with_source(diagnostics: tuple[Diagnostic, ...], source: Any) -> tuple[Diagnostic, ...]:
    return tuple(replace(found, _source=source) for found in diagnostics)
