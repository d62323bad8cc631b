"""Getting tunes ready to play or write, with what has to be said about each."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.options import Options
from abcplay.performance.perform import SetPlan, build_sequence, build_set, diagnose
from abcplay.performance.sequence import Sequence
from abcplay.score.score import Score


class PreparedTune(NamedTuple):
    score: Score
    sequence: Sequence | None  # `None` where it is not to be played
    diagnostics: tuple[Diagnostic, ...]
    refusal: str = ""  # why not, where no diagnostic gives the reason

    @property
    def piece(self) -> Piece:
        return self.score.piece

    @property
    def is_usable(self) -> bool:
        return not self.refusal and all(found.severity != "error" for found in self.diagnostics)


def prepare(
    scores: list[Score], options: Options, is_set: bool, is_strict: bool
) -> tuple[Sequence | None, list[PreparedTune]]:
    """One tune, or a set without those that cannot be played."""
    plan = SetPlan(scores) if is_set else None
    prepared = [_checked(s, partial(build_sequence, s, options, plan), is_strict) for s in scores]
    sequences = [tune.sequence for tune in prepared if tune.sequence]
    return build_set(sequences, options, plan) if plan and sequences else prepared[
        0
    ].sequence, prepared


def prepare_staff(score: Score, options: Options, is_strict: bool) -> PreparedTune:
    """The same checks, with no sequence."""
    return _checked(score, lambda: (None, diagnose(score, options)), is_strict)


def refusal(piece: Piece, reason: object) -> str:
    line, _ = piece.source.locate(piece.start)
    title = f" ({piece.title[:60]})" if piece.title else ""
    return f"{piece.source.name}:{line}{title}: {reason}"


def _checked(
    score: Score,
    build: Callable[[], tuple[Sequence | None, tuple[Diagnostic, ...]]],
    is_strict: bool,
) -> PreparedTune:
    try:
        tune = PreparedTune(score, *build())
    except AbcplayError as error:
        return PreparedTune(score, None, score.piece.diagnostics, refusal(score.piece, error))
    warnings = sum(diagnostic.severity == "warning" for diagnostic in tune.diagnostics)
    if is_strict and warnings and tune.is_usable:
        reason = f"refused by --strict for {warnings:,} warning{'s' * (warnings > 1)}"
        return tune._replace(sequence=None, refusal=refusal(score.piece, reason))
    return tune
