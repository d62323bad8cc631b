"""The lines of the live view that are for a learner."""

from abcplay.cli.live.source_view import Sign
from abcplay.listening.marking.marks import SIGNS
from abcplay.notation.source.escapes import printable
from abcplay.transport.learner.words import awaited_note, pitch_name, report_lines
from abcplay.transport.state import Listening, Playing, State

_METER = 10  # cells
_REPORT_LINES = 3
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


def lines(state: State, playing: Playing, listening: Listening) -> list[tuple[str, str]]:
    """Each with its style. There are always as many, so that the notes do not jump about."""
    shown = [(_input(listening), "bold red"), (listening.advice, "yellow")]
    if listening.mode == "wait":
        note, heard = awaited_note(state, playing, listening), listening.heard
        instead = "" if heard is None else f"   (heard {pitch_name(heard, playing)})"
        return [*shown, (f"next: {note}{instead}" if note else "", "bold")]
    if listening.mode == "identify":
        return [*shown, ("play or sing the tune", "bold")]
    said = report_lines(listening.reports[-1]) if listening.reports else [""]
    if listening.worst:
        said[1] += f" w loops {listening.reports[-1].summary.worst_bars}."
    legend = "  ".join(f"{sign} {verdict}" for verdict, sign in SIGNS.items())
    said = [*said[: _REPORT_LINES - 1], " ".join(said[_REPORT_LINES - 1 :]), ""][:_REPORT_LINES]
    return [(legend, "dim"), *shown, *((line, "bold") for line in said)]


def _input(listening: Listening) -> str:
    if not listening.input:
        return "opening the input"
    lit = round(_METER * listening.level)
    kind = "microphone" if listening.is_microphone else "MIDI input"
    return f"{kind} open [{'#' * lit:-<{_METER}}] {printable(listening.input)}"
