"""Listening while the music plays. The analysis has its own thread, so no note waits for it."""

import threading
import time
from collections import deque
from collections.abc import Callable
from math import inf
from typing import NamedTuple, Protocol, TypeVar

from abcplay.errors import AbcplayError, fault_message
from abcplay.listening.identifying.search import Rank, Search
from abcplay.listening.inputs.live import MidiInput, SoundInput
from abcplay.listening.inputs.microphone import Microphone
from abcplay.listening.inputs.sources import open_device
from abcplay.listening.marking.marker import Marker
from abcplay.listening.notes import Heard
from abcplay.listening.part import Lesson
from abcplay.listening.waiting import Waiter

Tune = TypeVar("Tune")

# In seconds
_STEP = 0.02
_AHEAD = 0.06  # a note may sound a little before the sequencer says that it is heard
_JUMP = 0.15  # further than the clock explains, so the music has been moved
_EXPECTED = 0.4  # on each side of the music, where the learner may be


class _Task(Protocol):
    @property
    def is_done(self) -> bool: ...
    def hear(self, heard: Heard, now: float) -> None: ...


class _Moment(NamedTuple):
    time: float
    lesson: Lesson
    position: float
    speed: float


def open_listener(source: str | None) -> "Listener":
    device = open_device(source)
    listener = Listener(
        SoundInput(device, device.rate) if isinstance(device, Microphone) else MidiInput(device)
    )
    listener.start()
    return listener


class Listener:
    """Any thread may call it or read it, and only `close` takes any time."""

    def __init__(
        self, input: SoundInput | MidiInput, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.name, self.is_microphone = input.device.name, input.is_microphone
        self.level, self.notice, self.failure = 0.0, "", ""
        self._input, self._clock = input, clock
        self._moments: deque[_Moment | None] = deque()  # `None` where a pass begins
        self._last: _Moment | None = None
        self._new_tasks: deque[_Task] = deque()
        self._tasks: list[_Task] = []
        self._marker: Marker | None = None
        self._waiter: Waiter | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        self._input.device.close()

    def follow(self, lesson: Lesson, position: float, speed: float) -> None:
        """Say at every poll where in the sequence the music is heard. A pause has no `speed`."""
        if not self.failure:
            self._moments.append(_Moment(self._clock(), lesson, position, speed))

    def mark(self) -> Marker:
        """Begin a pass, and end the one before."""
        if self._marker:
            self._marker.end()
        self._marker = Marker(self._clock, self._input.gaps)
        self._new_tasks.append(self._marker)
        self._moments.append(None)
        return self._marker

    def wait(self, lesson: Lesson, position: float) -> Waiter:
        if self._waiter:
            self._waiter.end()
        self._waiter = Waiter(lesson, position, self._clock(), self._waiter)
        self._new_tasks.append(self._waiter)
        return self._waiter

    def identify(self, rank: Rank[Tune]) -> Search[Tune]:
        search = Search(rank, self._clock())
        self._new_tasks.append(search)
        return search

    def step(self) -> None:
        """Take in what has happened since the last step."""
        moments = [self._moments.popleft() for _ in range(len(self._moments))]
        new = [self._new_tasks.popleft() for _ in range(len(self._new_tasks))]
        self._tasks = [task for task in self._tasks + new if not task.is_done]
        for moment in moments:
            if moment:
                self._go_on_to(moment)
            else:
                self._last = None
        now = self._clock()
        heard, delay = self._input.hear(self._expected(), now)
        self.level, self.notice = self._input.level, self._input.notice
        for task in self._tasks:
            task.hear(heard, now - delay)

    def _run(self) -> None:
        try:
            while not self._closing.wait(_STEP):
                self.step()
        except AbcplayError as error:
            self.level, self.failure = 0, str(error)
        except Exception as error:
            self.level, self.failure = 0, fault_message(error)

    def _go_on_to(self, moment: _Moment) -> None:
        now, lesson, position, speed = moment
        last = self._last or _Moment(now - _JUMP, lesson, -inf, speed)
        reach = (now - last.time) * max(speed, last.speed)
        since = last.position
        if not -_JUMP < position - since < reach + _JUMP:
            since = position - reach - _STEP  # the first note after a jump is already behind
        self._last = moment._replace(position=max(since, position) if speed else since)
        if not speed:
            return
        self._input.play(lesson.sounding(since, position + _AHEAD * speed), now)
        for note in lesson.notes_between(since, position):
            start, end = (now + (at - position) / speed for at in (note.start, note.end))
            could_be_hidden = self._input.could_hide_a_note(now)
            for task in self._tasks:
                if isinstance(task, Marker):
                    task.expect(note, start, end, could_be_hidden)

    def _expected(self) -> set[int]:
        """The pitches that the learner may be playing."""
        notes = [self._waiter.next] if self._waiter and self._waiter.next else []
        if self._last:
            _, lesson, position, _ = self._last
            near = lesson.notes_between(position - 8, position + _AHEAD)
            notes += [note for note in near if note.end > position - _EXPECTED]
        return {pitch for note in notes for pitch in note.pitches}
