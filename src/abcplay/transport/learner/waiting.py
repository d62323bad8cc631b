"""`--wait`: holding the music before each note until the learner has found it."""

from abcplay.listening.listener import Listener
from abcplay.listening.part import Lesson
from abcplay.listening.waiting import Waiter
from abcplay.playback.sequencer import LapPosition
from abcplay.transport.steering.controls import Controls

_LEEWAY = 1e-3  # seconds: a note so far behind the position is still to come


class Waiting:
    def __init__(self, listener: Listener) -> None:
        self.waiter: Waiter | None = None
        self._listener = listener
        self._course: object = None  # while this stays the same, so do the notes to come
        self._lap = 0  # that the waiter is in, which may be ahead of the music

    def follow(self, controls: Controls, lesson: Lesson) -> None:
        sequencer, loop = controls.sequencer, controls.sequencer.loop
        steered = sequencer.steered()
        course = lesson, steered.seeks, loop, sequencer.paused
        if not self.waiter or course != self._course:
            self._course, self._lap = course, steered.laps
            self.waiter = self._listener.wait(lesson, controls.position() - _LEEWAY)
        if sequencer.paused:
            self.waiter.end()
        is_round = loop and not (self.waiter.next and self.waiter.next.start < loop[1])
        if loop and is_round and self._lap <= steered.laps:
            self.waiter, self._lap = (
                self._listener.wait(lesson, loop[0] - _LEEWAY),
                steered.laps + 1,
            )
        note = self.waiter.next
        sequencer.set_hold(LapPosition(self._lap, note.start) if note else None)
