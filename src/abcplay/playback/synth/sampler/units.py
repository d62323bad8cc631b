"""The sampler's steps of time, and the SoundFont's units."""

from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Signal: TypeAlias = "NDArray[np.float32]"  # a value for each frame
Curve: TypeAlias = "NDArray[np.float64]"  # a value for each tick

RATE = 44100
TICK = 64  # frames between changes of pitch and cutoff
CHUNK = 8192  # frames of a note that are made, and kept, together
TICKS = CHUNK // TICK
ZERO_CENTS = 8.176  # hertz


def clamp(value: float, least: float, most: float) -> float:
    return least if value < least else most if value > most else value


def round_up(frames: int, step: int) -> int:
    return frames + -frames % step


def frames_of(timecents: float) -> float:
    return RATE * 2 ** (timecents / 1200)


def gain_of(centibels: float) -> float:
    """The gain of an attenuation."""
    return 10 ** (-centibels / 200)
