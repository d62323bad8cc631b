"""What was heard, as the search wants it: how much each moment speaks for each pitch class."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from abcplay.listening.notes import HeardNote, apart, tuning_of
from abcplay.listening.pitch.salience import STEPS
from abcplay.listening.pitch.spectrum import FRAME_RATE, Floats

CLASSES = 12 * STEPS
_SHORTEST = 0.05  # seconds
_CLEAR = 0.3  # a salience that leaves no doubt
_STEADY, _WAVERING = 0.55, 0.5  # how far a note may be out, in semitones, and a singer's further
_INSTRUMENT = 0.65  # a steadiness
_COMMON = 0.8  # how much of a pitch's mean gain is taken off it
_OWN, _POWER = 0.65, 2  # the least gain of a note's own pitch; and what sharpens the others
_MELODIC, _FEWEST_STEPS = 0.25, 4  # a salience, and the changes of pitch that make a melody
_TOGETHER, _LONGEST_PAUSE = 0.04, 1.0  # seconds


class Phrase(NamedTuple):
    gains: Floats  # a row for each frame, and `STEPS` columns for each semitone from C
    onsets: list[int]  # frames, with the end last
    is_steady: bool  # in its tuning, as an instrument is and a voice seldom

    @property
    def seconds(self) -> float:
        return len(self.gains) / FRAME_RATE

    @property
    def best_fit(self) -> float:
        return float(self.gains.max(axis=1).sum()) / FRAME_RATE

    def typical_length(self) -> float:
        """In seconds. A quarter of the time goes on shorter notes."""
        lengths = np.sort(np.diff(self.onsets))
        return float(lengths[np.searchsorted(np.cumsum(lengths), len(self.gains) / 4)] / FRAME_RATE)

    def in_cells(self, seconds: float) -> Floats:
        """Summed over cells of about that length, which are stretched to start with the notes."""
        cuts = [0]
        for onset in self.onsets[1:]:
            start = cuts[-1]
            count = round((onset - start) / (seconds * FRAME_RATE))
            cuts += [start + (onset - start) * (n + 1) // count for n in range(count)]
        return np.add.reduceat(self.gains, cuts[:-1] or [0])


def phrase_of(heard: Sequence[HeardNote]) -> Phrase | None:
    """There is none where the notes are too few, or too faint, to be a melody."""
    notes = _top_line([note for note in heard if note.is_exact or note.length >= _SHORTEST])
    clear = [note.pitch for note in notes if note.clarity > _MELODIC]
    if sum(abs(apart(*step)) > 0.7 for step in pairwise(clear)) < _FEWEST_STEPS:
        return None
    tuning, steadiness = tuning_of(notes)
    spread = _STEADY + _WAVERING * (1 - steadiness)
    pieces, onsets = [], [0]
    for note, following in zip(notes, [*notes[1:], None], strict=True):
        until = min(following.start if following else note.end, note.end + _LONGEST_PAUSE)
        gains = np.zeros((max(round((until - note.start) * FRAME_RATE), 1), CLASSES), np.float32)
        sounding = _gains(note, tuning, spread)[: len(gains)]
        gains[: len(gains) if note.is_exact else len(sounding)] = sounding
        pieces.append(gains)
        onsets.append(onsets[-1] + len(gains))
    whole = np.concatenate(pieces)
    # A pitch that sounds all the time, such as a drone or the tonic, tells less.
    whole[whole.any(axis=1)] -= _COMMON * whole.mean(axis=0)
    return Phrase(whole, onsets, steadiness > _INSTRUMENT)


def _top_line(notes: list[HeardNote]) -> list[HeardNote]:
    """The highest of each chord on a keyboard, and nothing from the left hand under it."""
    line: list[HeardNote] = []
    for note in sorted(notes):
        last = line[-1] if line and note.is_exact else None
        if last and note.start - last.start < _TOGETHER:
            line[-1] = max(last, note, key=lambda each: each.pitch)
        elif not (last and note.pitch < last.pitch - 4 and last.end > note.start + 3 * _TOGETHER):
            line.append(note)
    return line


def _gains(note: HeardNote, tuning: float, spread: float) -> Floats:
    distances = (np.arange(CLASSES) / STEPS + tuning - note.pitch + 6) % 12 - 6
    own: Floats = _OWN * np.exp(-0.5 * (distances[None] / spread) ** 2).astype(np.float32)
    if note.is_exact:
        return own
    # All that sounded counts too, since the tracker may have followed the wrong one of two strings.
    chroma = np.frombuffer(note.chroma, np.uint8).reshape(-1, CLASSES)
    shift = -round(tuning * STEPS)
    near = np.maximum.reduce([np.roll(chroma, shift + step, axis=1) for step in (-1, 0, 1)])
    others = (near / np.maximum(near.max(axis=1, keepdims=True), 255 * _CLEAR)) ** _POWER
    return np.asarray(np.maximum(own, others), np.float32)
