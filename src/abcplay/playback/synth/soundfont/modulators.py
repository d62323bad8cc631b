"""The modulators, through which velocity, key and controllers move a generator."""

from collections.abc import Callable
from math import copysign, log10
from typing import NamedTuple

from abcplay.playback.synth.soundfont.generators import G

# A source is one of these, or `CONTROLLER` with a controller's number, and then the flags.
NOTHING, VELOCITY, KEY, KEY_PRESSURE, PRESSURE, BEND, BEND_RANGE = 0, 2, 3, 10, 13, 14, 16
CONTROLLER = 0x80
_DESCENDING, _BIPOLAR = 0x100, 0x200
_CONCAVE, _CONVEX, _SWITCH = 0x400, 0x800, 0xC00
_INPUT, _CURVE = 0xFF, 0xFC00
_ABSOLUTE = 2
_GENERAL_INPUTS = {NOTHING, VELOCITY, KEY, KEY_PRESSURE, PRESSURE, BEND, BEND_RANGE}


class Modulator(NamedTuple):
    """All but the amount. A modulator replaces, or adds to, one that is equal to it."""

    source: int
    destination: int
    scale: int = NOTHING  # a second source, by which the first is multiplied
    transform: int = 0

    def is_known(self) -> bool:
        """The specification has any other ignored. So is a link between modulators."""
        return self.destination <= G.ROOT_KEY and all(
            source & _CURVE <= _SWITCH
            and (source & CONTROLLER or source & _INPUT in _GENERAL_INPUTS)
            for source in (self.source, self.scale)
        )

    def follows_channel(self) -> bool:
        """Whether it can change while a note sounds."""
        return not {self.source & _INPUT, self.scale & _INPUT} <= {NOTHING, VELOCITY, KEY}

    def value(self, read: Callable[[int], float]) -> float:
        """From -1 to 1. `read` gives an input on the scale of a controller, with 64 central."""
        if self.source & _INPUT == NOTHING:
            return 0
        value = _shaped(self.source, read)
        if self.scale & _INPUT != NOTHING:
            value *= _shaped(self.scale, read)
        return abs(value) if self.transform == _ABSOLUTE else value


_QUIETER = _DESCENDING | _CONCAVE

# The specification also has soft notes lower the cutoff. Its editions disagree on how, so fonts
# cancel that one or are voiced on FluidSynth, which leaves it out.
DEFAULT_MODULATORS = {
    Modulator(VELOCITY | _QUIETER, G.ATTENUATION): 960,
    Modulator(PRESSURE, G.VIBRATO_TO_PITCH): 50,
    Modulator(CONTROLLER | 1, G.VIBRATO_TO_PITCH): 50,
    Modulator(CONTROLLER | 7 | _QUIETER, G.ATTENUATION): 960,
    Modulator(CONTROLLER | 10 | _BIPOLAR, G.PAN): 500,
    Modulator(CONTROLLER | 11 | _QUIETER, G.ATTENUATION): 960,
    Modulator(CONTROLLER | 91, G.REVERB): 200,
    Modulator(BEND | _BIPOLAR, G.FINE_TUNE, BEND_RANGE): 12700,
}


def _shaped(source: int, read: Callable[[int], float]) -> float:
    raw, curve = read(source & _INPUT), source & _CURVE
    if source & _BIPOLAR:
        swing = (64 - raw if source & _DESCENDING else raw - 64) / 64
        return copysign(1 if curve == _SWITCH else _curved(abs(swing), curve), swing)
    share = min(raw / 127, 1)
    return _curved(1 - share if source & _DESCENDING else share, curve)


def _curved(share: float, curve: int) -> float:
    if curve == _CONCAVE:  # over 96 dB, this makes the amplitude the square of the input
        return min(-40 / 96 * log10(1 - share), 1) if share < 1 else 1
    if curve == _CONVEX:
        return 1 - _curved(1 - share, _CONCAVE)
    return float(share >= 0.5) if curve == _SWITCH else share
