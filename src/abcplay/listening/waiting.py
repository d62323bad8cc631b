"""Waiting for the learner to find each note."""

from collections import deque
from statistics import median

from abcplay.listening.notes import Heard, HeardNote, apart
from abcplay.listening.part import Lesson, PartNote

# In seconds
_HELD = 0.06  # for a sound to be a note
_TOGETHER = 0.06  # two starts are one stroke
_CHORD = 0.5  # a key that was let go still counts towards one
_CLEAR = 0.24  # a salience
_IN_TUNE, _MOST_MISTUNED = 0.5, 0.35  # semitones


class Waiter:
    def __init__(self, lesson: Lesson, position: float, now: float) -> None:
        self._notes = deque(lesson.notes_between(position, float("inf")))
        self._after = now - _TOGETHER  # a note that began earlier is used up
        self._struck: list[HeardNote] = []
        self._errors: deque[float] = deque([0, 0], maxlen=9)
        self.next: PartNote | None = self._notes[0] if self._notes else None
        self.heard: int | None = None  # the last pitch that was not the one
        self.is_done = False

    def end(self) -> None:
        self.is_done = True

    def hear(self, heard: Heard, now: float) -> None:
        self._struck = [n for n in self._struck if n.end > now - _CHORD] + heard.settled
        for note in sorted(self._struck + heard.unsettled):
            is_sure = note.is_exact or (note.length >= _HELD - 1e-6 and note.clarity > _CLEAR)
            if not self.next or note.start <= self._after or not is_sure:
                continue
            if self._is_found(self.next, note, self._struck + heard.unsettled):
                self._notes.popleft()
                self._after = note.start + (
                    _TOGETHER if len(self.next.pitches) > 1 or not note.is_exact else 0
                )
                self.next, self.heard = self._notes[0] if self._notes else None, None

    def _is_found(self, wanted: PartNote, note: HeardNote, others: list[HeardNote]) -> bool:
        tuning = min(max(median(self._errors), -_MOST_MISTUNED), _MOST_MISTUNED)
        error = min((apart(note.pitch, pitch) for pitch in wanted.pitches), key=abs)
        if abs(error - tuning) >= _IN_TUNE:
            self.heard = round(note.pitch - tuning)
            return False
        if not note.is_exact:  # only one line can be heard, so any note of a chord will do
            self._errors.append(error)
            return True
        struck = {n.pitch % 12 for n in others if self._after < n.start <= note.start}
        return struck >= {pitch % 12 for pitch in wanted.pitches}
