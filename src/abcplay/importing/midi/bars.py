"""Bar lines: from the file's time signatures, and from accents and long notes."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import ceil, gcd, log2
from operator import itemgetter
from typing import NamedTuple

from abcplay.importing.midi.events import MidiFile
from abcplay.importing.midi.parts import DRUMS, Part
from abcplay.notation.fields.meter import Meter, read_meter

STEPS = 8  # in a quarter. Bar lines fall on thirty-second notes.
_GUESSED_METERS = {
    "4/4": 0.04,
    "3/4": 0.0,
    "6/8": 0.02,
    "9/8": -0.25,
}  # and how much to favour each
_REPEATS = 1.5  # the worth of music that comes again after whole bars, against its strong beats
_PICKUP_DOUBT, _BAND_DOUBT = 0.02, 0.15  # a sequencer would have put rests before a band's
_MOST_ONSETS = 1000  # that are weighed to find a pickup or a meter


class Measure(NamedTuple):
    length: int  # in steps
    meter: Meter


class _Onset(NamedTuple):
    time: int
    weight: float  # how much it wants to be on a strong beat
    pitch: int  # the highest


def size_of(meter: Meter) -> int:
    return 4 * STEPS * meter.numerator // meter.denominator


def stated_meters(file: MidiFile) -> list[tuple[int, Meter]]:
    """Tracks may repeat the changes, and abc2midi's chord track has them at other times."""
    tracks = [
        {
            round(tick / file.quarter * STEPS): read_meter(f"{m.numerator}/{m.denominator}")
            for tick, m in track.of_type("time_signature")
            if 0 < m.numerator <= 64 and m.denominator <= 4 * STEPS
        }
        for track in file.tracks
    ]
    opening = next(({0: meters[0]} for meters in tracks if 0 in meters), {})
    return sorted((opening | next((meters for meters in tracks if any(meters)), {})).items())


def find_bars(
    parts: list[Part], meters: list[tuple[int, Meter]], end: float, is_abc2midi: bool
) -> tuple[list[Measure], bool]:
    """Also whether the pickup or the meter is a guess."""
    onsets, last = _onsets(parts), max(ceil(end * STEPS - 0.5), 1)
    sample, is_guess = onsets[:_MOST_ONSETS], not meters
    meters = meters or [(0, _likeliest_meter(sample))]
    meters = [(0, read_meter("4/4"))] * (meters[0][0] > 0) + [m for m in meters if m[0] < last]
    accents = _accents(parts) if is_abc2midi else []
    if len(accents) > max(1, last / size_of(meters[0][1]) / 8):
        return _tidied(_rejoined(_accented_bars(accents, onsets, meters, last))), is_guess
    # A file that starts with a rest, or that changes its meter, knows where its bars are.
    is_open = len(meters) == 1 and bool(onsets) and onsets[0].time == 0
    is_open = is_open and all(part.channel != DRUMS for part in parts)
    doubt = _BAND_DOUBT if len(parts) > 1 else _PICKUP_DOUBT
    pickup = _likeliest_pickup(sample, meters[0][1], doubt)[1] if is_open else 0
    changes = [m for m, before in zip(meters, [None, *meters], strict=False) if _is_new(m, before)]
    bars: list[Measure] = []
    for (start, meter), (stop, _) in pairwise([*changes, (last, changes[-1][1])]):
        lines = sorted({start, *range(start + pickup, stop, size_of(meter)), stop})
        bars += [Measure(later - line, meter) for line, later in pairwise(lines)]
    if len(changes) > 1:
        bars = [*_without_passing_meters(bars)]
    return _tidied(bars), is_guess or pickup > 0


def _is_new(change: tuple[int, Meter], before: tuple[int, Meter] | None) -> bool:
    return not before or change[1] != before[1] or (change[0] - before[0]) % size_of(before[1]) > 0


