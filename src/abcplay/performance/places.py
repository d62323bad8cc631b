"""Between notes on the staff, known by their source offsets, and moments of the performance."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from operator import itemgetter

from abcplay.notation.ast import Piece
from abcplay.performance.sequence import Track
from abcplay.performance.timeline import Timeline, sounding_spans, visit_at
from abcplay.score.measures import Measure, Visit
from abcplay.score.score import Score


class Places:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self.bar_offsets = lru_cache(maxsize=4)(self._bar_offsets)
        self.notes_between = lru_cache(maxsize=4)(self._notes_between)

    def sounding(self, tick: int) -> list[int]:
        visits = filter(None, (visit_at(voice, tick) for voice in self._timeline.voices))
        return [start for visit in visits for start, _ in sounding_spans(visit, tick)]

    def sung(self, tick: int) -> list[tuple[int, int]]:
        """For each voice, the note whose syllable is being sung, and its verse from 1."""
        found = []
        for voice, syllables in self.syllables.items():
            index = bisect_right(syllables, tick, key=itemgetter(0)) - 1
            visit = visit_at(voice, tick)
            # A syllable is held through the notes after it, but not through a rest or a long gap.
            if index >= 0 and visit and sounding_spans(visit, tick):
                sung_at, offset, verse = syllables[index]
                found += [(offset, verse)] if tick - sung_at < 2 * visit.measure.full else []
        return found

    def last_struck(self, tick: int) -> list[int]:
        """Through a rest, this stays on the note before it."""
        notes = [*_notes(filter(None, (visit_at(voice, tick) for voice in self._timeline.voices)))]
        latest = max((at for at, _ in notes if at <= tick), default=None)
        return [offset for at, offset in notes if at == latest]

    def notes_of(self, voices: list[Track], now: int) -> list[int]:
        low, high = self._tune_span(now)
        visits = {v.measure: v for voice in voices for v in voice.visits if low <= v.start < high}
        return sorted({offset for _, offset in _notes(visits.values())})

    def within(self, piece: Piece, now: int) -> int:
        """Now, or else the nearest start of that tune of a set."""
        if self._timeline.piece_at(now) is piece:
            return now
        starts = (tune.tick for tune in self._timeline.sequence.tunes if tune.piece is piece)
        return min(starts, key=lambda tick: abs(tick - now))

    def moment_of(self, offset: int, now: int, within: tuple[int, int] | None) -> int | None:
        """The tick of a note: inside the loop if it is there, and else in the nearest pass."""
        ticks = sorted(tick for _, tick in self._playings(offset, now))
        inside = [tick for tick in ticks if within and within[0] <= tick < within[1]]
        turn = self._turn_at(now)
        same_pass = [tick for tick in ticks if self._turn_at(tick) == turn]
        return min(inside or same_pass or ticks[:1], key=lambda tick: abs(tick - now), default=None)

    def bars_between(self, one: int, other: int, now: int) -> tuple[int, int] | None:
        """The shortest stretch of the playing order with both notes, as indexes of the bars."""
        timeline = self._timeline
        ends = [[*self._playings(offset, now)] for offset in (one, other)]
        if not all(ends):
            return None
        ends.sort(key=lambda playings: playings[0][0].measure.written)
        firsts, lasts = (
            sorted(timeline.bar_at(timeline.clock.seconds(tick)) for _, tick in playings)
            for playings in ends
        )
        here = timeline.bar_at(timeline.clock.seconds(now))
        spans = [(firsts[at - 1], last) for last in lasts if (at := bisect_right(firsts, last))]
        spans = spans or [(lasts[0], firsts[0])]
        return min(spans, key=lambda span: (span[1] - span[0], abs(span[0] - here)))

    def _bar_offsets(self, start: int, end: int, tune: int) -> list[int]:
        """An offset in each bar of a tune that is played between two ticks."""
        low, high = self._tune_span(self._timeline.sequence.tunes[tune].tick)
        visits = (
            v for v in self._timeline.sequence.bars if max(start, low) <= v.start < min(end, high)
        )
        return sorted({_first_offset(v.measure) for v in visits if v.measure.length})

    def _notes_between(self, start: int, end: int) -> list[int]:
        visits = (
            v for voice in self._timeline.voices for v in voice.visits if start <= v.start < end
        )
        return sorted({offset for _, offset in _notes(visits)})

    def _playings(self, offset: int, now: int) -> Iterator[tuple[Visit, int]]:
        """Each time that a note is played. A rest stands for its bar, and a grace for its note."""
        low, high = self._tune_span(now)
        offset = _past_graces(self._timeline.sequence.tune_at(now).score, offset)
        visits = [
            v for voice in self._timeline.voices for v in voice.visits if low <= v.start < high
        ]
        holding: dict[Measure, int | None] = {}
        for visit in visits:
            measure = visit.measure
            if measure not in holding:
                holding[measure] = next(
                    (n.offset for n in measure.notes if n.written.start == offset), None
                )
        if all(at is None for at in holding.values()):
            for measure in (m for m in holding if m.start <= offset < m.end and not m.is_echo):
                holding[measure] = next(
                    (n.offset for n in measure.notes if n.written.start > offset), 0
                )
        for visit in visits:
            if (at := holding[visit.measure]) is not None:
                yield visit, visit.start + at

    def _tune_span(self, tick: int) -> tuple[int, int]:
        """In a set, the same offset can be in several files."""
        sequence, index = self._timeline.sequence, self._timeline.tune_at(tick)
        if not sequence.is_set:
            return 0, sequence.length
        following = sequence.tunes[index + 1 : index + 2]
        return sequence.tunes[index].tick, following[0].tick if following else sequence.length

    def _turn_at(self, tick: int) -> int:
        timeline = self._timeline
        return timeline.bars[timeline.bar_at(timeline.clock.seconds(tick))].turn

    @cached_property
    def syllables(self) -> dict[Track, list[tuple[int, int, int]]]:
        """For each voice: the tick, the note's offset and the verse."""
        found = {}
        for voice in self._timeline.voices:
            sung = [(tick, syllable.verse + 1) for tick, syllable in voice.lyrics()]
            notes = {
                start + note.offset: note.written.start
                for measure, start, _ in (voice.visits if sung else ())
                for note in reversed(measure.notes)
            }
            found[voice] = sorted(
                (tick, notes[tick], verse) for tick, verse in sung if tick in notes
            )
        return found


places_of = lru_cache(maxsize=2)(Places)


def _notes(visits: Iterable[Visit]) -> Iterator[tuple[int, int]]:
    """The tick and the offset of each."""
    return ((v.start + note.offset, note.written.start) for v in visits for note in v.measure.notes)


def _past_graces(score: Score, offset: int) -> int:
    for voice in score.voices:
        if any(grace.start == offset for grace in voice.grace_pitches):
            starts = (note.written.start for bar in voice.bars for note in bar.notes)
            return min((start for start in starts if start > offset), default=offset)
    return offset


def _first_offset(measure: Measure) -> int:
    return measure.notes[0].written.start if measure.notes else measure.start
