"""Getting one tune ready, with what has to be said about it."""

from argparse import Namespace
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import options_from
from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.parser import parse_tune
from abcplay.performance.conductor import conduct
from abcplay.performance.sequence import Sequence


class Rehearsed(NamedTuple):
    piece: Piece
    sequence: Sequence | None  # `None` where it is not to be played
    diagnostics: tuple[Diagnostic, ...]
    refusal: str  # what to print, where no diagnostic gives the reason


class Rehearsal:
    def __init__(self, arguments: Namespace, live: bool = False) -> None:
        self._options = options_from(arguments)._replace(live=live)
        self._is_strict: bool = arguments.strict and not (arguments.check or arguments.list)
        self._is_quiet: bool = arguments.quiet
        self.colour = reports.wants_colour()

    def rehearse(self, tune: Tune) -> Rehearsed:
        piece = parse_tune(tune)
        try:
            sequence, diagnostics = conduct(piece, self._options)
        except AbcplayError as error:
            return Rehearsed(piece, None, piece.diagnostics, _refusal(piece, error))
        warnings = sum(diagnostic.severity == "warning" for diagnostic in diagnostics)
        if self._is_strict and warnings and sequence:
            reason = f"refused by --strict for {reports.counted(warnings, 'warning')}"
            return Rehearsed(piece, None, diagnostics, _refusal(piece, reason))
        return Rehearsed(piece, sequence, diagnostics, "")

    def report(self, rehearsed: Rehearsed) -> str:
        """What to put on standard error when the tune is played or written."""
        found = rehearsed.diagnostics
        if self._is_strict:
            text = reports.in_full((d for d in found if d.severity != "note"), self.colour)
        elif self._is_quiet:
            text = reports.in_full((d for d in found if d.severity == "error"), self.colour)
        else:
            text = reports.in_brief(found, self.colour)
        return text + rehearsed.refusal


def _refusal(piece: Piece, reason: object) -> str:
    line, _ = piece.source.locate(piece.start)
    title = f" ({piece.title[:60]})" if piece.title else ""
    return reports.complaint(f"{piece.source.name}:{line}{title}: {reason}")
