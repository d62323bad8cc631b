"""What there is to say to a learner, in the same words for every client."""

from functools import lru_cache

from abcplay.listening.notes import pitch_name
from abcplay.score.transposition import transposition
from abcplay.transport.state import Listening, Playing, Report, State
from abcplay.transport.timeline import Timeline


def report_lines(report: Report) -> list[str]:
    first, *others = report.summary.lines
    speed = f" at {report.percent:.0f}%" if report.percent != 100 else ""
    return [f"Pass {report.number}{speed}: {first}", *others]


def awaited_note(state: State, playing: Playing, listening: Listening) -> str:
    """Its name, and with `--tab` its fingering."""
    if not (note := listening.awaited):
        return ""
    options, words = state.options, [pitch_name(pitch, note.fifths) for pitch in note.pitches]
    if options.tab and options.tab != "names":
        tune = min(note.tune, len(playing.timeline.sequence.tunes) - 1)
        fingerings = _fingerings(
            playing.timeline, tune, options.transpose, options.tonic, options.tab
        )
        words += ["", fingerings.get(note.span[0], "")]
    return " ".join(words).rstrip()


def heard_instead(listening: Listening) -> str:
    note, heard = listening.awaited, listening.heard
    return f"(heard {pitch_name(heard, note.fifths)})" if note and heard is not None else ""


@lru_cache(maxsize=1)
def _fingerings(
    timeline: Timeline, tune: int, semitones: int, tonic: str | None, kind: str
) -> dict[int, str]:
    from abcplay.engraving.tablature.line import fingerings

    score = timeline.sequence.tunes[tune].score
    return fingerings(score, transposition(score, semitones, tonic), kind)