def _onsets(parts: list[Part]) -> list[_Onset]:
    weights: dict[int, float] = {}
    pitches: dict[int, int] = {}
    for part in parts:
        strokes, grid = part.strokes, 2 if part.is_by_hand else 1
        starts = [stroke.start for stroke in strokes]
        ends = [*starts[1:], max(end for _, end in strokes[-1].notes)]
        lengths = [log2(min(max(b - a, 1 / 8), 4)) for a, b in zip(starts, ends, strict=True)]
        velocities = [stroke.velocity for stroke in strokes]
        for index, stroke in enumerate(strokes):
            time = round(stroke.start * STEPS / grid) * grid
            if abs(stroke.start * STEPS - time) > (0.6 if part.is_by_hand else 0.2):
                continue
            near = slice(max(index - 4, 0), index + 5)
            longer = lengths[index] - sum(lengths[near]) / len(lengths[near])
            louder = stroke.velocity - sum(velocities[near]) / len(velocities[near])
            weight = (
                0.6 + longer + min(max(louder / 10, -1), 1) + 0.2 * min(len(stroke.notes) - 1, 2)
            )
            weights[time] = weights.get(time, 0) + weight / len(parts) ** 0.5
            pitches[time] = max(pitches.get(time, 0), max(stroke.notes)[0])
    return [_Onset(time, weights[time], pitches[time]) for time in sorted(weights)]


def _accents(parts: list[Part]) -> list[int]:
    """abc2midi starts a bar at a velocity such as 105, and goes on at 95 and 80."""
    return sorted(
        {
            round(stroke.start * STEPS)
            for part in parts
            if part.channel != DRUMS and any(s.velocity % 15 == 5 for s in part.strokes)
            for stroke in part.strokes
            if stroke.velocity % 15 == 0 or stroke.velocity == 127
        }
    )


