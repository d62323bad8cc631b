"""The likeliest notes through the saliences, as they come: Viterbi, with a cost for each change.

A note may stand on any fifth of a semitone, so the player's tuning need not be known.
"""

import numpy as np

from abcplay.listening.notes import Heard, HeardNote
from abcplay.listening.pitch.salience import OCTAVES, PITCHES, STEPS
from abcplay.listening.pitch.spectrum import FRAME_RATE, Floats

_SILENCE = len(PITCHES)  # the last state
_NOISE = 0.17  # the salience that silence has
_CHANGE = 0.5
_LAG = 12  # frames after which a note's end is not revised
_LONGEST = 10 * FRAME_RATE  # a drone is cut into notes, so that the frames can be dropped
_SAME_NOTE = 0.6  # semitones, within which a voice is only wavering
_DIP, _DIP_FRAMES, _SHORTEST_REPEAT = 0.5, 7, 8


class Tracker:
    def __init__(self) -> None:
        self._scores = np.zeros(_SILENCE + 1, np.float32)
        self._starts = np.zeros(_SILENCE + 1, np.intp)  # of each state's best run
        self._first = 0  # the number of the oldest frame that is kept
        self._best: list[tuple[int, int]] = []  # for each frame, a state and its run's start
        self._saliences = np.empty((0, _SILENCE), np.float32)
        self._strengths = np.empty(0, np.float32)

    def feed(self, saliences: Floats, strengths: Floats) -> Heard:
        self._advance(saliences)
        self._saliences = np.concatenate([self._saliences, saliences])
        self._strengths = np.concatenate([self._strengths, strengths])
        runs = self._runs()
        last = len(self._best)
        count = sum(end < last - _LAG or end - start > _LONGEST for _, start, end in runs)
        settled, unsettled = self._notes(runs[:count]), self._notes(runs[count:])
        if count:
            done = runs[count - 1][2]
            self._first += done
            del self._best[:done]
            self._saliences, self._strengths = self._saliences[done:], self._strengths[done:]
        return Heard(settled, unsettled)

    def _advance(self, saliences: Floats) -> None:
        scores, starts = self._scores, self._starts
        gains = np.pad(saliences, ((0, 0), (0, 1)), constant_values=_NOISE)
        for frame, gain in enumerate(gains, self._first + len(self._best)):
            starts[scores < -_CHANGE] = frame
            np.maximum(scores, -_CHANGE, out=scores)
            scores += gain
            best = int(scores.argmax())
            scores -= scores[best]
            self._best.append((best, int(starts[best])))

    def _runs(self) -> list[tuple[int, int, int]]:
        """Each state of the best path, with its first frame and the one after its last."""
        runs: list[tuple[int, int, int]] = []
        end = len(self._best)
        while end:
            state, start = self._best[end - 1]
            start = max(start - self._first, 0)
            if runs and _is_same_note(state, runs[-1][0]):
                later, middle, last = runs.pop()
                runs.append((state if middle - start > last - middle else later, start, last))
            else:
                runs.append((state, start, end))
            end = start
        return runs[::-1]

    def _notes(self, runs: list[tuple[int, int, int]]) -> list[HeardNote]:
        notes: list[HeardNote] = []
        for state, start, end in runs:
            if state != _SILENCE:
                near = slice(max(state - 2, 0), state + 3)
                levels = self._saliences[start:end, near].max(axis=1) * self._strengths[start:end]
                cuts = [start, *(start + dip for dip in _dips(levels)), end]
                notes += map(self._note, [near] * len(cuts), cuts, cuts[1:])
        return notes

    def _note(self, near: slice, start: int, end: int) -> HeardNote:
        saliences = self._saliences[start:end]
        mean = saliences.mean(axis=0)
        pitch = float(np.average(PITCHES[near], weights=mean[near] ** 4 + 1e-12))
        shift = STEPS // 2 - round((pitch - round(pitch)) * STEPS)  # to the note's own tuning
        fits = np.roll(mean, shift).reshape(OCTAVES, 12, STEPS).max(axis=(0, 2))
        chroma = (255 * saliences.reshape(-1, OCTAVES, 12 * STEPS).max(axis=1)).astype(np.uint8)
        times = (start + self._first) / FRAME_RATE, (end + self._first) / FRAME_RATE
        return HeardNote(*times, pitch, tuple(fits.tolist()), chroma.tobytes())


def _is_same_note(state: int, other: int) -> bool:
    return state == other or (
        _SILENCE not in (state, other) and abs(state - other) <= _SAME_NOTE * STEPS
    )


def _dips(levels: Floats) -> list[int]:
    """Where a pitch is struck again: its level has fallen, and soon rises."""
    values: list[float] = (levels**2).tolist()
    dips = [0]
    for at in range(_SHORTEST_REPEAT, len(values) - 3):
        if values[at - 1] >= values[at] < values[at + 1] and at >= dips[-1] + _SHORTEST_REPEAT:
            before, after = values[at - _DIP_FRAMES : at], values[at : at + _DIP_FRAMES]
            if values[at] == min(after) < min(_DIP * max(before), _DIP**2 * max(after)):
                dips.append(at)
    return dips[1:]
