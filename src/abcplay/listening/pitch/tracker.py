"""The likeliest notes through the saliences, as they come: Viterbi, with a cost for each change.

A note may stand on any fifth of a semitone, so the player's tuning need not be known.
"""

from typing import TypeAlias

import numpy as np

from abcplay.listening.notes import Heard, HeardNote
from abcplay.listening.pitch.salience import OCTAVES, PITCHES, STEPS, Frames
from abcplay.listening.pitch.spectrum import FRAME_RATE, LOBE, Floats, hertz

_SILENCE = len(PITCHES)  # the last state
_NOISE = 0.17  # the salience that silence has
_CHANGE = 0.5
_LAG = 12  # frames after which a note's end is not revised
_LONGEST = 10 * FRAME_RATE  # a drone is cut into notes, so that the frames can be dropped
_SAME_NOTE = 0.6  # semitones, within which a voice is only wavering
_TELLING = 25  # frames at a note's start, since a plucked one soon fades
_PARTIALS = 8
_ENVELOPE_PARTIALS, _VIBRATO = 6, 0.035  # the second is a share of a partial's frequency
_LOUD, _RUMBLE = 0.45, 120  # of a note's power; and the Hz below which power does not count

_Run: TypeAlias = tuple[int, int, int]  # a state, its first frame and the one after its last


class Tracker:
    def __init__(self, frequencies: Floats) -> None:
        self._frequencies = frequencies
        self._audible = int(np.searchsorted(frequencies, _RUMBLE))
        self._gap = np.empty(0, np.float32)  # the power of each frame since the last settled note
        self._scores = np.zeros(_SILENCE + 1, np.float32)
        self._starts = np.zeros(_SILENCE + 1, np.intp)  # of each state's best run
        self._first = 0  # the number of the oldest frame that is kept
        self._best: list[tuple[int, int]] = []  # for each frame, a state and its run's start
        sizes = _SILENCE, len(frequencies)
        self._frames = Frames(*(np.empty((0, size), np.float32) for size in sizes))

    def feed(self, frames: Frames) -> Heard:
        self._advance(frames.saliences)
        self._frames = Frames(*map(np.concatenate, zip(self._frames, frames, strict=True)))
        runs = self._runs()
        last = len(self._best)
        count = sum(end < last - _LAG or end - start > _LONGEST for _, start, end in runs)
        settled, self._gap = self._notes(runs[:count])
        unsettled, _ = self._notes(runs[count:])
        if count:
            done = runs[count - 1][2]
            self._first += done
            del self._best[:done]
            self._frames = Frames(*(each[done:] for each in self._frames))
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

    def _runs(self) -> list[_Run]:
        """Along the best path."""
        runs: list[_Run] = []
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

    def _notes(self, runs: list[_Run]) -> tuple[list[HeardNote], Floats]:
        """And the power of each frame after the last of them."""
        notes, gap = [], self._gap
        for state, start, end in runs:
            powers = (self._frames.magnitudes[start:end, self._audible :] ** 2).sum(axis=1)
            if state == _SILENCE:
                gap = np.append(gap, powers)[-_LONGEST:]
            else:
                noisy = np.count_nonzero(gap > _LOUD * powers[:_TELLING].mean()) / FRAME_RATE
                notes.append(self._note(state, start, end)._replace(noise_before=float(noisy)))
                gap = gap[:0]
        return notes, gap

    def _note(self, state: int, start: int, end: int) -> HeardNote:
        saliences, magnitudes = (each[start:end] for each in self._frames)
        near = slice(max(state - 2, 0), state + 3)
        pitch = float(
            np.average(PITCHES[near], weights=saliences[:, near].mean(axis=0) ** 4 + 1e-12)
        )
        chroma = saliences.reshape(-1, OCTAVES, 12 * STEPS).max(axis=1).clip(max=1)
        shift = STEPS // 2 - round((pitch - round(pitch)) * STEPS)  # to the note's own tuning
        opening = np.roll(saliences[:_TELLING].mean(axis=0), shift)
        partials = hertz(PITCHES[state : state + 1]) * np.arange(1, _PARTIALS + 1)
        bins = np.searchsorted(self._frequencies, partials[partials < self._frequencies[-1]])
        return HeardNote(
            (start + self._first) / FRAME_RATE,
            (end + self._first) / FRAME_RATE,
            pitch,
            tuple(opening.reshape(OCTAVES, 12, STEPS).max(axis=(0, 2)).tolist()),
            (255 * chroma).astype(np.uint8).tobytes(),
            tuple(magnitudes[:, bins].sum(axis=1).tolist()),
            envelope=tuple(self._envelope(magnitudes, partials[:_ENVELOPE_PARTIALS]).tolist()),
        )

    def _envelope(self, magnitudes: Floats, partials: Floats) -> Floats:
        """In a room each partial flutters by itself, so the loudest must not outvote the rest."""
        bands = np.abs(self._frequencies[:, None] - partials) < LOBE / 2 + _VIBRATO * partials
        envelope: Floats = ((magnitudes**2 @ bands) ** 0.25).sum(axis=1) ** 2
        return envelope


def _is_same_note(state: int, other: int) -> bool:
    return state == other or (
        _SILENCE not in (state, other) and abs(state - other) <= _SAME_NOTE * STEPS
    )
