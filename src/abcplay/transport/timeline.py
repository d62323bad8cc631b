"""What is written at each moment of a performance: the tune, bar, tempo and notes."""

from bisect import bisect_right
from operator import attrgetter
from typing import Literal

from abcplay.notation.ast import Piece
from abcplay.performance.sequence import Clock, Role, Sequence, TempoChange, Track
from abcplay.score.measures import Visit


class Timeline:
    def __init__(self, sequence: Sequence) -> None:
        self.sequence = sequence
        self.clock = Clock(sequence)
        self.voices = [track for track in sequence.tracks if track.role == "voice"]
        pieces = dict.fromkeys(tune.piece for tune in sequence.tunes)
        self.set_pieces = list(pieces) if sequence.is_set else []
        self._has_echoes = any(visit.measure.is_echo for visit in sequence.bars)
        # A bar may be in pieces, and a pickup shares its number with the bar before.
        self.bars: list[Visit] = []
        for visit in sequence.bars:
            if visit.measure.length and not (self.bars and _continues(self.bars[-1], visit)):
                self.bars.append(visit)

    def bar_at(self, position: float) -> int:
        """An index into `bars`. The position is in seconds, like the sequencer's."""
        tick = self.clock.tick(position)
        return max(bisect_right(self.bars, tick, key=attrgetter("start")) - 1, 0)

    def start_of(self, bar: int) -> float:
        is_past_end = bar >= len(self.bars)
        return self.clock.seconds(self.sequence.length if is_past_end else self.bars[bar].start)

    def tune_at(self, tick: int) -> int:
        """An index into the sequence's `tunes`."""
        return max(bisect_right(self.sequence.tunes, tick, key=attrgetter("tick")) - 1, 0)

    def piece_at(self, tick: int) -> Piece:
        return self.sequence.tunes[self.tune_at(tick)].piece

    def turn_at(self, tick: int) -> Literal["listen", "your turn"] | None:
        """Whose turn it is, where there are echoes."""
        if not self._has_echoes:
            return None
        bars = self.sequence.bars
        visit = bars[max(bisect_right(bars, tick, key=attrgetter("start")) - 1, 0)]
        return "your turn" if visit.measure.is_echo else "listen"

    def tempo_at(self, tick: int) -> TempoChange:
        tempos = self.sequence.tempos
        return tempos[bisect_right(tempos, tick, key=attrgetter("tick")) - 1]

    def tracks_with_role(self, *roles: Role) -> list[int]:
        return [number for number, track in enumerate(self.sequence.tracks) if track.role in roles]

    def same_place(self, other: "Timeline", position: float) -> float:
        """Where this has what another version has at a position, in the nearest pass."""
        tick = other.clock.tick(position)
        bars = other.sequence.bars
        measure, start, turn = bars[max(bisect_right(bars, tick, key=attrgetter("start")) - 1, 0)]
        piece, written = (
            other.piece_at(tick),
            measure.written + min(tick - start, measure.length - 1),
        )
        found = [
            (abs(visit.turn - turn), visit.measure.is_echo != measure.is_echo, visit.start + offset)
            for visit in self.sequence.bars
            if 0 <= (offset := written - visit.measure.written) < visit.measure.length
            and self.piece_at(visit.start) is piece
        ]
        # A tick is too coarse to tell whether the note on it has been struck.
        rest = position - other.clock.seconds(tick)
        return self.clock.seconds(min(found)[2]) + rest if found else 0


def visit_at(voice: Track, tick: int) -> Visit | None:
    index = bisect_right(voice.visits, tick, key=attrgetter("start"))
    return voice.visits[max(index - 1, 0)] if voice.visits else None


def sounding_spans(visit: Visit, tick: int) -> list[tuple[int, int]]:
    """Where in the source the notes stand that a voice has at a tick."""
    return [
        (note.written.start, note.written.end)
        for note in visit.measure.notes
        if 0 <= tick - visit.start - note.offset < note.length
    ]


def _continues(bar: Visit, piece: Visit) -> bool:
    is_same_bar = piece.measure.number == bar.measure.number and piece.turn == bar.turn
    return (
        is_same_bar
        and piece.measure.phase > bar.measure.phase
        and piece.measure.is_echo == bar.measure.is_echo
    )
