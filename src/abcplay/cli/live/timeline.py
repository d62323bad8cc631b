"""What is written at each moment of a performance: the bar, the tempo, the notes and the words."""

from bisect import bisect_right
from operator import attrgetter
from typing import Literal, NamedTuple

from abcplay.cli.reports import width
from abcplay.performance.sequence import Clock, Sequence, TempoChange, Track
from abcplay.score.measures import Visit


class Lyric(NamedTuple):
    """A line of words, with the tick at which each syllable is sung."""

    ticks: list[int]
    syllables: list[str]  # one that ends a word has a space after it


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


def lyric_lines(voice: Track, columns: int = 76) -> list[Lyric]:
    lines: list[Lyric] = []
    written_line = None
    sung: set[int] = set()
    for tick, syllable in voice.lyrics():
        if syllable.line != written_line or id(syllable) in sung:
            lines.append(Lyric([], []))
            written_line, sung = syllable.line, set()
        sung.add(id(syllable))
        lines[-1].ticks.append(tick)
        lines[-1].syllables.append(syllable.spaced)
    return [piece for line in lines for piece in _shortened(line, columns)]


def _shortened(line: Lyric, columns: int) -> list[Lyric]:
    """Halve a long line until it fits, after a word and if possible after punctuation."""
    ticks, syllables = line
    if len(syllables) < 2 or width("".join(syllables)) <= columns:
        return [line]

    def merit(cut: int) -> tuple[bool, bool, float]:
        before = syllables[cut - 1]
        return before[-1] == " ", not before.rstrip()[-1].isalnum(), -abs(cut - len(ticks) / 2)

    third = max(len(ticks) // 3, 1)
    cut = max(range(third, len(ticks) - third + 1), key=merit)
    first, second = Lyric(ticks[:cut], syllables[:cut]), Lyric(ticks[cut:], syllables[cut:])
    return _shortened(first, columns) + _shortened(second, columns)


def _continues(bar: Visit, piece: Visit) -> bool:
    is_same_bar = piece.measure.number == bar.measure.number and piece.turn == bar.turn
    return (
        is_same_bar
        and piece.measure.phase > bar.measure.phase
        and piece.measure.is_echo == bar.measure.is_echo
    )
