"""How well each pitch explains each moment of sound.

The root of the spectrum is matched against a comb for every fifth of a semitone. As in Camacho's
SWIPE', the teeth stand on the first and the prime harmonics, so that no lower octave fits as well.
"""

from typing import NamedTuple

import numpy as np

from abcplay.listening.pitch.spectrum import LOBE, Floats, hertz

STEPS = 5  # in a semitone
LOWEST, OCTAVES = 36, 6  # from the cello's C, and past the whistle's third D
PITCHES = (LOWEST + np.arange(12 * OCTAVES * STEPS) / STEPS).astype(np.float32)

_HARMONICS = (1, 2, 3, 4, 5, 7, 11, 13)
_RINGING, _RINGING_FRAMES = 0.35, 7  # how much of a sound is still in the room, and when
# This share of the sixth quietest of thirty frames, one in every ten, is taken for steady.
_FLOOR, _FLOOR_RANK, _FLOOR_FRAMES, _FLOOR_STRIDE = 0.9, 6, 30, 10
_FAINTEST = 3e-3  # a spectrum's sum, so that what is 80 dB down has no pitch
_LEFT_OVER = 0.5  # of the whole sound, so that what remains of the loudspeaker stays faint
_NEW = 1.1  # how much more what has just begun counts, so that a note is heard over the last
_USUAL_GAIN = 1.45  # that this gives
_SPREAD = (0.85, 0.55, 0.2)  # of a peak, at each step beside it
_TILT = 1000  # Hz, above which partials count for less
_FALL = 0.35  # the power by which the teeth shorten


class Frames(NamedTuple):
    """Each has a row for each frame."""

    saliences: Floats  # of each of `PITCHES`, from 0 to about 1
    magnitudes: Floats


class Salience:
    def __init__(self, frequencies: Floats) -> None:
        self._combs = _combs(frequencies)
        self._recent = np.zeros((_RINGING_FRAMES, len(frequencies)), np.float32)
        self._history = np.zeros((_FLOOR_FRAMES, len(frequencies)), np.float32)
        self._floor = self._history[0].copy()
        self._count = 0
        self._weights = 1 / (1 + (frequencies / _TILT) ** 2) ** 0.5

    def feed(self, magnitudes: Floats, unwanted: Floats | None = None) -> Frames:
        both = np.concatenate([self._recent, magnitudes])
        self._recent = both[-_RINGING_FRAMES:]
        floors = self._floors(magnitudes)
        earlier = [both[lag : lag + len(magnitudes)] for lag in range(_RINGING_FRAMES - 3)]
        above = np.maximum(magnitudes - np.maximum(floors, _RINGING * earlier[1]), 0)
        new = np.maximum(magnitudes - np.maximum.reduce([floors, *earlier]), 0)
        total = above @ self._weights
        if unwanted is not None:
            above, new = np.maximum(above - unwanted, 0), np.maximum(new - unwanted, 0)
            total = np.maximum(above @ self._weights, _LEFT_OVER * total)
        roots = np.sqrt(above * self._weights), np.sqrt(new * self._weights)
        fit = (roots[0] + _NEW * roots[1]) @ self._combs
        return Frames(_peaks(fit / (_USUAL_GAIN * np.sqrt(total + _FAINTEST)[:, None])), magnitudes)

    def _floors(self, magnitudes: Floats) -> Floats:
        """What each frequency has held for most of the last three seconds: noise, or a drone."""
        floors = np.empty_like(magnitudes)
        for at, frame in enumerate(magnitudes):
            turn, within = divmod(self._count + at, _FLOOR_STRIDE)
            if not within:
                self._history[turn % _FLOOR_FRAMES] = frame
                self._floor = _FLOOR * np.sort(self._history, axis=0)[_FLOOR_RANK]
            floors[at] = self._floor
        self._count += len(magnitudes)
        return floors


def _combs(frequencies: Floats) -> Floats:
    """Each tooth is as narrow as a partial, or a whistle's pure tone would fit badly."""
    fundamentals = hertz(PITCHES)
    ratios = frequencies[:, None] / fundamentals
    harmonics = np.maximum(np.rint(ratios), 1)
    widths = np.minimum(LOBE, fundamentals / 2)
    distances = np.minimum(np.abs(ratios - harmonics) * fundamentals / widths, 1)
    teeth = np.cos(np.pi / 2 * distances) ** 2
    share = widths / fundamentals  # of the comb that its teeth cover
    is_used = (
        np.isin(harmonics, _HARMONICS) & (ratios > 0.5) & (fundamentals < frequencies[-1] - LOBE)
    )
    combs = (teeth - share) * is_used / harmonics**_FALL
    scaled: Floats = (combs / (np.linalg.norm(combs, axis=0) + 1e-9)).astype(np.float32)
    return scaled


def _peaks(fit: Floats) -> Floats:
    """Only the peaks, each given one shape, since a low pitch's is far wider than a high one's."""
    peaks = np.zeros_like(fit)
    middle = fit[:, 1:-1]
    peaks[:, 1:-1] = np.maximum(middle, 0) * ((middle >= fit[:, :-2]) & (middle > fit[:, 2:]))
    shaped = peaks.copy()
    for step, share in enumerate(_SPREAD, 1):
        np.maximum(shaped[:, step:], share * peaks[:, :-step], out=shaped[:, step:])
        np.maximum(shaped[:, :-step], share * peaks[:, step:], out=shaped[:, :-step])
    return shaped
