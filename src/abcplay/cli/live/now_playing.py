"""The tune that is playing, as the views see it."""

from typing import NamedTuple

from abcplay.cli.live.controls import Controls
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.sequence import Track


class NowPlaying(NamedTuple):
    """All that there is to display."""

    diagnostics: list[Diagnostic]
    controls: Controls
    output: str
    place: str  # in the list of tunes
    has_soloists: bool
    address: str  # of the page, if there is one

    def piece_at(self, tick: int) -> Piece:
        timeline = self.controls.timeline
        return timeline.sequence.tunes[timeline.tune_at(tick)].piece

    def place_at(self, tick: int) -> str:
        timeline = self.controls.timeline
        if not timeline.sequence.is_set:
            return self.place
        pieces = timeline.set_pieces
        return f"set: tune {pieces.index(self.piece_at(tick)) + 1} of {len(pieces)}"

    def is_muted(self, voice: Track) -> bool:
        return self.controls.timeline.sequence.tracks.index(voice) in self.controls.sequencer.muted

    def voices_by_interest(self) -> list[Track]:
        """Singers either solo their own part or mute it, so that one comes first."""
        voices = self.controls.timeline.voices
        return sorted(voices, key=lambda voice: self.is_muted(voice) == self.has_soloists)
