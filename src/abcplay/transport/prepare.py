"""Getting tunes ready to play or write, with what has to be said about each."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.parser import parse_tune
from abcplay.performance.options import Options
from abcplay.performance.perform import SetPlan, build_sequence, build_set, diagnose
from abcplay.performance.sequence import Sequence
from abcplay.score.score import Score, make_score
from abcplay.score.transposition import transposition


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


def score_of(tune: Tune | Piece, options: Options) -> Score:
    score = make_score(parse_tune(tune) if isinstance(tune, Tune) else tune, options.accidentals)
    if options.auto_chords:
        from abcplay.score.harmony.suggest import with_chords

        return with_chords(score)
    return score


def staff_of(score: Score, options: Options) -> tuple[bytes, str]:
    """The MusicXML, and any advice about its tablature."""
    from abcplay.engraving.tablature.line import musicxml_with_tab

    moved = transposition(score, options.transpose, options.tonic)
    return musicxml_with_tab(score, moved, options.tab)


def prepare(
    scores: list[Score],
    options: Options,
    is_set: bool,
    is_strict: bool,
    times: list[int] | None = None,
) -> tuple[Sequence | None, list[PreparedTune]]:
    """One tune, or a set without those that cannot be played, with each so many `times`."""
    plan = SetPlan(scores) if is_set else None
    options = options._replace(in_parts=False) if is_set else options  # its voices go by position
    counts = times if is_set and times else [options.times] * len(scores)
    prepared = [
        _checked(
            score, partial(build_sequence, score, _for_tune(score, options, n), plan), is_strict
        )
        for score, n in zip(scores, counts, strict=True)
    ]
    sequences = [tune.sequence for tune in prepared if tune.sequence]
    whole = build_set(sequences, options, plan) if plan and sequences else prepared[0].sequence
    return whole, prepared


def prepare_staff(score: Score, options: Options, is_strict: bool) -> PreparedTune:
    """The same checks, with no sequence."""
    return _checked(score, lambda: (None, diagnose(score, options)), is_strict)


def refusal(piece: Piece, reason: object) -> str:
    line, _ = piece.source.locate(piece.start)
    title = f" ({piece.title[:60]})" if piece.title else ""
    return f"{piece.source.name}:{line}{title}: {reason}"


def _for_tune(score: Score, options: Options, times: int) -> Options:
    """The voice in front may have been chosen in a tune that has more."""
    if options.front:
        from abcplay.score.choir import parts_of

        if options.front >= len(
            parts_of(score) if options.in_parts and score.voices else score.voices
        ):
            options = options._replace(front=None)
    return options._replace(times=times)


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
