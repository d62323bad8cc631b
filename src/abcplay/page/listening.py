"""What abcplay makes of a learner's playing, as the browser is told of it."""

from abcplay.page.wording import for_page
from abcplay.transport.learner.words import awaited_note, heard_instead, report_lines
from abcplay.transport.state import Listening, State

_LEVELS = 20  # that the meter can tell apart, so that a hum does not send a report each frame


def listening_of(state: State) -> dict[str, object] | None:
    if not (listening := state.listening):
        return None
    report = listening.reports[-1] if listening.reports else None
    kind = "Microphone" if listening.is_microphone else "MIDI input"
    return {
        "mode": listening.mode,
        "input": listening.input and f"{kind}: {listening.input}",
        "level": round(listening.level * _LEVELS) / _LEVELS,
        "advice": for_page(listening.advice),
        "asked": _asked(state, listening),
        "awaited": [listening.awaited.span[0]] if listening.awaited else [],
        "summary": [*map(for_page, report_lines(report))] if report else [],
        "worst": report.summary.worst_bars if report and listening.worst else "",
    }


def marks_of(state: State) -> list[tuple[int, str]]:
    if not (state.listening and state.piece):
        return []
    verdicts = state.listening.verdicts.get(state.piece, {})
    return [(offset, verdict) for offset, own in verdicts.items() for verdict in own]


def _asked(state: State, listening: Listening) -> str:
    if listening.mode == "identify":
        return listening.input and "Play or sing the tune"
    if state.playing and (state.playing.is_paused or state.playing.has_ended):
        return "Press Play when you are ready"
    if not (state.playing and listening.awaited):
        return ""
    note = f"Next: {awaited_note(state, state.playing, listening)}"
    return f"{note} {heard_instead(listening)}".rstrip()
