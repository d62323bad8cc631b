"""Keeping what abcplay plays from passing for the learner.

Its pitches and times are known, but not its timbre, which may be any synthesizer's. So the
partials that the learner's notes do not share are watched. They show whether the loudspeaker
reaches the microphone, and how strongly in each band, and more than that is taken off them all.
"""

from collections import deque
from collections.abc import Collection
from math import inf

import numpy as np
from numpy.typing import NDArray

from abcplay.listening.notes import HeardNote
from abcplay.listening.pitch.spectrum import FRAME_RATE, LOBE, Floats, hertz

_DELAY = 0.3  # seconds for which a note may still be on its way
_DYING, _GONE = 1.3, 2.0  # powers of ten a second after that, and the seconds until it is gone
_MISTUNED, _LEARNER_MISTUNED = 0.012, 0.03  # of a partial's frequency, with vibrato
_TELLING = 4  # harmonics, of which a small loudspeaker gives at least one
_AROUND = np.arange(-16, 17, 2)  # bins
_PEAK, _SIDE_LOBE = 5, 0.08  # times the quiet bins around a partial, and times the loudest
_BANDS = 100 * 2 ** (np.arange(12) / 2)  # their lower edges, in Hz
_MEMORY, _FEWEST = 4 * FRAME_RATE, 40  # frames
_AUDIBLE, _INAUDIBLE = 0.28, 0.16  # shares of the notes played that show as peaks
_MARGIN, _QUANTILE, _NEXT_BAND = 2.0, 0.9, 0.6
# A note's partials together must be so many times the loudspeaker's loudest.
_FAINT, _OCTAVE = 0.8, 3  # the second is for an octave of what is being played
_CLICK, _ALONE = 0.12, 1.0  # seconds: a click is shorter, and no learner was heard for so long


