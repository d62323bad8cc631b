"""What the page shows at a moment. It is read from the same controls as the terminal view."""

from functools import lru_cache

from abcplay.cli.live.now_playing import NowPlaying
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic, excerpt, offset_of
from abcplay.page.places import Places
from abcplay.performance.sequence import BACKING

_AHEAD = 2.0  # seconds of music that the page keeps in view


class Follower:
    """The state of one performance. It only reads, so any thread may ask."""

    def __init__(self, playing: NowPlaying) -> None:
        self.playing = playing
        self.places = Places(playing.controls.timeline)
        self._bar_offsets = lru_cache(maxsize=4)(self.places.bar_offsets)

    def tick(self) -> int:
        controls = self.playing.controls
        return controls.timeline.clock.tick(controls.sequencer.heard()[0])

    def loop(self) -> tuple[int, int] | None:
        controls = self.playing.controls
        loop, tick = controls.sequencer.loop, controls.timeline.clock.tick
        return (tick(loop[0]), tick(loop[1])) if loop else None

    def state(self, tick: int) -> dict[str, object]:
        playing, places, controls = self.playing, self.places, self.playing.controls
        timeline, sequencer, adjustments = (
            controls.timeline,
            controls.sequencer,
            controls.adjustments,
        )
        position = timeline.clock.seconds(tick)
        bar, loop = timeline.bars[timeline.bar_at(position)], self.loop()
        ahead = timeline.clock.tick(position + _AHEAD * sequencer.speed)
        if loop and ahead >= loop[1]:
            ahead = loop[0]
        tune_start = timeline.sequence.tunes[timeline.tune_at(tick)].tick
        marked = loop
        if not loop and controls.mark is not None:
            marked = timeline.bars[controls.mark].start, timeline.bars[controls.mark].start + 1
        backing = controls.tracks_with_role(*BACKING)
        return {
            "playing": places.sounding(tick),
            "sung": places.sung(tick),
            "ahead": places.sounding(ahead)[:1]
            if timeline.tune_at(ahead) == timeline.tune_at(tick)
            else [],
            "bar": bar.measure.number if position >= timeline.start_of(0) else None,
            "pass": bar.turn + 1,
            "turn": timeline.turn_at(tick),
            "paused": sequencer.paused,
            "ended": sequencer.has_ended,
            "looping": loop is not None,
            "loopBars": self._bar_offsets(*marked, tune_start) if marked else [],
            "speed": round(adjustments.speed),
            "metronome": adjustments.metronome,
            "voices": [{"name": v.name, "muted": playing.is_muted(v)} for v in timeline.voices],
            "backing": not sequencer.muted.issuperset(backing) if backing else None,
            "output": playing.output,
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
