"""What there is to say to a learner, in the same words for every client."""

from functools import lru_cache

from abcplay.listening.notes import pitch_name
from abcplay.performance.timeline import Timeline
from abcplay.setlist.preparing import transposition_of
from abcplay.setlist.settings import Settings
from abcplay.transport.state import Listening, Playing, Report, State


def report_lines(report: Report) -> list[str]:
    first, *others = report.summary.lines
    speed = f" at {report.percent:.0f}%" if report.percent != 100 else ""
    return [f"Pass {report.number}{speed}: {first}", *others]


def awaited_note(state: State, playing: Playing, listening: Listening) -> str:
    """Its name, and with `--tab` its fingering."""
    if not (note := listening.awaited):
        return ""
    settings, words = state.settings, [pitch_name(pitch, note.fifths) for pitch in note.pitches]
    if (tab := settings.look.tab) and tab != "names":
        tune = min(note.tune, len(playing.timeline.sequence.tunes) - 1)
        fingerings = _fingerings(playing.timeline, tune, settings, tab)
        words += ["", fingerings.get(note.span[0], "")]
    return " ".join(words).rstrip()


def heard_instead(listening: Listening) -> str:
    note, heard = listening.awaited, listening.heard
    return f"(heard {pitch_name(heard, note.fifths)})" if note and heard is not None else ""


@lru_cache(maxsize=1)
def _fingerings(timeline: Timeline, tune: int, settings: Settings, kind: str) -> dict[int, str]:
    from abcplay.engraving.tablature.line import fingerings

    score = timeline.sequence.tunes[tune].score
    return fingerings(score, transposition_of(score, settings), kind)
