"""Zones: which sample a key and a velocity play, and with what settings."""

from collections.abc import Iterable
from typing import NamedTuple

from abcplay.playback.synth.soundfont.generators import ADDITIVE, DEFAULTS, G
from abcplay.playback.synth.soundfont.modulators import DEFAULT_MODULATORS, Modulator
from abcplay.playback.synth.soundfont.samples import Sample

_WHOLE_RANGE = 127 << 8
_MOST_MODULATORS = 64  # of a zone

Rows = list[tuple[int, ...]]


class Zone(NamedTuple):
    """Of a preset, where the target is an instrument, or of an instrument, where it is a sample."""

    target: int
    generators: dict[int, int]
    modulators: dict[Modulator, int]

    def holds(self, key: int, velocity: int) -> bool:
        keys = self.generators.get(G.KEY_RANGE, _WHOLE_RANGE)
        velocities = self.generators.get(G.VELOCITY_RANGE, _WHOLE_RANGE)
        return _is_within(key, keys) and _is_within(velocity, velocities)


class Layer:
    """A preset's zone laid over an instrument's: the settings of one voice of a note."""

    def __init__(self, preset: Zone, instrument: Zone, sample: Sample) -> None:
        self.sample = sample
        self.generators = DEFAULTS | instrument.generators
        for number in ADDITIVE.intersection(preset.generators):
            self.generators[number] += preset.generators[number]
        amounts = DEFAULT_MODULATORS | instrument.modulators
        for modulator, amount in preset.modulators.items():
            amounts[modulator] = amounts.get(modulator, 0) + amount
        self.modulators = {modulator: amount for modulator, amount in amounts.items() if amount}


def read_zones(bags: Iterable[tuple[Rows, Rows]], last: int) -> list[Zone]:
    """`last` is the generator that names a target. A first zone without it is global."""
    zones = []
    shared = Zone(0, {}, {})
    for number, (generator_rows, modulator_rows) in enumerate(bags):
        generators = dict(shared.generators)
        for generator, amount in generator_rows:
            if generator in DEFAULTS:
                generators[generator] = amount
            if generator == last:
                break
        modulators = dict(shared.modulators)
        for source, destination, amount, scale, transform in modulator_rows[:_MOST_MODULATORS]:
            if (modulator := Modulator(source, destination, scale, transform)).is_known():
                modulators[modulator] = amount
        if last in generators:
            zones.append(Zone(generators[last] & 0xFFFF, generators, modulators))
        elif number == 0:
            shared = Zone(0, generators, modulators)
    return zones


def _is_within(value: int, limits: int) -> bool:
    return limits & 0xFF <= value <= limits >> 8 & 0xFF
