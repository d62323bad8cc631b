"""From the times at which notes sound to the times at which they are written."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import log
from statistics import median
from typing import NamedTuple

from abcplay.importing.midi.parts import DRUMS, Part, Stroke, is_on_a_grid
from abcplay.notation.transcribing.model import Bar

QUARTER = 3360  # ticks, which can be divided by 32, 3, 5 and 7
_EIGHTH, _SIXTEENTH = QUARTER // 2, QUARTER // 4
_DOTTED = 3 * _EIGHTH


class _Habits(NamedTuple):
    """Of a program or of a player. Costs are like the logarithms of odds."""

    error: float  # in quarters
    simple: dict[int, float]  # the cost of dividing a quarter into so many
    dotted: dict[int, float]  # and a dotted quarter
    overlap: float  # quarters by which a note may run into the next
    lengths: float  # how far a length may be off, as a share of it


_PROGRAM = _Habits(
    0.01,
    {1: 0, 2: 0.1, 4: 0.2, 3: 0.4, 8: 1, 6: 1.5, 12: 3, 16: 3, 5: 3, 7: 4, 10: 6, 24: 6},
    {1: 0, 3: 0.1, 6: 0.2, 12: 1, 9: 1.5, 18: 3, 24: 3, 5: 3, 7: 4, 15: 6, 36: 6},
    0.06,
    0.1,
)
_PLAYER = _Habits(
    0.055,
    {1: 0, 2: 0.3, 3: 2, 4: 2, 8: 9, 6: 9},
    {1: 0, 3: 0.3, 6: 2.5, 12: 9, 9: 9},
    0.3,
    0.25,
)
_COLLISION = 5.0  # the cost of making a grace note of one that the grid has no place for


class Written(NamedTuple):
    """One with no length is a grace note."""

    start: int
    end: int
    pitch: int
    is_staccato: bool = False


def beat_starts(bars: list[Bar]) -> list[int]:
    """Of every quarter or dotted quarter, and then the end."""
    starts, time = [], 0
    for index, bar in enumerate(bars):
        is_dotted = bar.meter.denominator == 8 and bar.meter.numerator % 3 == 0
        beat = _DOTTED if is_dotted else QUARTER
        first = bar.length % beat if index == 0 else 0  # a pickup
        starts += sorted({time, *range(time + first, time + bar.length, beat)})
        time += bar.length
    return [*starts, time]


class Rounder:
    """For one part. Each beat gets the simplest grid that its notes fit."""

    def __init__(self, part: Part, beats: list[int]) -> None:
        self._part, self._beats = part, beats
        self._habits = _PLAYER if part.is_by_hand else _PROGRAM
        self._onsets = [stroke.start for stroke in part.strokes]
        self._gate = self._usual_gate()
        self._steps: dict[int, int] = {}  # by the beat
        inside: dict[int, list[float]] = defaultdict(list)
        for time in sorted([*self._onsets, *self._exact_ends()]):
            inside[self._beat_at(time)].append(time)
        for beat, times in inside.items():
            self._steps[beat] = self._best_step(beat, times)
        self.starts = [self._rounded(time) for time in self._onsets]

    def notes(self) -> Iterator[Written]:
        for index, stroke in enumerate(self._part.strokes):
            start = self.starts[index]
            longest = dict(sorted(stroke.notes))  # of each pitch
            ends = {end: self._end(index, end) for end in {*longest.values()}}
            for pitch, end in longest.items():
                if self._part.is_by_hand:  # fingers do not leave a chord at once
                    alike = (e for e in ends if end <= e <= end + (end - stroke.start) / 2)
                    end = max(alike, default=end)
                yield Written(start, ends[end][0], pitch, ends[end][1])

    def _usual_gate(self) -> float:
        """The share of its length for which a note sounds, unless a rest follows it."""
        shares = [
            (stroke.notes[-1][1] - stroke.start) / (later.start - stroke.start)
            for stroke, later in pairwise(self._part.strokes)
            if later.start > stroke.start
        ]
        gate = median([share for share in shares if 0.55 < share < 1.1] or [1])
        # One that sounds most of its notes in full means the gaps that it leaves.
        is_exact = sum(0.98 < share < 1.02 for share in shares) > len(shares) / 3
        return 1 if gate > 0.98 or is_exact else gate

    def _exact(self, index: int, end: float) -> float | None:
        """Where a note was written to end, if a program's way of playing it shows that."""
        start = self._onsets[index]
        end = start + (end - start) / self._gate
        is_exact = is_on_a_grid(end, (8, 6) if self._gate == 1 else (2, 3))
        return round(end * 24) / 24 if is_exact and not self._part.is_by_hand else None

    def _exact_ends(self) -> set[float]:
        """Those before a rest, which must have their place in the grid too."""
        return {
            exact
            for index, stroke in enumerate(self._part.strokes)
            for _, end in stroke.notes
            if self._part.channel != DRUMS
            and (exact := self._exact(index, end))
            and self._held_until(index, end) is None
        }

    def _beat_at(self, time: float) -> int:
        index = bisect_right(self._beats, (time + 2 * self._habits.error) * QUARTER)
        return min(max(index, 1), len(self._beats) - 1) - 1

    def _best_step(self, beat: int, times: list[float]) -> int:
        start, end = self._beats[beat : beat + 2]
        habits, length = self._habits, end - start
        costs, whole = (habits.dotted, _DOTTED) if length > QUARTER else (habits.simple, QUARTER)
        offsets = [time * QUARTER - start for time in times]
        error = habits.error * QUARTER
        best, least = length, float("inf")
        for count, cost in costs.items():
            step = whole // count
            if cost >= least:
                break
            if length % step:
                continue
            places = [round(offset / step) for offset in offsets]
            for before, (offset, place) in enumerate(zip(offsets, places, strict=True), -1):
                miss = abs(offset - place * step)
                cost += min((miss / error) ** 2 / 2, 4 + 20 * miss / QUARTER)
                if before >= 0 and place == places[before] and offset - offsets[before] > error:
                    cost += _COLLISION
            if self._part.is_by_hand and step == QUARTER // 3 and len(times) < 3:
                cost += 3.5  # an uneven pair is more often swung than a triplet
            if cost < least:
                best, least = step, cost
        return best

    def _rounded(self, time: float) -> int:
        beat = self._beat_at(time)
        start, step = self._beats[beat], self._steps.get(beat, _SIXTEENTH)
        rounded = start + max(round((time * QUARTER - start) / step), 0) * step
        return min(rounded, self._beats[beat + 1])

    def _held_until(self, index: int, end: float) -> tuple[int, bool] | None:
        """The stroke that follows a note with no rest between, and whether the note is staccato."""
        onsets, start = self._onsets, self._onsets[index]
        length = end - start
        overlap = min(self._habits.overlap, length / 3)
        following = max(bisect_left(onsets, end - overlap), index + 1)
        if following == len(onsets):
            return None
        if following + 1 < len(onsets) and onsets[following + 1] - end < end - onsets[following]:
            following += 1
        full = onsets[following] - start
        if self._exact(index, end) and full - length / self._gate > 0.2:
            return (following, True) if abs(full - 0.5) + abs(length - 0.25) < 0.02 else None
        gap = full - length / self._gate
        if gap < min(2 * self._habits.lengths * full, 0.9):
            return following, False
        if gap < (0.45 if self._part.is_by_hand else 0.2) or (full < 0.52 and length > 0):
            return following, length < 0.55 * full and not self._part.is_by_hand
        return None

    def _end(self, index: int, end: float) -> tuple[int, bool]:
        stroke, start = self._part.strokes[index], self.starts[index]
        if self._part.channel == DRUMS:  # a drum's note has no length to speak of
            later = bisect_right(self.starts, start)
            beat_end = self._beats[min(bisect_right(self._beats, start), len(self._beats) - 1)]
            return min([beat_end, *self.starts[later : later + 1]]), False
        if held := self._held_until(index, end):
            if self._part.is_by_hand and held[0] > index + 2:  # held under another line
                stop = self.starts[held[0]]
                beat = self._beats[bisect_left(self._beats, stop)]
                return beat if beat - stop <= (stop - start) / 3 else stop, False
            is_grace = self.starts[held[0]] == start and end < self._onsets[held[0]] + 0.1
            if self.starts[held[0]] > start or is_grace:
                return self.starts[held[0]], held[1]
        if (exact := self._exact(index, end)) and self._rounded(exact) > start:
            return self._rounded(exact), False
        return self._plain_end(stroke, start, end), False

    def _plain_end(self, stroke: Stroke, start: int, end: float) -> int:
        """Before a rest: near where the note is let go, and on a beat if that is near enough."""
        length = max((end - stroke.start) / self._gate * QUARTER, QUARTER / 8)
        beat = self._beat_at((start + length) / QUARTER)
        first, last = self._beats[beat : beat + 2]
        step = self._steps.get(beat, _SIXTEENTH)
        step = min(step, _SIXTEENTH) if step % (QUARTER // 32) == 0 else step
        later = bisect_right(self.starts, start)
        costs = dict.fromkeys(range(first, last, step), 3.0 if step < _EIGHTH else 1.0)
        costs |= {time: 1.0 for time in costs if (time - first) % _EIGHTH == 0}
        costs |= dict.fromkeys([first, last, *self.starts[later : later + 1]], 0.0)

        def cost(time: int) -> float:
            miss = log((time - start) / length) / self._habits.lengths
            return costs[time] + miss**2 * (0.25 if miss > 0 else 1)  # notes are let go early

        return min((time for time in costs if time > start), key=cost, default=start)
