"""Tempos, dynamics, instruments and the pedal, as marks above the notes."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from statistics import median

from abcplay.importing.midi.events import Clock, MidiFile
from abcplay.importing.midi.parts import Part
from abcplay.importing.midi.rounding import QUARTER
from abcplay.importing.midi.words import nearest
from abcplay.notation.fields.meter import Meter
from abcplay.notation.transcribing.model import Mark, Metronome, Program, Text

VOLUME, PAN, _SUSTAIN = 7, 10, 64
_CONTROLLERS = {1: "vibrato", VOLUME: "changes of volume", 11: "changes of volume"}
_STEADY = 3  # quarters for which a tempo must hold to be written as it is
_NOTICEABLE = 0.08  # a change in any other tempo
_DYNAMICS = {"ppp": 32, "pp": 45, "p": 58, "mp": 72, "mf": 86, "f": 98, "ff": 108, "fff": 116}
_LOUDER = 14  # the change of velocity that gets a new mark


def metronome(rate: float, meter: Meter) -> Metronome:
    """In the meter's own beat, if that is as exact. `rate` counts quarters."""
    beat = meter.beat if meter.beat > Fraction(1, 4) else Fraction(1, 4)
    count = rate / float(4 * beat)
    if abs(count - round(count)) > 0.01 and abs(rate - round(rate)) < 0.01:
        return Metronome(round(rate))
    return Metronome(min(max(round(count), 5), 1000), beat)


def tempos(file: MidiFile, lines: list[int]) -> tuple[list[tuple[int, float]], bool]:
    """Times and rates, and whether brief changes were evened out between the bar `lines`."""
    clock, end = Clock(file), lines[-1]
    changes: dict[int, float] = {}
    last = None
    for tick, tempo in file.tempos:
        time = round(tick / file.quarter * 4) * QUARTER // 4
        if tempo != last and time < end:
            changes[time], last = 6e7 / tempo, tempo
    spans = [*pairwise([*changes, end])]
    steady = {a: b for a, b in spans if b - a >= _STEADY * QUARTER or len(spans) == 1}
    rates: list[tuple[int, float]] = []
    steady_until = 0
    for start, stop in pairwise(sorted({*lines, *steady, *steady.values()})):
        if start in steady:
            rate, steady_until, least = changes[start], steady[start], 0.004
        elif start >= steady_until:
            seconds = clock.seconds(stop / QUARTER) - clock.seconds(start / QUARTER)
            rate, least = 60 * (stop - start) / QUARTER / seconds, _NOTICEABLE
        else:
            continue
        if not rates or abs(rate / rates[-1][1] - 1) > least:
            rates.append((start, rate))
    return rates, len(steady) < len(spans)


def dynamics(part: Part, starts: list[int], lines: list[int], has_accents: bool) -> Iterator[Mark]:
    """A mark where the usual velocity of a bar has changed, at the first note that has the new."""
    bars: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for stroke, start in zip(part.strokes, starts, strict=True):
        if not has_accents:
            bars[bisect_right(lines, start)].append((start, stroke.velocity + 4))
        elif stroke.velocity % 15 == 0:  # abc2midi's other notes could be of two levels
            bars[bisect_right(lines, start)].append((start, stroke.velocity - 5))
    levels = [median(velocity for _, velocity in notes) for notes in bars.values()]
    level = 92.0  # between those that programs give to a note with no mark
    for index, notes in enumerate(bars.values()):
        changes = [later - level for later in levels[index : index + 2]]
        if min(changes) > _LOUDER or max(changes) < -_LOUDER:
            name = min(_DYNAMICS, key=lambda name: abs(_DYNAMICS[name] - levels[index]))
            start = next(t for t, v in notes if abs(v - levels[index]) <= abs(v - level))
            if _DYNAMICS[name] != level:
                yield Mark(start, Text("decoration", name))
            level = _DYNAMICS[name]


def programs(part: Part, starts: list[int]) -> list[Mark]:
    """Each at the first note that it is for."""
    onsets = [stroke.start for stroke in part.strokes]
    chosen = {0: 0}
    for time, message in part.messages:
        index = bisect_right(onsets, time - 0.1)
        if message.type == "program_change" and index < len(starts):
            chosen[starts[index] if index else 0] = message.program
    pairs = pairwise([(0, -1), *chosen.items()])
    return [Mark(time, Program(number)) for (_, old), (time, number) in pairs if number != old]


def first_program(part: Part) -> int:
    changes = (m for time, m in part.messages if time - 0.1 < part.strokes[0].start)
    return int([0, *(m.program for m in changes if m.type == "program_change")][-1])


def pedal(part: Part, starts: list[int]) -> Iterator[Mark]:
    onsets, is_down = [stroke.start for stroke in part.strokes], False
    for time, value in controller(part, _SUSTAIN):
        if is_down != (value >= 64) and time <= onsets[-1] + 0.5:
            is_down = not is_down
            # It goes down just after the note that it is to hold.
            index = (
                max(bisect_right(onsets, time + 0.1) - 1, 0) if is_down else nearest(onsets, time)
            )
            yield Mark(starts[index], Text("decoration", "ped" if is_down else "ped-up"))


def controller(part: Part, number: int) -> list[tuple[float, int]]:
    changes = ((time, m) for time, m in part.messages if m.type == "control_change")
    return [(time, message.value) for time, message in changes if message.control == number]


def opening_value(part: Part, number: int, usual: int) -> int | None:
    """The controller's value at the first note, unless that is the usual or fades in."""
    values = controller(part, number)
    before = [value for time, value in values if time <= part.strokes[0].start + 0.1]
    later = [value for _, value in values[len(before) :]]
    value = before[-1] if before else usual
    value = max([value, *later]) if number == VOLUME else value
    return None if abs(value - usual) <= 2 else value


def left_out(part: Part) -> Iterator[str]:
    if any(message.type == "pitchwheel" and message.pitch for _, message in part.messages):
        yield "pitch bends"
    for number, name in _CONTROLLERS.items():
        if len({value for _, value in controller(part, number)}) > 2:
            yield name
