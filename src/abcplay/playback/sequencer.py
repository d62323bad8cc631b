"""Sending a sequence to an output on time, and steering it while it plays."""

from collections import deque
from collections.abc import Callable
from math import inf
from typing import NamedTuple

from abcplay.performance.sequence import Clock, Sequence
from abcplay.playback.midi_state import MidiState, NoteKey, Snapshot
from abcplay.playback.output import LONGEST_WAIT, Output, RetractingOutput
from abcplay.playback.schedule import Event, Schedule, SeekPoint
from abcplay.score.midi.controllers import DRUMS

# After a stall this long, as when the computer sleeps, go on from there and do not catch up.
_STALL = 0.5
_TOO_SHORT_TO_RESUME = 0.05


class Anchor(NamedTuple):
    """Ties a position, in seconds of the sequence, to a time on the output's clock.

    Every deadline is counted from the anchor, so that lateness never adds up.
    """

    time: float
    position: float
    speed: float  # 0 in a pause
    laps: int  # of a loop


class _Step(NamedTuple):
    """How things stood just before messages were sent at some time on the output's clock."""

    time: float
    next_event: int
    anchors: tuple[Anchor, ...]
    state: Snapshot


class Sequencer:
    """Only `heard` and `has_ended` may be called from another thread. Steer from within `poll`."""

    def __init__(self, sequence: Sequence, output: Output) -> None:
        self.speed = 1.0
        self.transpose = 0
        self.muted = frozenset(n for n, track in enumerate(sequence.tracks) if track.muted)
        self.paused = False
        self.waits_at_end = False  # for a seek, instead of returning from `run`
        self.loop: tuple[float, float] | None = None
        self._output = output
        self._retract = output.retract if isinstance(output, RetractingOutput) else None
        self._unheard: deque[_Step] = deque()
        self._state = MidiState(output)
        self._schedule = Schedule(sequence)
        self.length = self._schedule.length
        # Those that are not yet heard out. The last is in force.
        self._anchors: tuple[Anchor, ...] = (Anchor(inf, 0, 0, 0),)
        self._next = 0
        self._loop_start = self._schedule.seek_point(0)
        self._ended_at: float | None = None
        self._started_at, self._steered_at = inf, -inf
        self._stopped = False
        if sequence.loop_start is not None:
            clock = Clock(sequence)
            self._set_loop((clock.seconds(sequence.loop_start), clock.seconds(sequence.length)))

    def run(self, poll: Callable[[], object] = lambda: None) -> None:
        """Play to the end, calling `poll` between messages. No note is ever left sounding."""
        try:
            self._started_at = self._output.now()
            self._go_to(self._schedule.seek_point(0), self._started_at, 0)
            while not self._stopped:
                if not self._step():
                    poll()
        finally:
            self._state.reset(self._schedule.channels, self._schedule.neutral)

    def heard(self) -> tuple[float, int]:
        """The position that is being heard, and how many laps of a loop came before it."""
        return self._at(self._output.heard())

    @property
    def has_ended(self) -> bool:
        ended_at = self._ended_at
        return ended_at is not None and self._output.heard() >= ended_at

    def position(self) -> float:
        """As `heard`, but a seek counts at once, so that quick steps add up."""
        return self._at(max(self._output.heard(), self._steered_at))[0]

    def stop(self) -> None:
        self._output.rewind()
        self._stopped = True

    def seek(self, position: float) -> None:
        self._cut()
        self._state.release_all()
        self._steered_at = self._output.now()
        self._go_to(self._schedule.seek_point(position), self._steered_at, 0)

    def adjust(self) -> None:
        """Make a change of `speed`, `transpose`, `muted` or `paused` heard at once."""
        now, position, laps, next_event = self._interrupt()
        self._go_to(self._schedule.seek_point(position, next_event), now, laps)

    def switch(self, schedule: Schedule, place: Callable[[float], float]) -> None:
        """Go on in a new version of the music, where `place` finds each old position."""
        now, position, laps, _ = self._interrupt()
        schedule.clear_up_after(self._schedule)
        self._schedule, self.length = schedule, schedule.length
        self._set_loop(self.loop)
        point = schedule.seek_point(place(position))
        sounding = self._state.sounding
        ends = {self._key(note): note.until or 0 for note in point.held}
        sounding.update({key: ends[key] for key in sounding if key in ends})
        self._unheard.clear()
        self._started_at, self._anchors = now, (Anchor(now, point.position, 0, laps),)
        self._go_to(point, now, laps)

    def suspend(self, during: Callable[[], object]) -> None:
        """Pause, and let go of the output, for as long as a call takes."""
        was_paused, self.paused = self.paused, True
        self.adjust()
        self._output.suspend(during)
        self.paused = was_paused
        self.adjust()

    def set_loop(self, loop: tuple[float, float] | None) -> None:
        self._set_loop(loop)
        is_past_end = loop and self._at(self._output.now())[0] >= loop[1]
        has_turned = self._anchors[-1].time > self._output.heard() or self._ended_at is not None
        if is_past_end or has_turned:  # else what is rendered stands, and no note is struck again
            self.adjust()

    def _set_loop(self, loop: tuple[float, float] | None) -> None:
        self.loop = loop
        if loop:  # found now, since the join has no time for it
            self._loop_start = self._schedule.seek_point(loop[0])

    def _interrupt(self) -> tuple[float, float, int, int | None]:
        """The time, position and lap to go on from, and the next event unless the sound is cut."""
        was_cut = (self.paused or not self._go_back()) and self._cut()
        if was_cut or self.paused:
            self._state.release_all()
        now, events = self._output.now(), self._schedule.events
        position, laps = self._at(now)
        if not was_cut and self._next < len(events):
            position = min(position, events[self._next].at)  # skip nothing that is overdue
        return now, position, laps, None if was_cut else self._next

    def _cut(self) -> bool:
        self._unheard.clear()
        return self._output.rewind()

    def _go_back(self) -> bool:
        """Take back what is not yet heard and leave the notes sounding, if the output can."""
        # Before this tune is heard, that would also undo the clearing up after the last.
        if not (self._retract and self._output.heard() >= self._started_at and self._retract()):
            return False
        now = self._output.now()
        while self._unheard and self._unheard[-1].time > now:
            _, self._next, self._anchors, state = self._unheard.pop()
            self._state.go_back(state)
        return True

    def _remember(self, now: float) -> None:
        heard = self._output.heard()
        while self._unheard and self._unheard[0].time < heard:
            self._unheard.popleft()
        self._unheard.append(_Step(now, self._next, self._anchors, self._state.snapshot()))

    def _step(self) -> bool:
        """Send what is due, or else wait a little and return False."""
        output, anchor, events = self._output, self._anchors[-1], self._schedule.events
        now = output.now()
        if self.paused or self._ended_at is not None:
            if self._ended_at is not None and not self.paused:
                self._stopped = not self.waits_at_end and output.has_died_away(self._ended_at)
            output.wait_until(now + LONGEST_WAIT)
            return False
        end = self.loop[1] if self.loop else self.length
        next_event = events[self._next].at if self._next < len(events) else inf
        due = max(min(next_event, self._state.next_release(), end), anchor.position)
        deadline = anchor.time + (due - anchor.position) / anchor.speed
        if now < deadline:
            output.wait_until(deadline)
            return False
        if now > deadline + _STALL:
            self._anchor(now, due, anchor.laps)
            return False
        if self._retract:
            self._remember(now)
        self._state.release_until(due)
        if due >= end:
            self._reach_end(deadline, anchor.laps)
            return False
        while self._next < len(events) and events[self._next].at <= due:
            self._send(events[self._next])
            self._next += 1
        return True

    def _send(self, event: Event) -> None:
        if event.until is None:
            self._state.set(event.message)
        elif key := self._key(event):
            self._state.note_on(key, event.message[2], event.until)

    def _key(self, note: Event) -> NoteKey | None:
        channel = note.message[0] & 15
        pitch = note.message[1] + (0 if channel == DRUMS else self.transpose)
        return (channel, pitch) if note.track not in self.muted and 0 <= pitch <= 127 else None

    def _reach_end(self, time: float, laps: int) -> None:
        self._state.release_all()
        if self.loop:
            self._go_to(self._loop_start, time, laps + 1)
        else:
            self._ended_at = time

    def _go_to(self, point: SeekPoint, time: float, laps: int) -> None:
        """Go on from a place, with just the notes that should be sounding there."""
        self._anchor(time, point.position, laps)
        self._next, self._ended_at = point.next_event, None
        if self.paused:
            return
        state = self._state
        wanted = {self._key(note): note for note in point.held}
        state.release(key for key in state.sounding if key not in wanted)
        state.restore(point.settings)
        for key, note in wanted.items():
            is_long = (note.until or 0) > point.position + _TOO_SHORT_TO_RESUME
            if key and key not in state.sounding and key[0] != DRUMS and is_long:
                self._send(note)

    def _anchor(self, time: float, position: float, laps: int) -> None:
        heard = self._output.heard()
        earlier = [anchor for anchor in self._anchors if anchor.time < time]
        while len(earlier) > 1 and earlier[1].time <= heard:
            del earlier[0]
        self._anchors = (*earlier, Anchor(time, position, 0 if self.paused else self.speed, laps))

    def _at(self, time: float) -> tuple[float, int]:
        anchors = self._anchors
        anchor = next((anchor for anchor in reversed(anchors) if anchor.time <= time), anchors[0])
        position = anchor.position + max(time - anchor.time, 0) * anchor.speed
        return min(position, self.length), anchor.laps
