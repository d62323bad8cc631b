"""Sending a sequence to an output on time, and steering it while it plays."""

from collections import deque
from collections.abc import Callable
from math import inf
from typing import NamedTuple

from abcplay.performance.sequence import Sequence
from abcplay.playback.midi_state import MidiState, NoteKey, Snapshot
from abcplay.playback.output import LONGEST_WAIT, Output, RetractingOutput
from abcplay.playback.schedule import Event, Schedule, SeekPoint
from abcplay.score.midi.controllers import DRUMS

# In seconds
_STALL = 0.5  # after one this long, as when the computer sleeps, go on and do not catch up
_TOO_SHORT_TO_RESUME = 0.05
_NEARLY_DUE = 0.003  # a message this near is sent before `poll` gets its turn,
_LONGEST_UNPOLLED = 0.05  # unless that has waited so long
_RINGING_IN_A_HOLD = 1.5
_HAIR = 1e-6  # more than the rounding of a position


class Anchor(NamedTuple):
    """Ties a position, in seconds of the sequence, to a time on the output's clock.

    Every deadline is counted from the anchor, so that lateness never adds up.
    """

    time: float
    position: float
    speed: float = 0  # 0 in a pause or a hold
    laps: int = 0  # of any loop, since the start
    seeks: int = 0


class LapPosition(NamedTuple):
    laps: int
    position: float


class _Step(NamedTuple):
    """How things stood just before messages were sent at some time on the output's clock."""

    time: float
    next_event: int
    anchors: tuple[Anchor, ...]
    state: Snapshot


