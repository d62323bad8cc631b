"""Waiting for the learner to find each note."""

from collections import deque
from math import inf
from statistics import fmean, median

from abcplay.listening.notes import IN_TUNE, Heard, HeardNote, apart
from abcplay.listening.part import Lesson, PartNote
from abcplay.listening.pitch.spectrum import FRAME_RATE

# In seconds
_HELD = 0.06  # for a sound to be a note
_TOGETHER = 0.06  # two starts are one stroke
_CHORD = 0.5  # a key that was let go still counts towards one
_CLEAR, _PLAIN = 0.22, 0.32  # saliences: for a note at all, and for one that is taken at once
_WELL_IN_TUNE, _MOST_MISTUNED = 0.3, 0.35  # semitones
_SMOOTHED = 4  # frames, against the flutter of a vibrato in a room
_DIP, _SETTLING = 0.7, 10  # of the level, between repeated notes; and frames before it counts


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
        for at in range(len(note.levels) - first):
            level = fmean(note.levels[max(first + at - _SMOOTHED, 0) : first + at + 1])
            if lowest < _DIP * level:
                return note.start + (first + at) / FRAME_RATE
            highest = max(highest, level)
            if at >= _SETTLING - _TOGETHER * FRAME_RATE and level < _DIP * highest:
                lowest = min(lowest, level)
        return None

    def _is_found(self, wanted: PartNote, note: HeardNote, others: list[HeardNote]) -> bool:
        tuning = min(max(median(self._errors), -_MOST_MISTUNED), _MOST_MISTUNED)
        if wanted.distance(note.pitch - tuning) >= IN_TUNE:
            self.heard = round(note.pitch - tuning) if note.start > self._used else self.heard
            return False
        is_plain = note.clarity > _PLAIN and wanted.distance(note.pitch - tuning) < _WELL_IN_TUNE
        if not (note.is_exact or is_plain or note.length >= 2 * _HELD):
            return False  # it may be a scoop into another note
        if not note.is_exact:  # only one line can be heard, so any note of a chord will do
            self._errors.append(min((apart(note.pitch, own) for own in wanted.pitches), key=abs))
            return True
        struck = {other.pitch % 12 for other in others if self._used < other.start <= note.start}
        return struck >= {pitch % 12 for pitch in wanted.pitches}