class Loudspeaker:
    def __init__(self, frequencies: Floats) -> None:
        self.is_heard: bool | None = None  # `None` until enough has been played to tell
        self._size = len(frequencies)
        self._edges = np.unique(
            [0, *np.searchsorted(frequencies, _BANDS[frequencies[-1] > _BANDS])]
        )
        self._levels = np.zeros((0, len(self._edges)), np.float32)  # 0 where no partial was free
        self._loudest = 0.0  # partial, of late
        self._shown = np.zeros(0)
        self._learner_heard_at = -inf
        self._drums: deque[float] = deque(maxlen=64)
        self._played_from: dict[int, float] = {}
        self._last_played: dict[int, float] = {}
        # Each of these has a row of bins for each MIDI pitch.
        fundamentals = hertz(np.arange(128, dtype=np.float32))[:, None]
        harmonics = np.maximum(np.rint(frequencies / fundamentals), 1)
        distances = np.abs(frequencies - harmonics * fundamentals)
        self._partials = distances < 0.8 * LOBE + _MISTUNED * frequencies
        self._learners = distances < 0.8 * LOBE + _LEARNER_MISTUNED * frequencies
        self._centres = (distances <= frequencies[1] / 2) & (harmonics <= _TELLING)

    def play(self, pitches: Collection[int], now: float) -> None:
        for pitch in _in_range(pitches):
            if now > self._last_played.get(pitch, -inf) + _DELAY:
                self._played_from[pitch] = now
            self._last_played[pitch] = now

    def strike_drum(self, time: float) -> None:
        if not self._drums or time > self._drums[-1] + _DELAY / 3:
            self._drums.append(time)

    def explains(self, note: HeardNote) -> bool:
        """Whether a note is one that is being played, or a click, or too faint to be trusted."""
        if self.is_heard is False:
            return False
        steps = [
            pitch - round(note.pitch)
            for pitch in self._played_within(_DELAY, note.start)
            if self._played_from[pitch] < note.start + _DELAY / 2
        ]
        needed = _OCTAVE if any(step % 12 == 0 for step in steps) else _FAINT
        if 0 in steps or max(note.levels) < needed * self._loudest:
            return True
        if note.length >= _CLICK:
            self._learner_heard_at = max(self._learner_heard_at, note.end)
            return False
        is_on_a_beat = any(-_DELAY / 3 < note.start - time < _DELAY for time in self._drums)
        return is_on_a_beat and bool(self.is_heard or note.start > self._learner_heard_at + _ALONE)

    def is_in_the_way(self, now: float, is_to_come: bool) -> bool:
        """`is_to_come` says that there are notes of which `play` has not yet been told."""
        seconds = _GONE / 2 if self.is_heard else _DELAY
        return self.is_heard is not False and (
            is_to_come or bool(self._played_within(seconds, now))
        )

    def share_of(self, magnitudes: Floats, expected: Collection[int], now: float) -> Floats | None:
        """The most that it could have put in these frames. `expected` are the learner's pitches."""
        if not (ringing := self._played_within(_GONE, now)) or not len(magnitudes):
            return None
        sounding = self._played_within(_DELAY, now)
        theirs = self._learners[_in_range(expected)].any(axis=0)
        # A learner an octave down would be measured as the loudspeaker, and then taken off.
        theirs |= self._partials[_in_range([pitch - 12 for pitch in expected])].any(axis=0)
        self._look_for_peaks(magnitudes, self._centres[sounding] & ~theirs)
        free = self._partials[sounding].any(axis=0) & ~theirs
        latest = np.maximum.reduceat(magnitudes * free, self._edges, axis=1)
        if free.any():
            self._levels = np.concatenate([self._levels, latest])[-_MEMORY:]
        if self.is_heard is False:
            return None
        ages = np.array([now - self._last_played[pitch] for pitch in ringing], np.float32)
        left = 10 ** (-_DYING * np.maximum(ages - _DELAY, 0))
        share: Floats = (self._partials[ringing] * left[:, None]).max(axis=0)
        return share * self._ceiling(latest.max(axis=0))

    def _played_within(self, seconds: float, now: float) -> list[int]:
        return [pitch for pitch, time in self._last_played.items() if now - time < seconds]

    def _look_for_peaks(self, magnitudes: Floats, centres: NDArray[np.bool_]) -> None:
        """A learner's wrong note may fall on one of the notes played, but not on most."""
        notes, bins = np.nonzero(centres)
        if not len(bins):
            return
        around = np.sort(magnitudes[:, np.clip(bins[:, None] + _AROUND, 0, self._size - 1)])
        least = np.maximum(_PEAK * around[..., len(_AROUND) // 4], _SIDE_LOBE * around[..., -1])
        firsts = np.unique(notes, return_index=True)[1]
        shown = np.logical_or.reduceat(magnitudes[:, bins] > least, firsts, axis=1)
        self._shown = np.append(self._shown, shown.mean(axis=1))[-_MEMORY:]
        share = self._shown.mean()
        if share > _AUDIBLE and len(self._shown) >= 2 * _FEWEST:
            self.is_heard = True
        elif share < _INAUDIBLE and len(self._shown) >= 2 * _FEWEST:
            self.is_heard = False

    def _ceiling(self, latest: Floats) -> Floats:
        if not len(self._levels):
            return np.ones(self._size, np.float32)  # all, since no partial has been free
        counts = np.count_nonzero(self._levels, axis=0)
        places = len(self._levels) - 1 - (counts * (1 - _QUANTILE)).astype(np.intp)
        levels = np.maximum(np.sort(self._levels, axis=0)[places, np.arange(len(counts))], latest)
        self._loudest = float(levels.max())
        levels[counts < min(_FEWEST, len(self._levels))] = self._loudest
        beside = np.pad(levels, 1)
        levels = np.maximum(levels, _NEXT_BAND * np.maximum(beside[:-2], beside[2:]))
        return np.repeat(_MARGIN * levels, np.diff(self._edges, append=self._size))


def _in_range(pitches: Collection[int]) -> list[int]:
    return [pitch for pitch in pitches if 0 <= pitch < 128]