class Sequencer:
    """Steer it before `run`, or from within `poll`."""

    def __init__(self, sequence: Sequence, output: Output) -> None:
        self.speed = 1.0
        self.lap_speed: Callable[[int], float] = lambda laps: 1  # a second factor
        self.transpose = 0
        self.muted = frozenset(n for n, track in enumerate(sequence.tracks) if track.muted)
        self.paused = False
        self.waits_at_end = False  # for a seek, instead of returning from `run`
        self.loop: tuple[float, float] | None = None
        self._counting_to: LapPosition | None = None
        self._hold: LapPosition | None = None
        self._output = output
        self._retract = output.retract if isinstance(output, RetractingOutput) else None
        self._unheard: deque[_Step] = deque()
        self._state = MidiState(output)
        self._schedule = Schedule(sequence)
        # Those that are not yet heard out. The last is in force.
        self._anchors: tuple[Anchor, ...] = (Anchor(inf, 0),)
        self._next = self._seeks = 0
        self._loop_start = self._schedule.seek_point(0)
        self._ended_at: float | None = None
        self._started_at, self._steered_at, self._polled_at = inf, -inf, -inf
        self._stopped = False
        self._set_loop(self._schedule.loop)

    @property
    def length(self) -> float:
        return self._schedule.length

    def run(self, poll: Callable[[], object] = lambda: None) -> None:
        """Play to the end, calling `poll` between messages. No note is ever left sounding."""
        try:
            self._started_at = self._output.now()
            self._go_to(self._schedule.seek_point(self._anchors[0].position), self._started_at, 0)
            while not self._stopped:
                if not self._step():
                    self._polled_at = self._output.now()
                    poll()
        finally:
            self._state.reset(self._schedule.channels, self._schedule.neutral)

    def heard(self) -> Anchor:
        return self._at(self._output.heard())

    def steered(self) -> Anchor:
        """As `heard`, but a seek counts at once, so that quick steps add up."""
        return self._at(max(self._output.heard(), self._steered_at))

    @property
    def has_ended(self) -> bool:
        return self._ended_at is not None and self._output.heard() >= self._ended_at

    def count_ends(self, laps: int) -> float:
        """The position before which only clicks sound, in some lap."""
        return (
            self._counting_to.position
            if self._counting_to and laps == self._counting_to.laps
            else 0
        )

    def stop(self) -> None:
        self._output.rewind()
        self._stopped = True

    def seek(self, position: float, count_from: float | None = None) -> None:
        """With `count_from`, the clicks lead in from that earlier position."""
        start = position if count_from is None else count_from
        if self._started_at == inf:
            self._anchors = (Anchor(inf, start),)
            return
        self._cut()
        self._state.release_all()
        self._steered_at, self._seeks = self._output.now(), self._seeks + 1
        laps = self._at(self._steered_at).laps
        self._counting_to = None if count_from is None else LapPosition(laps, position)
        self._go_to(self._schedule.seek_point(start), self._steered_at, laps)

    def adjust(self) -> None:
        """Make a change of `speed`, `transpose`, `muted` or `paused` heard at once."""
        if self._started_at != inf:
            at, next_event = self._interrupt()
            self._go_to(self._schedule.seek_point(at.position, next_event), at.time, at.laps)

    def switch(self, schedule: Schedule, find: Callable[[float], float]) -> None:
        """Go on in a new version of the music, where `find` finds each old position."""
        at, next_event = self._interrupt()
        position = max(at.position, self.count_ends(at.laps))
        is_struck = next_event and self._schedule.events[next_event - 1].at > position - _HAIR
        schedule.clear_up_after(self._schedule)
        self._schedule, self._counting_to, self._hold = schedule, None, None
        self._set_loop(self.loop)
        point = schedule.seek_point(max(find(position) + (_HAIR if is_struck else -_HAIR), 0))
        sounding = self._state.sounding
        ends = {self._key(note): note.until or 0 for note in point.held}
        sounding.update({key: ends[key] for key in sounding if key in ends})
        self._unheard.clear()
        self._started_at, self._anchors = at.time, (at._replace(position=point.position),)
        self._go_to(point, at.time, at.laps)

    def suspend(self, during: Callable[[], object]) -> None:
        """Pause, and let go of the output, for as long as a call takes."""
        was_paused, self.paused = self.paused, True
        self.adjust()
        self._output.suspend(during)
        self.paused = was_paused
        self.adjust()

    def set_loop(self, loop: tuple[float, float] | None) -> None:
        """Call it too when `lap_speed` has changed for the laps to come."""
        self._set_loop(loop)
        is_past_end = loop and self._at(self._output.now()).position >= loop[1]
        has_turned = self._anchors[-1].time > self._output.heard() or self._ended_at is not None
        if is_past_end or has_turned:  # else what is rendered stands, and no note is struck again
            self.adjust()

    def set_hold(self, hold: LapPosition | None) -> None:
        """The music stands still just before this place, until it is moved on."""
        if hold == self._hold:
            return
        self._hold, rendered = hold, self._at(self._output.now())
        is_overrun = hold and (rendered.laps, rendered.position) >= hold
        if not self.paused and (is_overrun or not rendered.speed):
            self.adjust()

    def _set_loop(self, loop: tuple[float, float] | None) -> None:
        self.loop = loop
        if loop:  # found now, since the join has no time for it
            self._loop_start = self._schedule.seek_point(loop[0])

    def _interrupt(self) -> tuple[Anchor, int | None]:
        """Where to go on from, and with which event unless the sound was cut."""
        was_cut = (self.paused or not self._go_back()) and self._cut()
        if was_cut or self.paused:
            self._state.release_all()
        at, events = self._at(self._output.now()), self._schedule.events
        overdue = at.position - events[self._next].at if self._next < len(events) else 0
        if not was_cut and overdue > 0:  # it is not skipped, and it makes nothing else late
            time = at.time - overdue / at.speed if at.speed else at.time
            at = at._replace(time=time, position=events[self._next].at)
        return at, None if was_cut else self._next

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
        """Send what is due, or else wait a little. False when there is time for `poll`."""
        output, anchor, events = self._output, self._anchors[-1], self._schedule.events
        now = output.now()
        if not anchor.speed or self._ended_at is not None:
            self._stand_still(now)
            return False
        end = self.loop[1] if self.loop else self.length
        hold = self._hold.position if self._hold and anchor.laps >= self._hold.laps else inf
        next_event = events[self._next].at if self._next < len(events) else inf
        due = max(min(next_event, self._state.next_release(), end, hold), anchor.position)
        deadline = anchor.time + (due - anchor.position) / anchor.speed
        if now < deadline:
            output.wait_until(deadline)
            is_nearly_due = deadline - output.heard() < _NEARLY_DUE
            return is_nearly_due and now < self._polled_at + _LONGEST_UNPOLLED
        if now > deadline + _STALL:
            self._anchor(now, due, anchor.laps)
            return False
        if self._retract:
            self._remember(now)
        self._state.release_until(due)
        if due >= end:
            self._reach_end(deadline, anchor.laps)
            return False
        if due >= hold:
            self._anchor(deadline, due, anchor.laps, is_held=True)
            return False
        while self._next < len(events) and events[self._next].at <= due:
            self._send(events[self._next])
            self._next += 1
        return True

    def _stand_still(self, now: float) -> None:
        if self._ended_at is not None and not self.paused:
            self._stopped = not self.waits_at_end and self._output.has_died_away(self._ended_at)
        elif self._state.sounding and now > self._anchors[-1].time + _RINGING_IN_A_HOLD:
            self._remember(now)
            self._state.release_all()
        self._output.wait_until(now + LONGEST_WAIT)

    def _send(self, event: Event) -> None:
        if event.until is None:
            self._state.set(event.message)
        elif key := self._key(event):
            self._state.note_on(key, event.message[2], event.until)

    def _key(self, note: Event) -> NoteKey | None:
        channel, is_muted = note.message[0] & 15, note.track in self.muted
        if self._counting_to and note.at < self.count_ends(self._anchors[-1].laps):
            is_muted = note.track not in self._schedule.clicks
        pitch = note.message[1] + (0 if channel == DRUMS else self.transpose)
        return (channel, pitch) if not is_muted and 0 <= pitch <= 127 else None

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

    def _anchor(self, time: float, position: float, laps: int, is_held: bool = False) -> None:
        heard = self._output.heard()
        earlier = [anchor for anchor in self._anchors if anchor.time < time]
        while len(earlier) > 1 and earlier[1].time <= heard:
            del earlier[0]
        speed = 0 if self.paused or is_held else self.speed * self.lap_speed(laps)
        self._anchors = (*earlier, Anchor(time, position, speed, laps, self._seeks))

    def _at(self, time: float) -> Anchor:
        anchors = self._anchors
        anchor = next((anchor for anchor in reversed(anchors) if anchor.time <= time), anchors[0])
        if time < anchor.time:  # a sound device is still filling
            return anchor._replace(time=time, speed=0)
        position = anchor.position + (time - anchor.time) * anchor.speed
        return Anchor(time, min(position, self.length), *anchor[2:])
