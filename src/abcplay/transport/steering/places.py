"""Places in the music, in terms that still hold after a save or a change of options."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from abcplay.performance.timeline import Timeline, number_of
from abcplay.score.measures import Visit


class Place(NamedTuple):
    tune: int  # in the set
    bar: int  # its number
    quarters: float = 0  # from its downbeat
    passes: int = 0  # before this one
    repeats: int = 0  # how often this pass has been here before
    is_echo: bool = False


def place_at(timeline: Timeline, position: float) -> Place:
    """A count-in is at the first note, and a rest at a join is at the end of the last."""
    tick = timeline.clock.tick(position)
    before, at, after = map(timeline.clock.seconds, (max(tick - 1, 0), tick, tick + 1))
    # A whole tick is too coarse to tell whether the note on it has been struck.
    exact = tick + (position - at) / (after - at if position >= at else at - before)
    visit = timeline.visit_at(exact)
    measure = visit.measure
    offset = min(max(exact - visit.start, 0), measure.length - 0.5)
    passes, tune = divmod(timeline.tune_at(visit.start), len(timeline.pieces))
    quarters = (measure.phase + offset) / timeline.sequence.ticks_per_quarter
    place = Place(tune, measure.number, quarters, passes, 0, measure.is_echo)
    repeats = sum(other.start < visit.start for other in _playings(timeline, place))
    return place._replace(repeats=repeats)


def has_place(timeline: Timeline, place: Place) -> bool:
    return any(visit.measure.number == place.bar for visit in _pass_of(timeline, place))


def shortest_span(timeline: Timeline, first: float, last: float) -> tuple[int, int] | None:
    """From the numbers of two bars to their indexes."""
    spans, start = [], None
    for index, bar in enumerate(timeline.bars):
        if not bar.measure.is_echo:
            start = index if number_of(bar) == first else start
            spans += [(start, index)] if start is not None and number_of(bar) == last else []
    return min(spans, key=lambda span: span[1] - span[0], default=None)


def position_of(timeline: Timeline, place: Place) -> float:
    """The nearest that the timeline has."""
    found = _playings(timeline, place) or _playings(timeline, place._replace(is_echo=False))
    if not found:
        visits = _pass_of(timeline, place)
        earlier = [visit for visit in visits if visit.measure.number <= place.bar] or visits[:1]
        return timeline.clock.seconds(max(earlier, key=lambda visit: visit.measure.number).start)
    measure, start, _ = found[min(place.repeats, len(found) - 1)]
    exact = start + place.quarters * timeline.sequence.ticks_per_quarter - measure.phase
    at, after = map(timeline.clock.seconds, (int(exact), int(exact) + 1))
    return at + exact % 1 * (after - at)


def _playings(timeline: Timeline, place: Place) -> list[Visit]:
    ticks = round(place.quarters * timeline.sequence.ticks_per_quarter, 9)
    return [
        visit
        for visit in _pass_of(timeline, place)
        if (measure := visit.measure).number == place.bar
        and measure.is_echo == place.is_echo
        and measure.phase <= ticks < measure.phase + measure.length
    ]


def _pass_of(timeline: Timeline, place: Place) -> list[Visit]:
    starts, count, visits = timeline.sequence.tunes, len(timeline.pieces), timeline.visits
    index = min(place.passes, len(starts) // count - 1) * count + min(place.tune, count - 1)
    ticks = [start.tick for start in starts[index : index + 2]]
    first, *end = (bisect_left(visits, tick, key=attrgetter("start")) for tick in ticks)
    return visits[first : end[0] if end else None]
