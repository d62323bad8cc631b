"""The lines of the live view that are for a learner."""

from textwrap import wrap

from abcplay.cli.live.source_view import Sign
from abcplay.listening.marking.marks import SIGNS
from abcplay.notation.source.escapes import printable
from abcplay.transport.learner.words import awaited_note, heard_instead, report_lines
from abcplay.transport.state import Listening, Playing, State

_METER = 10  # cells
_ROOM = 3  # rows
_STYLES = {"right": "green", "unclear": "dim"}


def signs(state: State, listening: Listening) -> list[Sign]:
    """To go under the notes."""
    if listening.awaited:
        return [Sign(listening.awaited.span[0], "^", "bold green")]
    verdicts = listening.verdicts.get(state.piece, {}) if state.piece else {}
    placed = [(at + n, verdict) for at, own in verdicts.items() for n, verdict in enumerate(own)]
    placed.sort(
        key=lambda each: (each[1] != "right", each[1] != "extra")
    )  # so that a mistake shows
    return [Sign(at, SIGNS[verdict], _STYLES.get(verdict, "bold red")) for at, verdict in placed]


def lines(
    state: State, playing: Playing, listening: Listening, width: int
) -> list[tuple[str, str]]:
    """Each with its style. Blank ones keep room for more, so that the notes do not jump about."""
    legend, said = [], ["play or sing the tune"]
    if listening.mode == "wait":
        note = awaited_note(state, playing, listening)
        said = [f"next: {note}   {heard_instead(listening)}"] if note else []
    elif listening.mode == "listen":
        legend = [("  ".join(f"{sign} {verdict}" for verdict, sign in SIGNS.items()), "dim")]
        said = report_lines(listening.reports[-1]) if listening.reports else []
        if listening.worst:
            said[1] += f" w loops {listening.reports[-1].summary.worst_bars}."
    words = [*((line, "bold") for line in said), (printable(listening.advice), "yellow")]
    rows = [(row, style) for line, style in words for row in wrap(line, width)]
    return [*legend, (_input(listening), "bold red"), *rows, *[("", "")] * (_ROOM - len(rows))]


def _input(listening: Listening) -> str:
    if not listening.input:
        return "opening the input"
    lit = round(_METER * listening.level)
    kind = "microphone" if listening.is_microphone else "MIDI input"
    return f"{kind} open [{'#' * lit:-<{_METER}}] {printable(listening.input)}"
