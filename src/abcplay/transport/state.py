"""How things stand at a moment. A state never changes, so any thread may read it."""

from collections.abc import Sequence
from typing import NamedTuple

from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.options import Options
from abcplay.performance.sequence import BACKING, Track
from abcplay.score.measures import Visit
from abcplay.transport.timeline import Timeline


class Playing(NamedTuple):
    timeline: Timeline
    position: float  # what is heard, in seconds of the timeline
    tick: int
    length: float
    laps: int  # of a loop
    rate: float  # seconds of the timeline in a real one
    transpose: int  # semitones from what is written
    is_paused: bool
    has_ended: bool
    loop: tuple[int, int] | None  # ticks
    mark: int | None  # the bar where a loop is to start
    muted: frozenset[int]  # tracks

    @property
    def bar(self) -> Visit:
        return self.timeline.bars[self.timeline.bar_at(self.position)]

    @property
    def is_counting_in(self) -> bool:
        return self.position < self.timeline.start_of(0)

    @property
    def is_backing_on(self) -> bool | None:
        """`None` where there is no backing."""
        backing = self.timeline.tracks_with_role(*BACKING)
        return not self.muted.issuperset(backing) if backing else None

    def is_muted(self, voice: Track) -> bool:
        return self.timeline.sequence.tracks.index(voice) in self.muted


class State(NamedTuple):
    options: Options
    tunes: Sequence[Tune] = ()
    number: int = 0  # of the tune, from 0. In a set it counts in the timeline's `set_pieces`.
    piece: Piece | None = None  # the last one stays when there is no tune
    diagnostics: tuple[Diagnostic, ...] = ()
    refusal: str = ""  # why the tune cannot be played, where no diagnostic says
    output: str = ""
    playing: Playing | None = None
    notice: tuple[int, str] = 0, ""  # numbered, so that the same words can be said twice

    def voices_by_interest(self) -> list[Track]:
        """Singers either solo their own part or mute it, so that one comes first."""
        playing, has_soloists = self.playing, bool(self.options.solo)
        return (
            sorted(playing.timeline.voices, key=lambda v: playing.is_muted(v) == has_soloists)
            if playing
            else []
        )
