"""Moving notes off the written grid: swing, a jig's lilt, and `%%MIDI ratio`."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from abcplay.notation.fields import Meter
from abcplay.performance.measure import BrokenPair, Measure
from abcplay.performance.rhythms import Rhythm


class Lilt(NamedTuple):
    """How a cell of two or three equal notes is played: written positions, and played ones."""

    written: tuple[int, ...]
    played: tuple[int, ...]

    def on_grid(self, position: int) -> int:
        """Move a position in the bar only if it is one of the equal notes."""
        within = position % self.written[-1]
        if within not in self.written:
            return position
        return position - within + self.played[self.written.index(within)]

    def stretch(self, within: int) -> int:
        at = next(index for index, point in enumerate(self.written) if point > within)
        (a, b), (c, d) = self.written[at - 1 : at + 1], self.played[at - 1 : at + 1]
        return c + (within - a) * (d - c) // (b - a)


@lru_cache(maxsize=64)
def find_lilt(rhythm: Rhythm, swing: float | None, meter: Meter, whole: int) -> Lilt | None:
    weights = rhythm.lilt
    if swing is not None:
        weights = (swing, 1, (swing + 1) / 2) if meter.compound else (swing, 1)
    elif rhythm.cut_time and meter.numerator == 3:
        return None  # the old triple-time hornpipe is played straight
    if len(set(weights)) < 2 or meter.compound != (len(weights) == 3):
        return None
    if meter.compound:
        cell = 3 * whole // meter.denominator
    else:  # a 2/4 hornpipe runs in sixteenths, all else in eighths
        cell = whole // (8 if swing is None and meter[1:] == ((2,), 4) else 4)
    if cell < 12:
        return None
    written = tuple(cell * step // len(weights) for step in range(len(weights) + 1))
    played = [round(cell * point / sum(weights)) for point in accumulate(weights[:-1])]
    return Lilt(written, (0, *played, cell))


def apply_lilt(measure: Measure, lilt: Lilt) -> None:
    """Only cells divided evenly are moved, so dotted pairs and triplets stay as written."""
    cell, uneven = lilt.written[-1], lilt.written[1]
    places = {measure.phase + sound.offset for sound in measure.sounds}
    places.update(measure.phase + sound.offset + sound.length for sound in measure.sounds)
    inside = range(measure.phase + 1, measure.phase + measure.length)
    cells = {place // cell for place in places if place % cell == uneven and place in inside}
    moves = {
        place - measure.phase: place - place % cell + lilt.stretch(place % cell) - measure.phase
        for place in places
        if place // cell in cells and place in inside
    }
    _move(measure, moves)


def apply_ratio(measure: Measure, long: int, short: int) -> None:
    moves = {}
    for offset, pair in measure.events:
        if isinstance(pair, BrokenPair) and max(pair) == 3 * min(pair):
            share = long if pair.first > pair.second else short
            moves[offset] = offset - pair.first + sum(pair) * share // (long + short)
    _move(measure, moves)


def _move(measure: Measure, moves: dict[int, int]) -> None:
    moves = {old: new for old, new in moves.items() if 0 < new < measure.length}
    if not moves:
        return
    for sound in measure.sounds:
        end = sound.offset + sound.length
        sound.offset = moves.get(sound.offset, sound.offset)
        sound.length = max(moves.get(end, end) - sound.offset, 1)
    measure.chords = [(moves.get(at, at), text, by) for at, text, by in measure.chords]
    measure.events = [(moves.get(at, at), event) for at, event in measure.events]
