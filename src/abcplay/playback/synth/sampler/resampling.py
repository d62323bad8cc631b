"""Reading a sample at any speed, round and round its loop."""

from math import ceil
from typing import Literal, NamedTuple

import numpy as np

from abcplay.playback.synth.sampler.units import TICK, Curve, Signal
from abcplay.playback.synth.soundfont.samples import Sample

# At a lower speed, whatever folds back lands above 17 kHz.
_ALIASING_STEP = 1.22
_PASSED = 0.75  # the share of the output's band that the anti-aliasing filter leaves whole
_REACH = 48  # frames of output on either side that the anti-aliasing filter draws on
_WITHIN_TICK = np.arange(TICK, dtype=np.float64)


class Source(NamedTuple):
    """The part of a sample that is played. A position counts on through every lap of the loop."""

    sample: Sample
    start: int
    end: int
    loop_start: int
    loop_end: int
    looping: Literal["never", "always", "while held"]

    def lap_end(self, position: float) -> int:
        """The first end of a lap that is not before a position."""
        lap = self.loop_end - self.loop_start
        return self.loop_end + max(ceil((position - self.loop_end) / lap), 0) * lap


def resample(source: Source, starts: Curve, steps: Curve, loop_exit: int | None) -> Signal:
    """Given the position at which each tick starts, and how far each of its frames moves on."""
    fastest = float(steps.max())
    margin = ceil(_REACH * fastest) if fastest > _ALIASING_STEP else 2
    first = int(starts[0]) - margin
    stop = int(starts[-1] + steps[-1] * TICK) + margin + 2
    points = _unrolled(source, first, stop, loop_exit)
    density = 1.0
    if fastest > _ALIASING_STEP:
        points, density = _band_limited(points, fastest)
    positions = np.multiply.outer(steps * density, _WITHIN_TICK)
    positions += ((starts - first) * density - 1)[:, None]
    return _interpolated(points, positions.ravel())


def _unrolled(source: Source, first: int, stop: int, loop_exit: int | None) -> Signal:
    """The points between two positions, with silence before the start and after the end."""
    sample = np.frombuffer(source.sample.data, "<i2")
    points = np.zeros(stop - first, np.float32)

    def place(part: "np.typing.NDArray[np.int16]", position: int) -> None:
        part = part[max(first - position, 0) : max(stop - position, 0)]
        at = max(position - first, 0)
        points[at : at + len(part)] = part

    place(sample[source.start : source.loop_end], source.start)
    laps_start = max(first, source.loop_end)
    laps_stop = stop if loop_exit is None else min(stop, loop_exit)
    if laps_start < laps_stop:
        loop = sample[source.loop_start : source.loop_end]
        phase = (laps_start - source.loop_start) % len(loop)
        size = phase + laps_stop - laps_start
        laps = loop if size <= len(loop) else np.tile(loop, size // len(loop) + 1)
        place(laps[phase:size], laps_start)
    if loop_exit is not None:
        place(sample[source.loop_end : source.end], loop_exit)
    return points


def _band_limited(points: Signal, step: float) -> tuple[Signal, float]:
    """Without the partials that would pass half the output's rate, and how dense the result is."""
    size = _fast_size(len(points))
    top = size / 2 / step
    spectrum = np.fft.rfft(points, size)[: int(top)]
    slope = np.arange(int(top * _PASSED), len(spectrum), dtype=np.float32) / top
    spectrum[-len(slope) :] *= np.sin((1 - slope) * (np.pi / 2 / (1 - _PASSED))) ** 2
    new_size = _fast_size(int(4 * top))  # twice the output's rate, which interpolates cleanly
    spectrum *= new_size / size
    return np.fft.irfft(spectrum, new_size).astype(np.float32, copy=False), new_size / size


def _fast_size(least: int) -> int:
    """A power of two times a number up to 8."""
    unit = 1 << max(least.bit_length() - 3, 0)
    return ceil(least / unit) * unit


def _interpolated(points: Signal, positions: Curve) -> Signal:
    """A Catmull-Rom spline. Position 0 is the second point."""
    whole = positions.astype(np.intp)
    fraction = (positions - whole).astype(np.float32)
    before, here, after, beyond = (points[n:].take(whole, mode="clip") for n in range(4))
    slope, next_slope, rise = (after - before) * 0.5, (beyond - here) * 0.5, after - here
    cubic = slope + next_slope - rise - rise
    signal: Signal = ((cubic * fraction + (rise - slope - cubic)) * fraction + slope) * fraction
    signal += here
    return signal
