"""Marking one pass as it is played."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from abcplay.listening.marking.marks import Mark
from abcplay.listening.marking.summary import Summary, is_good, summarize
from abcplay.listening.marking.timing import LATENCY
from abcplay.listening.marking.verdicts import mark_notes
from abcplay.listening.notes import Heard, HeardNote
from abcplay.listening.part import PartNote

# In seconds
_EVERY = 0.2
_PATIENCE, _LAST_NOTES = 0.7, 0.6  # for a note to come, before it is blamed; and after the end
_EARLY, _SAME = 0.3, 0.1
_AROUND = 4  # in which a player who is there at all is heard
_PRESENT = 0.6  # for so long
_NEAR = 2  # semitones
_REVISED, _CONTEXT = 12, 36  # notes


class _Due(NamedTuple):
    note: PartNote
    timed: PartNote  # on the clock
    could_be_hidden: bool


class Marker:
    def __init__(self, clock: Callable[[], float], gaps: Sequence[tuple[float, float]]) -> None:
        """`gaps` grows by the times at which the input loses sound."""
        self.marks: tuple[Mark, ...] = ()
        self.summary: Summary | None = None
        self._clock, self._gaps = clock, gaps
        self._started_at = self._marked_at = clock()
        self._ended_at = inf
        self._due: list[_Due] = []
        self._heard: list[HeardNote] = []
        self._by_note: list[list[Mark]] = []  # a note's own mark, and its extras

    @property
    def is_good(self) -> bool:
        return is_good(self.marks)

    @property
    def is_done(self) -> bool:
        return self.summary is not None

    def end(self) -> None:
        self._ended_at = min(self._ended_at, self._clock())

    def expect(self, note: PartNote, start: float, end: float, could_be_hidden: bool) -> None:
        """The music has come to a note. One that began just before the pass belongs to it."""
        is_known = any(
            due.note == note and due.timed.start > start - _SAME for due in self._due[-4:]
        )
        if (
            not is_known
            and self._started_at <= start + min((end - start) / 2, 0.1) < self._ended_at
        ):
            self._due.append(_Due(note, note._replace(start=start, end=end), could_be_hidden))

    def hear(self, heard: Heard, now: float) -> None:
        self._heard += heard.settled
        if now >= self._ended_at + _LAST_NOTES:
            tuning = self._mark(0, heard.unsettled, inf)
            self.summary = summarize(self.marks, tuning)
        elif now >= self._marked_at + _EVERY:
            self._marked_at = now
            self._mark(max(len(self._by_note) - _REVISED, 0), heard.unsettled, now)

    def _mark(self, revised: int, unsettled: list[HeardNote], now: float) -> float:
        """Judge the notes from an index on, with some before them to show the player's habits."""
        first = max(revised - _CONTEXT, 0)
        due = self._due[first:]
        since = due[0].timed.start - _EARLY if due else inf
        heard = sorted(note for note in self._heard + unsettled if note.end > since)
        marks, tuning = mark_notes([each.timed for each in due], heard, is_live=True)
        by_note: list[list[Mark]] = []
        for mark in marks:
            if mark.verdict != "extra":
                by_note.append([])
            by_note[-1].append(mark)
        shown = []
        for at in range(revised - first, len(due)):
            own, *extras = by_note[at]
            if own.verdict != "right" and now < own.note.start + _PATIENCE:
                break
            # What follows the newest note may be the next, or the next pass's first.
            is_settled = at + 1 < len(due) and now > due[at + 1].timed.start + _PATIENCE
            judged = [own, *extras * is_settled]
            if due[at].could_be_hidden:
                judged = [_beside_loudspeaker(own, due[at], heard)]
            if any(_is_in(gap, due[at].timed) for gap in self._gaps):
                judged = [own if own.verdict == "right" else Mark(own.note, "unclear")]
            shown.append([mark._replace(note=due[at].note) for mark in judged])
        self._by_note[revised:] = shown
        self.marks = tuple(mark for each in self._by_note for mark in each)
        return tuning


def _is_in(gap: tuple[float, float], note: PartNote) -> bool:
    """Whether the learner may have begun the note then."""
    return gap[0] - LATENCY[1] < note.start < gap[1] - LATENCY[0]


def _beside_loudspeaker(mark: Mark, due: _Due, heard: list[HeardNote]) -> Mark:
    """It may leave a scrap where nobody is playing, or hide a learner's note or its start."""
    start, end = due.timed.start - _AROUND, due.timed.start + _AROUND
    seconds = sum(max(min(note.end, end) - max(note.start, start), 0) for note in heard)
    if seconds < _PRESENT:
        return Mark(due.note, "missed")
    if mark.verdict in ("early", "late"):
        return mark._replace(verdict="right")
    # What is left of a right note may be one of its partials, which is no near miss.
    is_near = mark.heard is not None and due.note.distance(mark.heard) <= _NEAR
    return mark if is_near else Mark(due.note, "unclear")
