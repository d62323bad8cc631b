"""Getting tunes ready to play or write, with what has to be said about each."""

from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.options import Options
from abcplay.performance.perform import SetPlan, build_sequence, build_set
from abcplay.performance.sequence import Sequence


class PreparedTune(NamedTuple):
    piece: Piece
    sequence: Sequence | None  # `None` where it is not to be played
    diagnostics: tuple[Diagnostic, ...]
    refusal: str  # why not, where no diagnostic gives the reason


def prepare(
    pieces: list[Piece], options: Options, is_set: bool, is_strict: bool
) -> tuple[Sequence | None, list[PreparedTune]]:
    """One tune, or a set without those that cannot be played."""
    plan = SetPlan(pieces) if is_set else None
    prepared = [_perform(piece, options, plan, is_strict) for piece in pieces]
    sequences = [tune.sequence for tune in prepared if tune.sequence]
    return build_set(sequences, options, plan) if plan and sequences else prepared[
        0
    ].sequence, prepared


def refusal(piece: Piece, reason: object) -> str:
    line, _ = piece.source.locate(piece.start)
    title = f" ({piece.title[:60]})" if piece.title else ""
    return f"{piece.source.name}:{line}{title}: {reason}"


def _perform(piece: Piece, options: Options, plan: SetPlan | None, is_strict: bool) -> PreparedTune:
    try:
        sequence, diagnostics = build_sequence(piece, options, plan)
    except AbcplayError as error:
        return PreparedTune(piece, None, piece.diagnostics, refusal(piece, error))
    warnings = sum(diagnostic.severity == "warning" for diagnostic in diagnostics)
    if is_strict and warnings and sequence:
        reason = f"refused by --strict for {warnings:,} warning{'s' * (warnings > 1)}"
        return PreparedTune(piece, None, diagnostics, refusal(piece, reason))
    return PreparedTune(piece, sequence, diagnostics, "")
