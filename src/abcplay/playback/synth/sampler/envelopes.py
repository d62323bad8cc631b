"""Envelopes and low-frequency oscillators, as functions of a note's age in frames."""

from functools import lru_cache
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from abcplay.playback.synth.sampler.units import CHUNK, Curve, Signal

# The volume envelope falls evenly in decibels. This is its whole range, of 96, in nepers.
_RANGE = 96 / 20 * log(10)
_FRAMES = np.arange(CHUNK, dtype=np.float32)


class Envelope(NamedTuple):
    """Times are in frames. The decay and release are those of a fall through the whole range."""

    delay: float
    attack: float
    hold: float
    decay: float
    fall: float  # the share of the range between the peak and the sustain
    release: float

    @property
    def decay_start(self) -> float:
        return self.delay + self.attack + self.hold


class Lfo(NamedTuple):
    delay: float
    period: float

    def at(self, ages: Curve) -> Curve:
        """A triangle, which rises first."""
        phase = np.maximum(ages - self.delay, 0) / self.period
        return np.abs((phase + 0.75) % 1 * 4 - 2) - 1


def modulation(envelope: Envelope, ages: Curve, released: int | None) -> Curve:
    """The modulation envelope, whose attack is convex and whose falls are straight."""
    held = ages if released is None else np.minimum(ages, released)
    risen = np.clip((held - envelope.delay) / envelope.attack, 1e-9, 1)
    fallen = np.clip((held - envelope.decay_start) / envelope.decay, 0, envelope.fall)
    level: Curve = 1 + 40 / 96 * np.log10(risen) - fallen - (ages - held) / envelope.release
    return np.maximum(level, 0)


def volume_at(envelope: Envelope, age: int) -> float:
    fallen = min(max(age - envelope.decay_start, 0) / envelope.decay, envelope.fall)
    return min(max(age, 0) / envelope.attack, 1) * exp(-_RANGE * fallen)


def held_volume(envelope: Envelope, index: int) -> Signal:
    """A chunk of `volume_at`. All those that lie in the sustain are one."""
    sustain_start = envelope.decay_start + envelope.decay * envelope.fall
    return _held_volume(envelope, min(index, int(sustain_start // CHUNK) + 1))


@lru_cache(192)
def _held_volume(envelope: Envelope, index: int) -> Signal:
    ages = _FRAMES + index * CHUNK
    fallen = np.clip((ages - envelope.decay_start) / envelope.decay, 0, envelope.fall)
    volume: Signal = np.minimum(ages / envelope.attack, 1) * np.exp(-_RANGE * fallen)
    return volume


def release_gain(release: float, frames: int) -> float:
    return exp(-_RANGE * frames / release)


@lru_cache(64)
def release_gains(release: float) -> Signal:
    """A chunk of `release_gain`. It stops short of denormal numbers, which are slow."""
    gains: Signal = np.exp(np.maximum(_FRAMES * (-_RANGE / release), -2 * _RANGE))
    return gains


def frames_to_fade(release: float, gain: float) -> int:
    """How long a release takes to come down to a gain."""
    return max(int(-log(gain) / _RANGE * release), 0)


def held_length(envelope: Envelope) -> float:
    """When a note that is never released has died away, if it ever does."""
    return int(envelope.decay_start + envelope.decay) if envelope.fall >= 1 else inf
