"""What is written at each moment of a performance: the tune, bar, tempo, phrase and notes."""

from bisect import bisect_right
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

from abcplay.notation.ast import Piece
from abcplay.performance.sequence import Clock, Role, Sequence, TempoChange, Track
from abcplay.score.measures import Visit


class Phrase(NamedTuple):
    """What is played for a learner to echo. Their turn runs from `end` to `echo_end`."""

    start: int
    end: int
    echo_end: int
    delay: int  # from a note to its echo


class Timeline:
    def __init__(self, sequence: Sequence) -> None:
        self.sequence = sequence
        self.clock = Clock(sequence)
        self.voices = [track for track in sequence.tracks if track.role == "voice"]
        self.pieces = list(dict.fromkeys(tune.piece for tune in sequence.tunes))
        self.set_pieces = self.pieces if sequence.is_set else []
        self.visits = sequence.sounding_bars()
        # A bar may be in pieces, and a pickup shares its number with the bar before.
        self.bars: list[Visit] = []
        for visit in self.visits:
            if not (self.bars and _continues(self.bars[-1], visit)):
                self.bars.append(visit)

    def bar_at(self, position: float) -> int:
        """An index into `bars`. The position is in seconds, like the sequencer's."""
        return self.bar_at_tick(self.clock.tick(position))

    def bar_at_tick(self, tick: int) -> int:
        return max(bisect_right(self.bars, tick, key=attrgetter("start")) - 1, 0)

    def start_of(self, bar: int) -> float:
        is_past_end = bar >= len(self.bars)
        return self.clock.seconds(self.sequence.length if is_past_end else self.bars[bar].start)

    def visit_at(self, tick: float) -> Visit:
        return self.visits[max(bisect_right(self.visits, tick, key=attrgetter("start")) - 1, 0)]

    def tune_at(self, tick: int) -> int:
        """An index into the sequence's `tunes`, where each pass has its own."""
        return max(bisect_right(self.sequence.tunes, tick, key=attrgetter("tick")) - 1, 0)

    def pass_at(self, tick: int) -> int:
        return self.tune_at(tick) // len(self.pieces)

    def has_begun(self, position: float) -> bool:
        return position > self.start_of(0)

    def piece_at(self, tick: int) -> Piece:
        return self.sequence.tunes[self.tune_at(tick)].piece

    def tempo_at(self, tick: int) -> TempoChange:
        tempos = self.sequence.tempos
        return tempos[bisect_right(tempos, tick, key=attrgetter("tick")) - 1]

    def phrase_at(self, tick: int) -> Phrase | None:
        index = bisect_right(self._phrases, tick, key=attrgetter("start"))
        return self._phrases[max(index - 1, 0)] if self._phrases else None

    def turn_at(self, tick: int) -> Literal["listen", "your turn"] | None:
        """Whose turn it is, where there are echoes."""
        phrase = self.phrase_at(tick)
        return ("listen" if tick < phrase.end else "your turn") if phrase else None

    def in_whole_phrases(self, first: int, last: int) -> tuple[int, int]:
        """With echoes, a loop of bars is of use only with the learner's turns in it."""
        opening, closing = (self.phrase_at(self.bars[bar].start) for bar in (first, last))
        if not (opening and closing):
            return first, last
        return self.bar_at_tick(opening.start), self.bar_at_tick(closing.echo_end - 1)

    def tracks_with_role(self, *roles: Role) -> list[int]:
        return [number for number, track in enumerate(self.sequence.tracks) if track.role in roles]

    @cached_property
    def _phrases(self) -> list[Phrase]:
        turns = [[*run] for _, run in groupby(self.visits, key=attrgetter("measure.is_echo"))]
        ends = [*(turn[0].start for turn in turns[2::2]), self.sequence.length]
        return [
            Phrase(call[0].start, echo[0].start, end, _origin(echo[-1]) - _origin(call[-1]))
            for call, echo, end in zip(turns[::2], turns[1::2], ends, strict=False)
        ]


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


def _origin(visit: Visit) -> int:
    return visit.start - visit.measure.written


def number_of(bar: Visit) -> float:
    """A pickup within the tune shares its number with the bar before, so it counts a half more."""
    measure = bar.measure
    return measure.number + 0.5 if measure.number and measure.phase else measure.number


def _continues(bar: Visit, piece: Visit) -> bool:
    is_same_bar = piece.measure.number == bar.measure.number and piece.turn == bar.turn
    return (
        is_same_bar
        and piece.measure.phase > bar.measure.phase
        and piece.measure.is_echo == bar.measure.is_echo
    )
