"""Loudness marks, from `!pppp!` to `!ffff!`, and the hairpins between them."""

from operator import itemgetter

from abcplay.score.measures import Measure, TimedNote
from abcplay.score.words.decorations import LEVELS

USUAL_LEVEL = LEVELS["mf"]
_HAIRPIN_STARTS = {"crescendo(": 1, "<(": 1, "diminuendo(": -1, ">(": -1}
_HAIRPIN_ENDS = {"crescendo)", "<)", "diminuendo)", ">)"}
_HAIRPIN_STEP = 24  # where no mark says what a hairpin leads to

MARKS = frozenset({*LEVELS, *_HAIRPIN_STARTS, *_HAIRPIN_ENDS})


class Dynamics:
    """The level in force. A hairpin's notes are shaded once its goal is known."""

    def __init__(self) -> None:
        self.level = USUAL_LEVEL
        self.direction = 0
        self._under_hairpin: list[tuple[int, TimedNote]] = []
        self._closed_at: int | None = None

    def mark(self, name: str, tick: int) -> None:
        if name in LEVELS:
            self.finish(LEVELS[name])
            self.level = LEVELS[name]
        elif name in _HAIRPIN_STARTS:
            self.finish()
            self.direction = _HAIRPIN_STARTS[name]
        elif self.direction:
            self._closed_at = tick

    def include(self, note: TimedNote, tick: int) -> None:
        """Take in a note while a hairpin is pending. The note at its end sign is its last."""
        if self._closed_at is not None and tick > self._closed_at:
            self.finish()
            note.level = self.level
        else:
            self._under_hairpin.append((tick, note))

    def finish(self, goal: int | None = None) -> None:
        # An overlay's notes come after those of its bar, and go back in time.
        notes, self._under_hairpin = sorted(self._under_hairpin, key=itemgetter(0)), []
        if not notes and goal is not None and self._closed_at is None:
            return  # `!<(!!p!` gives the level to start from
        if notes:
            first, last = notes[0][0], notes[-1][0]
            if goal is None or (goal - self.level) * self.direction <= 0:
                goal = min(max(self.level + self.direction * _HAIRPIN_STEP, 16), 124)
            else:
                last += notes[-1][1].length  # the marked note is the one that arrives
            for tick, note in notes:
                note.level += (goal - self.level) * (tick - first) // max(last - first, 1)
            self.level = goal
        self.direction, self._closed_at = 0, None


def apply_marks(measures: list[Measure], marks: list[tuple[int, str]]) -> None:
    """Give a voice the marks of another, each with its written tick."""
    dynamics, waiting = Dynamics(), marks[::-1]
    for measure in measures:
        for note in measure.notes:
            tick = measure.written + note.offset
            while waiting and waiting[-1][0] <= tick:
                dynamics.mark(*waiting.pop()[::-1])
            note.level = dynamics.level
            if dynamics.direction:
                dynamics.include(note, tick)
    for tick, name in reversed(waiting):  # a hairpin may lead to one of these
        dynamics.mark(name, tick)
    dynamics.finish()
