"""What there is to say to a learner, in the same words for every client."""

from functools import lru_cache

from abcplay.score.transposition import transposition
from abcplay.transport.state import Listening, Playing, Report, State
from abcplay.transport.timeline import Timeline

_FIFTHS = "FCGDAEB"


def report_lines(report: Report) -> list[str]:
    first, *others = report.summary.lines
    speed = f" at {report.percent:.0f}%" if report.percent != 100 else ""
    return [f"Pass {report.number}{speed}: {first}", *others]


def awaited_note(state: State, playing: Playing, listening: Listening) -> str:
    """Its name, and with `--tab` its fingering."""
    if not (note := listening.awaited):
        return ""
    options, words = state.options, [pitch_name(pitch, playing) for pitch in note.pitches]
    if options.tab and options.tab != "names":
        tune = min(note.tune, len(playing.timeline.sequence.tunes) - 1)
        fingerings = _fingerings(
            playing.timeline, tune, options.transpose, options.tonic, options.tab
        )
        words += ["", fingerings.get(note.span[0], "")]
    return " ".join(words).rstrip()


def pitch_name(pitch: int, playing: Playing) -> str:
    """Spelled as is likeliest in the key: from three fifths below its tonic to eight above."""
    key = playing.bar.measure.key.fifths
    key = (key + 7 * playing.transpose + 5) % 12 - 5 if playing.transpose % 12 else key
    fifths = (7 * pitch - key + 3) % 12 + key - 3
    sharps, letter = divmod(fifths + 1, 7)
    return f"{_FIFTHS[letter]}{'#' * sharps}{'b' * -sharps}{(pitch - sharps) // 12 - 1}"


@lru_cache(maxsize=1)
def _fingerings(
    timeline: Timeline, tune: int, semitones: int, tonic: str | None, kind: str
) -> dict[int, str]:
    from abcplay.engraving.tablature.line import fingerings

    score = timeline.sequence.tunes[tune].score
    return fingerings(score, transposition(score, semitones, tonic), kind)
