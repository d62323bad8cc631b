"""Fermatas and gradual changes of tempo. They slow the clock, so no note moves."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice

from abcplay.performance.sequence import SLOWEST, TempoChange
from abcplay.score.measures import Fermata, Visit
from abcplay.score.words.tempo_words import TempoWords

_FERMATA_STRETCH = 2.0
_MOST_STEPS = 32


def with_fermatas(tempos: list[TempoChange], orders: list[list[Visit]]) -> list[TempoChange]:
    spans: list[tuple[int, int]] = []
    for start, end in sorted(
        (max(visit.start + offset, 0), visit.start + offset + event.length)
        for visits in orders
        for visit in visits
        for offset, event in visit.measure.events
        if isinstance(event, Fermata)
    ):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    steps = {
        tick: ratio
        for span in spans
        for tick, ratio in zip(span, (_FERMATA_STRETCH, 1.0), strict=True)
    }
    return [
        tempo._replace(
            quarters_a_minute=max(tempo.quarters_a_minute / stretch, SLOWEST), stretch=stretch
        )
        if stretch != 1
        else tempo
        for tempo, stretch in _merged(tempos, steps)
    ]


def with_gradual_changes(
    tempos: list[TempoChange], orders: list[list[Visit]], stops: list[int], eighth: int
) -> list[TempoChange]:
    """`stops` are the written ticks of all the tempo marks, each of which ends such a change."""
    spans = {
        start: (end, goal)
        for visits in reversed(orders)
        for start, end, goal in _spans(visits, stops)
    }
    steps: dict[int, float] = {}
    last_end, reached = -1, 1.0
    for start, (end, goal) in sorted(spans.items()):
        # One that follows straight on, as "rit." after "accel.", starts from where that left off.
        ratio = reached if start == last_end else 1.0
        last_end, reached = end, min(max(ratio * goal, 0.4), 2)
        count = min(max((end - start) // eighth, 1), _MOST_STEPS)
        for step in range(count):
            steps[start + (end - start) * step // count] = (
                ratio + (reached - ratio) * (step + 1) / count
            )
        steps[end] = 1
    return [
        t._replace(quarters_a_minute=t.quarters_a_minute * ratio)
        for t, ratio in _merged(tempos, steps)
    ]


def _spans(visits: list[Visit], stops: list[int]) -> Iterator[tuple[int, int, float]]:
    """Each gradual change as played, up to the next tempo mark or the end of the section."""
    for index, (measure, start, _) in enumerate(visits):
        for offset, words in measure.events:
            if type(words) is not TempoWords or words.kind != "gradual":
                continue
            at = bisect_right(stops, measure.written + offset)
            end, expected = start + offset, measure.written
            for later, later_start, _ in islice(visits, index, None):
                if later.written < expected or (later is not measure and later.opening):
                    break
                end, expected = later_start + later.length, later.written + later.length
                if at < len(stops) and stops[at] <= expected:
                    end -= min(expected - stops[at], later.length)
                    break
                if later.closing and (later.closing.double or later.closing.closes):
                    break
            if end > start + offset:
                yield start + offset, end, words.amount


def _merged(
    tempos: list[TempoChange], steps: dict[int, float]
) -> Iterator[tuple[TempoChange, float]]:
    """At each change of either, the tempo and the ratio in force."""
    by_tick = {tempo.tick: tempo for tempo in tempos}
    tempo, ratio = tempos[0], 1.0
    for tick in sorted({*by_tick, *steps}):
        tempo, ratio = by_tick.get(tick, tempo), steps.get(tick, ratio)
        yield tempo._replace(tick=tick), ratio
