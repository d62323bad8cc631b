"""Waiting for the learner to find each note."""

from collections import deque
from math import inf
from statistics import fmean, median, pstdev

import numpy as np

from abcplay.listening.notes import IN_TUNE, Heard, HeardNote
from abcplay.listening.part import Lesson, PartNote
from abcplay.listening.pitch.salience import STEPS
from abcplay.listening.pitch.spectrum import FRAME_RATE

# In seconds
_HELD, _SETTLED = 0.06, 0.095  # for a plain sound to be a note, and for a faint or wavering one
_LONG = 0.2  # by when its pitch is more than a scoop or half a vibrato
_TOGETHER = 0.06  # two starts are one stroke
_CHORD = 0.5  # a key that was let go still counts towards one
_CLEAR, _PLAIN = 0.18, 0.32  # saliences: for a note at all, and for one that is taken at once
_WELL_IN_TUNE, _STEADY, _MOST_MISTUNED = 0.25, 0.2, 0.35  # semitones
_WAVERING = 4  # fifths of a semitone, on each side of a note
_DIP, _RISE = 0.67, 1.3  # of the envelope, between repeated notes
_SMOOTHED, _SETTLING = 6, 4  # frames: against a room's flutter, and before a dip counts


class Waiter:
    def __init__(self, lesson: Lesson, position: float, now: float, last: "Waiter | None") -> None:
        self._notes = deque(lesson.notes_between(position, inf))
        # A note that began by then is used up.
        self._used: float = max(now - _TOGETHER, last._used if last else -inf)
        self._errors: deque[float] = last._errors if last else deque([0, 0], maxlen=9)
        self._ended: list[HeardNote] = []
        self.next: PartNote | None = self._notes[0] if self._notes else None
        self.heard: int | None = None  # the last pitch that was not the one
        self.is_done = False

    def end(self) -> None:
        self.is_done = True

    def hear(self, heard: Heard, now: float) -> None:
        self._ended = [note for note in self._ended if note.end > now - _CHORD] + heard.settled
        # The tuning comes from whole notes, since their starts may all be scooped.
        self._errors += [n.pitch - round(n.pitch) for n in heard.settled if n.length >= _LONG]
        notes = sorted(self._ended + heard.unsettled)
        for before, note in zip([None, *notes], notes, strict=False):
            if before and not note.is_exact and note.is_overtone_of(before):
                continue
            if not self.next or (start := self._new_start(note)) is None:
                continue
            if self._is_found(self.next, note, notes):
                is_single_key = note.is_exact and len(self.next.pitches) == 1
                self._used = start + (0 if is_single_key else _TOGETHER)
                self._notes.popleft()
                self.next, self.heard = self._notes[0] if self._notes else None, None

    def _new_start(self, note: HeardNote) -> float | None:
        """When it began, or began again, if it is surely a note and has not been counted."""
        if not note.is_exact and (note.length < _HELD - 1e-6 or note.clarity < _CLEAR):
            return None
        if note.start > self._used:
            return note.start
        first = round((self._used - note.start) * FRAME_RATE)
        highest, lowest = 0.0, inf
        for at in range(first, len(note.envelope)):
            level = fmean(note.envelope[max(at + 1 - _SMOOTHED, 0) : at + 1])
            if level > _RISE * lowest:
                return note.start + at / FRAME_RATE
            highest = max(highest, level)
            if at >= first + _SETTLING and level < _DIP * highest:
                lowest = min(lowest, level)
        return None

    def _is_found(self, wanted: PartNote, note: HeardNote, others: list[HeardNote]) -> bool:
        contour = [note.pitch] if note.is_exact else _contour(note)
        pitch = fmean(contour) - min(max(median(self._errors), -_MOST_MISTUNED), _MOST_MISTUNED)
        if wanted.distance(pitch) >= IN_TUNE:
            self.heard = round(pitch) if note.start > self._used else self.heard
            return False
        if not note.is_exact:  # only one line can be heard, so any note of a chord will do
            is_plain = note.clarity > _PLAIN and pstdev(contour) < _STEADY
            allowed = float(np.interp(note.length, (_HELD, _LONG), (_WELL_IN_TUNE, IN_TUNE)))
            return (is_plain or note.length >= _SETTLED) and wanted.distance(pitch) < allowed
        struck = {other.pitch % 12 for other in others if self._used < other.start <= note.start}
        return struck >= {pitch % 12 for pitch in wanted.pitches}


def _contour(note: HeardNote) -> list[float]:
    """Its pitch in each frame."""
    steps = round(note.pitch * STEPS) + np.arange(-_WAVERING, _WAVERING + 1)
    chroma = np.frombuffer(note.chroma, np.uint8).reshape(-1, 12 * STEPS)
    return [int(step) / STEPS for step in steps[chroma[:, steps % (12 * STEPS)].argmax(axis=1)]]
