"""The transport's state, as the browser is told of it."""

from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic, excerpt, offset_of
from abcplay.page.places import places_of
from abcplay.transport.state import Playing

_AHEAD = 2.0  # seconds of music that the page keeps in view


def music_state(playing: Playing) -> dict[str, object]:
    timeline, tick, loop = playing.timeline, playing.tick, playing.loop
    places, tune = places_of(timeline), timeline.tune_at(tick)
    ahead = timeline.clock.tick(playing.position + _AHEAD * playing.rate)
    if loop and ahead >= loop[1]:
        ahead = loop[0]
    marked = loop
    if not loop and playing.mark is not None:
        marked = timeline.bars[playing.mark].start, timeline.bars[playing.mark].start + 1
    return {
        "playing": places.sounding(tick),
        "sung": places.sung(tick),
        "ahead": places.sounding(ahead)[:1] if timeline.tune_at(ahead) == tune else [],
        "bar": None if playing.is_counting_in else playing.bar.measure.number,
        "pass": playing.bar.turn + 1,
        "turn": timeline.turn_at(tick),
        "paused": playing.is_paused,
        "ended": playing.has_ended,
        "looping": loop is not None,
        "loopBars": places.bar_offsets(*marked, timeline.sequence.tunes[tune].tick)
        if marked
        else [],
        "voices": [{"name": v.name, "muted": playing.is_muted(v)} for v in timeline.voices],
        "backing": playing.is_backing_on,
    }


def problems_in(
    piece: Piece, diagnostics: list[Diagnostic], with_notes: bool
) -> list[dict[str, object]]:
    return [
        {
            "offset": offset_of(found),
            "severity": found.severity,
            "line": found.line,
            "message": found.message,
            "help": found.help,
            "excerpt": [before[-40:], within[:80], after[:40]],
        }
        for found in diagnostics
        if found.file == piece.source.name and (with_notes or found.severity != "note")
        for before, within, after in [excerpt(found)]
    ]
