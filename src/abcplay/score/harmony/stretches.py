"""A melody cut at its strong beats into stretches, each of which takes one chord."""

from collections import deque
from collections.abc import Container, Iterator
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.meter import Meter
from abcplay.score.beats import beats, groups
from abcplay.score.measures import Measure, TimedNote
from abcplay.score.score import ScoredVoice

# How much more a note counts for being struck on the strong beat, on another beat, or between.
_STRONG, _ON_BEAT, _OFF_BEAT = 1.7, 1.15, 0.8
_ENDS_PHRASE = 4  # bars
_SHORTEST = 0.25  # of a whole note, for a stretch
_ONE_STRESS = Meter("3/4", (3,), 4)


class Tone(NamedTuple):
    step: int  # from 0 for C to 6 for B
    pitch: int  # its class, as written
    weight: float  # those of a stretch add up to about one for each half bar
    goes_by_step: bool  # to the next note, as a passing or a leaning note does


class Stretch(NamedTuple):
    tick: int  # as written
    key: Key
    tones: tuple[Tone, ...]
    bar: int  # from 0, counting only whole bars
    beat: int  # 0 for the bar's first stretch
    is_quick: bool  # too short for a guitarist to change on lightly
    can_change: bool  # a symbol can be written there
    starts_section: bool = False
    ends_phrase: bool = False
    ends_section: bool = False


def cut_up(voice: ScoredVoice, onsets: Container[int]) -> list[Stretch]:
    """A pickup belongs to no stretch. `onsets` are the written ticks of the notes and rests."""
    stretches: list[Stretch] = []
    following = _following_pitches(voice.bars)
    bar = -1
    for section in _sections(voice.bars):
        first, first_bar = len(stretches), bar + 1
        for measure in section:
            if measure.phase and len(stretches) == first and not measure.ending:
                continue
            bar += not measure.phase
            stretches += _stretches_of(measure, bar, following, onsets)
        if len(stretches) == first:
            continue
        if section[0].ending and first:  # it stands in for the ending before it
            first_bar = bar + 1 - _ENDS_PHRASE
        else:
            stretches[first] = stretches[first]._replace(starts_section=True)
        for index in range(first, len(stretches) - 1):
            here, after = stretches[index : index + 2]
            if after.bar > here.bar and (after.bar - first_bar) % _ENDS_PHRASE == 0:
                stretches[index] = here._replace(ends_phrase=True)
        while len(stretches) > first + 1 and not stretches[-1].tones:
            stretches.pop()
        stretches[-1] = stretches[-1]._replace(ends_phrase=False, ends_section=True)
    return stretches


def _sections(measures: list[Measure]) -> Iterator[list[Measure]]:
    """A first ending belongs to the bars before it, and each later one stands alone."""
    section: list[Measure] = []
    measures = [measure for measure in measures if measure.length]
    for measure, after in zip(measures, [*measures[1:], None], strict=True):
        section.append(measure)
        line = measure.closing
        if after and after.ending and 1 in after.ending.passes:
            continue
        if not after or after.opening or after.part or (line and (line.double or line.closes)):
            yield section
            section = []


def _following_pitches(measures: list[Measure]) -> dict[int, float]:
    """The pitch that comes after the notes at each written tick."""
    tops = {m.written + note.offset: float(note.pitch) for m in measures for note in m.notes}
    following = {}
    runs = [[*ticks] for _, ticks in groupby(sorted(tops), key=tops.__getitem__)]
    for run, after in pairwise(runs):
        following[run[-1]] = tops[after[0]]
    return following


def _strong_beats(meter: Meter, full: int) -> list[int]:
    """A bar of two or four beats has two. A waltz has one, and a slip jig three."""
    is_halved = meter.numerator == 2 or meter.groups == (12,)
    counts = (meter.numerator // 2,) * 2 if is_halved else groups(meter)
    if meter.length < _SHORTEST * len(counts):
        return [0]
    return [full * count // meter.numerator for count in accumulate(counts[:-1], initial=0)]


def _stretches_of(
    measure: Measure, bar: int, following: dict[int, float], onsets: Container[int]
) -> Iterator[Stretch]:
    meter, full, phase = measure.meter, measure.full, measure.phase
    has_no_beats = meter.free and measure.length % full and measure.length < 2 * full
    if has_no_beats or meter.length < _SHORTEST:
        meter, full = _ONE_STRESS, phase + measure.length
    strong, end = _strong_beats(meter, full), phase + measure.length
    starts = [at + beat for at in range(0, end, full) for beat in strong]
    counts = range(0, full, full // 4 or 1) if meter.numerator == 2 else beats(meter, full)
    size = 1.5 if len(strong) == 1 else 1
    is_quick = meter.length / len(strong) < 0.3 or len(strong) > 2
    waiting = deque(measure.notes)
    sounding: list[TimedNote] = []
    for start, stop in pairwise([*starts, starts[-1] + full - strong[-1]]):
        if not phase <= start < end:
            continue
        while waiting and waiting[0].offset + phase < stop:
            sounding.append(waiting.popleft())
        sounding = [note for note in sounding if note.offset + phase + note.length > start]
        tones = []
        for note in sounding:
            at = note.offset + phase
            share = (min(at + note.length, stop) - max(at, start)) / (stop - start)
            stress = _STRONG if at <= start else _ON_BEAT if at % full in counts else _OFF_BEAT
            after = following.get(measure.written + note.offset)
            tones.append(_tone(note, share * stress * size, after))
        tick = measure.written + start - phase
        can_change = tick in onsets and bool(tones)
        beat = strong.index(start % full)
        yield Stretch(tick, measure.key, tuple(tones), bar, beat, is_quick, can_change)


def _tone(note: TimedNote, weight: float, following: float | None) -> Tone:
    goes_by_step = following is not None and abs(following - note.pitch) <= 2
    pitch = round(note.pitch - note.transpose) % 12
    return Tone(note.written.step % 7, pitch, weight, goes_by_step)
