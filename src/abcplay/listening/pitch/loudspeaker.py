"""Keeping what abcplay plays from passing for the learner.

Its pitches and times are known, but not its timbre, which may be any synthesizer's. So the
partials that the learner's notes do not share are watched. They show whether the loudspeaker
reaches the microphone, and how strongly in each band, and more than that is taken off them all.
"""

from collections.abc import Collection

import numpy as np

from abcplay.listening.pitch.spectrum import FRAME_RATE, LOBE, Floats, hertz

_DELAY = 0.3  # seconds for which a note may still be on its way
_DYING, _GONE = 1.3, 2.0  # powers of ten a second after that, and the seconds until it is gone
_MISTUNING = 0.012  # of a partial's frequency, with vibrato
_TELLING = 4  # harmonics, of which a small loudspeaker gives at least one
_PEAK, _AROUND = 5, np.arange(-20, 21, 2)  # times the quiet bins among those around
_BANDS = 100 * 2 ** (np.arange(12) / 2)  # their lower edges, in Hz
_MEMORY = 4 * FRAME_RATE
_FEWEST, _AUDIBLE, _INAUDIBLE = 40, 0.3, 0.12  # frames, and shares of them
_MARGIN, _QUANTILE, _NEXT_BAND = 2.0, 0.9, 0.6


class Loudspeaker:
    def __init__(self, frequencies: Floats) -> None:
        self.is_heard: bool | None = None  # `None` until enough has been played to tell
        self._frequencies = frequencies
        self._edges = np.unique(
            [0, *np.searchsorted(frequencies, _BANDS[frequencies[-1] > _BANDS])]
        )
        self._levels = np.zeros((0, len(self._edges)), np.float32)  # 0 where no partial was free
        self._votes = np.zeros(0, bool)
        self._last_played: dict[int, float] = {}
        fundamentals = hertz(np.arange(128, dtype=np.float32))[:, None]
        harmonics = np.maximum(np.rint(frequencies / fundamentals), 1)
        distances = np.abs(frequencies - harmonics * fundamentals)
        self._partials = distances < 0.8 * LOBE + _MISTUNING * frequencies
        self._centres = (distances <= frequencies[1] / 2) & (harmonics <= _TELLING)

    def play(self, pitches: Collection[int], now: float) -> None:
        self._last_played |= dict.fromkeys([pitch for pitch in pitches if 0 <= pitch < 128], now)

    def covers(self, pitch: int, now: float) -> bool:
        """Whether a note of the learner's would be lost among those that are sounding."""
        sounding = self._partials[self._played_within(_DELAY, now)].any(axis=0)
        return self.is_heard is not False and bool(
            sounding[self._centres[min(max(pitch, 0), 127)]].any()
        )

    def share_of(self, magnitudes: Floats, expected: Collection[int], now: float) -> Floats:
        """The most that it could have put in these frames. `expected` are the learner's pitches."""
        ringing = self._played_within(_GONE, now)
        if ringing and len(magnitudes):
            self._watch(magnitudes, self._played_within(_DELAY, now), expected)
        if not ringing or self.is_heard is False:
            return np.zeros(magnitudes.shape[1], np.float32)
        ages = np.array([now - self._last_played[pitch] for pitch in ringing], np.float32)
        left = 10 ** (-_DYING * np.maximum(ages - _DELAY, 0))
        share: Floats = (self._partials[ringing] * left[:, None]).max(axis=0) * self._ceiling()
        return share

    def _played_within(self, seconds: float, now: float) -> list[int]:
        return [pitch for pitch, time in self._last_played.items() if now - time < seconds]

    def _watch(self, magnitudes: Floats, sounding: list[int], expected: Collection[int]) -> None:
        # The learner may be an octave from the written note. A lower one has all its partials.
        theirs = self._partials[[pitch for pitch in expected if 0 <= pitch < 128]].any(axis=0)
        free = self._partials[sounding].any(axis=0) & ~theirs
        centres = np.flatnonzero(self._centres[sounding].any(axis=0) & free)
        if not len(centres):
            return
        around = magnitudes[:, np.clip(centres[:, None] + _AROUND, 0, len(free) - 1)]
        quiet = np.sort(around, axis=2)[:, :, len(_AROUND) // 4]
        # Nothing that is 50 dB under the loudest partial could pass for a note.
        least = np.maximum(_PEAK * quiet, magnitudes.max(axis=1, keepdims=True) / 300)
        self._votes = np.append(self._votes, (magnitudes[:, centres] > least).any(axis=1))[
            -_MEMORY:
        ]
        levels = np.maximum.reduceat(magnitudes * free, self._edges, axis=1)
        self._levels = np.concatenate([self._levels, levels])[-_MEMORY:]
        if len(self._votes) >= _FEWEST:
            self.is_heard = bool(
                self._votes.mean() > (_AUDIBLE if self.is_heard is False else _INAUDIBLE)
            )

    def _ceiling(self) -> Floats:
        if len(self._levels) < _FEWEST:
            return np.ones(len(self._frequencies), np.float32)  # all, until more is known
        counts = np.count_nonzero(self._levels, axis=0)
        places = len(self._levels) - 1 - (counts * (1 - _QUANTILE)).astype(np.intp)
        levels = np.sort(self._levels, axis=0)[places, np.arange(len(counts))]
        levels[counts < _FEWEST] = levels.max()
        beside = np.pad(levels, 1)
        levels = np.maximum(levels, _NEXT_BAND * np.maximum(beside[:-2], beside[2:]))
        return np.repeat(_MARGIN * levels, np.diff(self._edges, append=len(self._frequencies)))
