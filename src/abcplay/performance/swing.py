"""Moving notes off the written grid: swing in twos or threes, and `%%MIDI ratio`."""

from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate

from abcplay.notation.fields.meter import Meter
from abcplay.records import NamedTuple
from abcplay.score.measures import BrokenPair, Measure, Visit
from abcplay.score.score import ScoredVoice
from abcplay.score.words.rhythms import Rhythm


class Swing(NamedTuple):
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
def find_swing(rhythm: Rhythm, ratio: float | None, meter: Meter, whole: int) -> Swing | None:
    weights = rhythm.swing
    if ratio is not None:
        weights = (ratio, 1, (ratio + 1) / 2) if meter.compound else (ratio, 1)
    elif rhythm.cut_time and meter.numerator == 3:
        return None  # the old triple-time hornpipe is played straight
    if len(set(weights)) < 2 or meter.compound != (len(weights) == 3):
        return None
    if meter.compound:
        cell = 3 * whole // meter.denominator
    else:  # a 2/4 hornpipe runs in sixteenths, all else in eighths
        cell = whole // (8 if ratio is None and meter[1:] == ((2,), 4) else 4)
    if cell < 12:
        return None
    written = tuple(cell * step // len(weights) for step in range(len(weights) + 1))
    played = [round(cell * point / sum(weights)) for point in accumulate(weights[:-1])]
    return Swing(written, (0, *played, cell))


def swung(voice: ScoredVoice, swing_of: Callable[[Measure], Swing | None]) -> ScoredVoice:
    """The voice with copies of the measures whose notes move."""
    moved: dict[Measure, Measure] = {}
    for (measure, _, _), settings in zip(voice.visits, voice.settings, strict=True):
        if measure not in moved:
            new = _with_swing(measure, swing) if (swing := swing_of(measure)) else measure
            moved[measure] = _with_ratio(new, *settings.ratio) if settings.ratio else new
    return voice._replace(
        measures=[moved.get(measure, measure) for measure in voice.measures],
        visits=[Visit(moved[measure], start, turn) for measure, start, turn in voice.visits],
    )


def _with_swing(measure: Measure, swing: Swing) -> Measure:
    """Only cells divided evenly are moved, so dotted pairs and triplets stay as written."""
    cell, uneven = swing.written[-1], swing.written[1]
    places = {measure.phase + note.offset for note in measure.notes}
    places.update(measure.phase + note.offset + note.length for note in measure.notes)
    inside = range(measure.phase + 1, measure.phase + measure.length)
    cells = {place // cell for place in places if place % cell == uneven and place in inside}
    moves = {
        place - measure.phase: place - place % cell + swing.stretch(place % cell) - measure.phase
        for place in places
        if place // cell in cells and place in inside
    }
    return _moved(measure, moves)


def _with_ratio(measure: Measure, long: int, short: int) -> Measure:
    moves = {}
    for offset, pair in measure.events:
        if isinstance(pair, BrokenPair) and max(pair) == 3 * min(pair):
            share = long if pair.first > pair.second else short
            moves[offset] = offset - pair.first + sum(pair) * share // (long + short)
    return _moved(measure, moves)


def _moved(measure: Measure, moves: dict[int, int]) -> Measure:
    moves = {old: new for old, new in moves.items() if 0 < new < measure.length}
    if not moves:
        return measure
    measure = measure.excerpt(0, None)
    for note in measure.notes:
        end = note.offset + note.length
        note.offset = moves.get(note.offset, note.offset)
        note.length = max(moves.get(end, end) - note.offset, 1)
    measure.chords = [(moves.get(at, at), text, by) for at, text, by in measure.chords]
    measure.events = [(moves.get(at, at), event) for at, event in measure.events]
    return measure
