"""Getting tunes ready to play or write. The arrangement is applied here, for every output."""

from typing import TYPE_CHECKING

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.parser import parse_tune
from abcplay.performance.options import Options
from abcplay.performance.perform import build_sequence, build_set, diagnose
from abcplay.performance.sequence import Sequence
from abcplay.records import NamedTuple
from abcplay.score.score import Score, make_score
from abcplay.score.transposition import Transposition, transposition
from abcplay.setlist.messages import Report
from abcplay.setlist.setlist import Item, TuneSet, tunes_in
from abcplay.setlist.settings import FIT, Arrangement, Settings

if TYPE_CHECKING:
    from abcplay.engraving.chart.build import Chart
    from abcplay.performance.practice.sets import SetPlan


class PreparedTune(NamedTuple):
    score: Score
    sequence: Sequence | None  # `None` where it is not to be played
    report: Report


def score_of(tune: Tune | Piece, settings: Settings) -> Score:
    piece = parse_tune(tune) if isinstance(tune, Tune) else tune
    score = make_score(piece, settings.arrangement.accidentals)
    if settings.arrangement.auto_chords:
        from abcplay.score.harmony.suggest import with_chords

        return with_chords(score)
    return score


def transposition_of(score: Score, settings: Settings) -> Transposition:
    _, _, tonic, semitones = arrangement_of(score, settings)
    return transposition(score, semitones, tonic)


def arrangement_of(score: Score, settings: Settings) -> Arrangement:
    """With the key that fits the instrument worked out for this tune."""
    arrangement = settings.arrangement
    if arrangement.tonic != FIT:
        return arrangement
    from abcplay.engraving.tablature.fit import fitting_move

    move = fitting_move(score, settings.look.tab)
    return arrangement._replace(tonic=None, transpose=arrangement.transpose + move)


def staff_of(score: Score, settings: Settings) -> tuple[bytes, str]:
    """The MusicXML, and any advice about its tablature or its key."""
    from abcplay.engraving.tablature.line import musicxml_with_tab

    moved = transposition_of(score, settings)
    musicxml, advice = musicxml_with_tab(score, moved, settings.look.tab)
    if moved.semitones:
        from abcplay.score.rewriting.left_alone import placed_chords

        advice = "\n".join(filter(None, (advice, placed_chords(score))))
    return musicxml, advice


def chart_of(score: Score, settings: Settings) -> "Chart":
    from abcplay.engraving.chart.build import make_chart

    if chart := make_chart(score, transposition_of(score, settings)):
        return chart
    hint = "" if settings.arrangement.auto_chords else "; `auto_chords=True` suggests some"
    raise AbcplayError(f"it has no chords{hint}")


def prepare(
    item: Item, settings: Settings, scores: list[Score] | None = None
) -> tuple[Sequence | None, list[PreparedTune]]:
    """A tune, or a set without those that cannot be played. The scores may be known already."""
    scores = scores or [score_of(tune, settings) for tune in tunes_in([item])]
    if not isinstance(item, TuneSet):
        tune = _prepared(scores[0], settings)
        return tune.sequence, [tune]
    from abcplay.performance.practice.sets import SetPlan

    plan = SetPlan(scores, settings.practice.live)
    prepared = [
        _prepared(score, settings.changed(times=entry.times or 1), plan)
        for score, entry in zip(scores, item.entries, strict=True)
    ]
    sequences = [tune.sequence for tune in prepared if tune.sequence]
    whole = build_set(sequences, options_for(scores[0], settings), plan) if sequences else None
    return whole, prepared


def check(score: Score, settings: Settings) -> Report:
    """The same checks, for an output that needs no sequence."""
    try:
        return _report(diagnose(score, options_for(score, settings)), settings)
    except AbcplayError as error:
        return Report(score.piece.diagnostics, str(error))


def _prepared(score: Score, settings: Settings, plan: "SetPlan | None" = None) -> PreparedTune:
    try:
        sequence, diagnostics = build_sequence(score, options_for(score, settings), plan)
    except AbcplayError as error:
        return PreparedTune(score, None, Report(score.piece.diagnostics, str(error)))
    report = _report(diagnostics, settings)
    return PreparedTune(score, None if report.refusal else sequence, report)


def options_for(score: Score, settings: Settings) -> Options:
    moved = transposition_of(score, settings)
    return Options(moved, settings.playing, settings.mix, settings.passage, settings.practice)


def _report(diagnostics: tuple[Diagnostic, ...], settings: Settings) -> Report:
    report = Report(diagnostics)
    if settings.proofreading.strict and report.is_usable:
        count = sum(found.severity == "warning" for found in diagnostics)
        reason = f"refused by `strict=True` for {count:,} warning{'s' * (count > 1)}"
        return Report(diagnostics, reason if count else "")
    return report
