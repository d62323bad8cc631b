"""Getting a tune ready, with what has to be said about it."""

from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.parser import parse_tune
from abcplay.performance.options import Options
from abcplay.performance.perform import SetPlan, build_sequence, build_set
from abcplay.performance.sequence import Sequence


class PreparedTune(NamedTuple):
    piece: Piece
    sequence: Sequence | None  # `None` where it is not to be played
    diagnostics: tuple[Diagnostic, ...]
    refusal: str  # what to print, where no diagnostic gives the reason


class Preparer:
    def __init__(self, arguments: Arguments, live: bool = False) -> None:
        self._options = arguments.options._replace(live=live)
        self._is_strict = arguments.strict and arguments.command not in ("check", "list")
        self._is_set = arguments.is_set
        self._is_quiet = arguments.quiet
        self.colour = reports.wants_colour()

    def prepare(self, tune: Tune) -> PreparedTune:
        return self._perform(parse_tune(tune), self._options, None)

    def prepare_together(
        self, tunes: list[Tune], front: int | None = None
    ) -> tuple[Sequence | None, list[PreparedTune]]:
        """One tune, perhaps with a voice in front, or a set without those that cannot be played."""
        if not self._is_set:
            options = self._options if front is None else self._options._replace(front=front)
            alone = self._perform(parse_tune(tunes[0]), options, None)
            return alone.sequence, [alone]
        pieces = [parse_tune(tune) for tune in tunes]
        plan = SetPlan(pieces)
        prepared = [self._perform(piece, self._options, plan) for piece in pieces]
        sequences = [tune.sequence for tune in prepared if tune.sequence]
        return build_set(sequences, self._options, plan) if sequences else None, prepared

    def _perform(self, piece: Piece, options: Options, plan: SetPlan | None) -> PreparedTune:
        try:
            sequence, diagnostics = build_sequence(piece, options, plan)
        except AbcplayError as error:
            return PreparedTune(piece, None, piece.diagnostics, refusal(piece, error))
        warnings = sum(diagnostic.severity == "warning" for diagnostic in diagnostics)
        if self._is_strict and warnings and sequence:
            reason = f"refused by --strict for {reports.counted(warnings, 'warning')}"
            return PreparedTune(piece, None, diagnostics, refusal(piece, reason))
        return PreparedTune(piece, sequence, diagnostics, "")

    def report(self, prepared: PreparedTune) -> str:
        """What to put on standard error when the tune is played or written."""
        found = prepared.diagnostics
        if self._is_strict:
            text = reports.in_full((d for d in found if d.severity != "note"), self.colour)
        elif self._is_quiet:
            text = reports.in_full((d for d in found if d.severity == "error"), self.colour)
        else:
            text = reports.in_brief(found, self.colour)
        return text + prepared.refusal


def refusal(piece: Piece, reason: object) -> str:
    line, _ = piece.source.locate(piece.start)
    title = f" ({piece.title[:60]})" if piece.title else ""
    return reports.complaint(f"{piece.source.name}:{line}{title}: {reason}")