@cache
def _strengths(meter: Meter) -> list[float]:
    """Of each step in a bar. Those of the meter's shortest notes have a mean of 0."""
    size, unit = size_of(meter), 4 * STEPS // meter.denominator
    is_dotted = meter.compound or (meter.numerator, meter.denominator) == (3, 8)
    beat = 3 * unit if is_dotted else unit
    levels = {size: 0.8, beat: 1.0, unit if is_dotted else max(unit // 2, 1): 0.5}
    levels |= {2 * beat: 1.0} if size % (2 * beat) == 0 and size > 2 * beat else {}
    levels |= {max(unit // 4, 1): 0.5} if unit > STEPS else {}
    strengths = [sum(w for span, w in levels.items() if at % span == 0) for at in range(size)]
    eighths = strengths[:: STEPS // 2]
    return [strength - sum(eighths) / len(eighths) for strength in strengths]


def _likeliest_pickup(onsets: list[_Onset], meter: Meter, doubt: float) -> tuple[float, int]:
    """How well the notes then fit, and its length."""
    size, strengths = size_of(meter), _strengths(meter)
    weights = [0.0] * size
    for onset in onsets:
        weights[onset.time % size] += onset.weight
    used = [(at, weight) for at, weight in enumerate(weights) if weight]

    def fit(pickup: int) -> float:
        total = sum(weight * strengths[(at - pickup) % size] for at, weight in used)
        odd = doubt * bool(pickup) + 0.3 * (2 * pickup >= size) + 0.1 * (pickup % 2)
        ending = 0.01 * strengths[(onsets[-1].time - pickup) % size]
        return total / len(onsets) + (ending - odd) * (1 + 30 / len(onsets))

    pickup = max(sorted({0, *(onset.time for onset in onsets if onset.time < size)}), key=fit)
    return fit(pickup), pickup


def _likeliest_meter(onsets: list[_Onset]) -> Meter:
    """By its strong beats, and by how much of the music comes again some bars later."""
    pitches = {onset.time: onset.pitch for onset in onsets}

    def repeats(lag: int) -> float:
        return sum(pitches.get(time - lag) == pitch for time, pitch in pitches.items()) / len(
            pitches
        )

    def fit(name: str) -> float:
        meter = read_meter(name)
        again = sum(repeats(bars * size_of(meter)) for bars in (1, 2, 4, 8))
        return (
            _likeliest_pickup(onsets, meter, _PICKUP_DOUBT)[0]
            + _REPEATS * again
            + _GUESSED_METERS[name]
        )

    return read_meter(max(_GUESSED_METERS, key=fit) if onsets else "4/4")


def _accented_bars(
    accents: list[int], onsets: list[_Onset], meters: list[tuple[int, Meter]], end: int
) -> Iterator[Measure]:
    """Every accent starts a bar. So may a rest, a tied note, or what follows a short bar."""
    struck, changes = {onset.time for onset in onsets}, [time for time, _ in meters]
    times = sorted({0, *(time for time in accents if time < end), end})
    gaps = [later - time for time, later in pairwise(times)]
    for index, (time, later) in enumerate(pairwise(times)):
        while time < later:
            change = bisect_right(changes, time)
            meter = meters[change - 1][1]
            near = range(max(index - 4, 0), min(index + 5, len(gaps)))
            alike = (gaps[at] for at in near if bisect_right(changes, times[at]) == change)
            usual, count = max(Counter(alike).items(), key=itemgetter(1), default=(0, 0))
            if (
                count > max(2, len(near) / 2)
                and usual < size_of(meter) * 2
                and usual != size_of(meter)
            ):
                meter = _meter_of(usual, meter)  # a change that it has not written down
            size, length = size_of(meter), later - time
            if change < len(meters) and changes[change] < min(later, time + size + 1):
                is_line = (later - changes[change]) % size_of(meters[change][1]) == 0
                length = changes[change] - time if is_line else length
            if length > size:
                rest = length % size
                if 2 * rest >= size and time + rest in struck:
                    length = size if later == end else rest
                elif not time and rest and size not in struck and rest in struck:
                    length = rest  # a pickup
                elif length >= 1.5 * size or later == end:
                    length = size
            yield Measure(length, meter)
            time += length


def _rejoined(bars: Iterator[Measure]) -> list[Measure]:
    """A strain's last bar and the next one's pickup are one bar, with no meters of their own."""
    joined: list[Measure] = []
    for bar in bars:
        size = size_of(bar.meter)
        is_pickup = len(joined) > 1 and bar.length == joined[0].length
        if is_pickup and joined[-1] == (size - bar.length, bar.meter):
            joined[-1] = Measure(size, bar.meter)
        else:
            joined.append(bar)
    return joined


def _meter_of(length: int, before: Meter) -> Meter:
    unit = gcd(length, 4 * STEPS // before.denominator)
    return read_meter(f"{length // unit}/{4 * STEPS // unit}")


def _without_passing_meters(bars: list[Measure]) -> Iterator[Measure]:
    """A pickup has a time signature of its own, as has each half of a bar that a repeat cuts."""
    index, meter = 0, bars[1].meter if bars[0].length < size_of(bars[1].meter) else bars[0].meter
    while index < len(bars):
        bar, following = bars[index], bars[index + 1 : index + 2]
        is_short = bar.length < size_of(meter)
        if is_short and index and following and bar.length + following[0].length == size_of(meter):
            bar, index = Measure(size_of(meter), meter), index + 1
        elif is_short and (not index or (not following and bars[0].length < size_of(meter))):
            bar = bar._replace(meter=meter)
        yield bar
        index += 1
        if len(bars[index : index + 1]) and bars[index].meter == bar.meter:
            meter = bar.meter


def _tidied(bars: list[Measure]) -> list[Measure]:
    """The last bar is filled up, and an odd one in the middle gets a meter that fits it."""
    pickup = bars[0].length % size_of(bars[0].meter) if len(bars) > 1 else 0
    size = size_of(bars[-1].meter)
    bars[-1] = bars[-1]._replace(length=size - pickup * (bars[-1].length <= size - pickup))
    for index, (length, meter) in enumerate(bars[:-1]):
        if length > size_of(meter) or (index and length < size_of(meter)):
            bars[index] = Measure(length, _meter_of(length, meter))
    return bars
