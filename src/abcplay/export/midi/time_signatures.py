"""The time signatures that make a sequencer draw its bar lines where the tune has them."""

from collections.abc import Iterator
from functools import lru_cache

from abcplay.notation.fields.meter import Meter
from abcplay.score.measures import Visit


def time_signatures(bars: list[Visit], ticks_per_quarter: int) -> Iterator[tuple[int, Meter]]:
    """A pickup, or any bar that would shift the grid, gets a signature of its own."""
    whole = 4 * ticks_per_quarter
    start, measure, current = 0, bars[0].measure, None
    for following, tick, _ in bars[1:]:
        length = tick - start
        if length == measure.full and measure.meter is current and not following.phase:
            start, measure = tick, following  # as for nearly every bar
            continue
        if following.phase and length % following.full == following.phase % following.full:
            continue  # the rest of the same bar
        meter = _signature(measure.meter, length % measure.full and length, whole)
        if meter is None:
            continue  # the next line that the format can express ends this bar
        if meter is not current and meter != current:
            yield start, meter
        start, measure, current = tick, following, meter
    if (meter := _signature(measure.meter, 0, whole)) and meter != current:
        yield start, meter


@lru_cache(maxsize=256)
def _signature(meter: Meter, odd_length: int, whole: int) -> Meter | None:
    """The format holds a denominator as a power of two, so it has no way to say 4/3."""
    if not odd_length and meter.denominator.bit_count() == 1:
        return meter
    length = odd_length or whole * meter.numerator // meter.denominator
    for denominator in (1 << power for power in range(meter.denominator.bit_length() - 1, 8)):
        count, left = divmod(length * denominator, whole)
        if not left and count < 256:
            return Meter("", (count,), denominator)
    return None
