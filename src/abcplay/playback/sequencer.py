"""Sending a sequence to an output on time, and steering it while it plays."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from abcplay.performance.sequence import DRUMS, Clock, Sequence
from abcplay.playback.cues import Cue, Cues, Place
from abcplay.playback.keyboard import Key, Keyboard
from abcplay.playback.output import LONGEST_WAIT, Output

# After a stall this long, as when the computer sleeps, go on from there and do not catch up.
_STALL = 0.5


class Anchor(NamedTuple):
    """Ties a position, in seconds of the sequence, to a time on the output's clock.

    Every deadline is counted from the anchor, so that lateness never adds up.
    """

    time: float
    position: float
    speed: float  # 0 in a pause
    laps: int  # of a loop


class Sequencer:
    """Only `heard` may be called from another thread. Steer from within `attend`."""

    def __init__(self, sequence: Sequence, output: Output) -> None:
        self.speed = 1.0
        self.transpose = 0
        self.muted = frozenset(n for n, track in enumerate(sequence.tracks) if track.muted)
        self.paused = False
        self.loop: tuple[float, float] | None = None
        self._output = output
        self._keyboard = Keyboard(output)
        self._cues = Cues(sequence)
        self.length = self._cues.length
        # Those that are not yet heard out. The last is in force.
        self._anchors: tuple[Anchor, ...] = (Anchor(inf, 0, 0, 0),)
        self._next = 0
        self._loop_start = self._cues.place(0)
        self._ended_at: float | None = None
        self._steered_at = -inf
        self._stopped = False
        if sequence.loop_start is not None:
            clock = Clock(sequence)
            self._set_loop((clock.seconds(sequence.loop_start), clock.seconds(sequence.length)))

    def run(self, attend: Callable[[], object] = lambda: None) -> None:
        """Play to the end, calling `attend` between messages. No note is ever left sounding."""
        try:
            self._go_to(self._cues.place(0), self._output.now(), 0)
            while not self._stopped:
                if not self._step():
                    attend()
        finally:
            self._keyboard.leave(self._cues.channels, self._cues.neutral)

    def heard(self) -> tuple[float, int]:
        """The position that is being heard, and how many laps of a loop came before it."""
        return self._at(self._output.heard())

    def position(self) -> float:
        """As `heard`, but a seek counts at once, so that quick steps add up."""
        return self._at(max(self._output.heard(), self._steered_at))[0]

    def stop(self) -> None:
        self._output.rewind()
        self._stopped = True

    def seek(self, position: float) -> None:
        self._output.rewind()
        self._keyboard.let_go()
        self._steered_at = self._output.now()
        self._go_to(self._cues.place(position), self._steered_at, 0)

    def adjust(self) -> None:
        """Make a change of `speed`, `transpose`, `muted` or `paused` heard at once."""
        was_cut = self._output.rewind()
        if was_cut or self.paused:
            self._keyboard.let_go()
        now = self._output.now()
        position, laps = self._at(now)
        if not was_cut and self._next < len(self._cues.all):
            position = min(position, self._cues.all[self._next].at)  # skip nothing that is overdue
        self._go_to(self._cues.place(position), now, laps)

    def step_aside(self, during: Callable[[], object]) -> None:
        """Pause, and let go of the output, for as long as a call takes."""
        was_paused, self.paused = self.paused, True
        self.adjust()
        self._output.step_aside(during)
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
        if loop:
            self._loop_start = self._cues.place(loop[0])  # now, since the join has no time for it

    def _step(self) -> bool:
        """Send what is due, or else wait a little and return False."""
        output, anchor, cues = self._output, self._anchors[-1], self._cues.all
        now = output.now()
        if self.paused or self._ended_at is not None:
            if self._ended_at is not None and not self.paused:
                self._stopped = output.has_died_away(self._ended_at)
            output.wait_until(now + LONGEST_WAIT)
            return False
        end = self.loop[1] if self.loop else self.length
        next_cue = cues[self._next].at if self._next < len(cues) else inf
        due = max(min(next_cue, self._keyboard.next_release(), end), anchor.position)
        deadline = anchor.time + (due - anchor.position) / anchor.speed
        if now < deadline:
            output.wait_until(deadline)
            return False
        if now > deadline + _STALL:
            self._anchor(now, due, anchor.laps)
            return False
        self._keyboard.release_until(due)
        if due >= end:
            self._reach_end(deadline, anchor.laps)
            return False
        while self._next < len(cues) and cues[self._next].at <= due:
            self._send(cues[self._next])
            self._next += 1
        return True

    def _send(self, cue: Cue) -> None:
        if cue.until is None:
            self._keyboard.set(cue.message)
        elif key := self._key(cue):
            self._keyboard.strike(key, cue.message[2], cue.until)

    def _key(self, note: Cue) -> Key | None:
        channel = note.message[0] & 15
        pitch = note.message[1] + (0 if channel == DRUMS else self.transpose)
        return (channel, pitch) if note.track not in self.muted and 0 <= pitch <= 127 else None

    def _reach_end(self, time: float, laps: int) -> None:
        self._keyboard.let_go()
        if self.loop:
            self._go_to(self._loop_start, time, laps + 1)
        else:
            self._ended_at = time

    def _go_to(self, place: Place, time: float, laps: int) -> None:
        """Go on from a place, with just the notes that should be sounding there."""
        self._anchor(time, place.position, laps)
        self._next, self._ended_at = place.next_cue, None
        if self.paused:
            return
        keyboard = self._keyboard
        wanted = {self._key(note): note for note in place.held}
        keyboard.release(key for key in keyboard.down if key not in wanted)
        keyboard.restore(place.settings)
        for key, note in wanted.items():
            if key not in keyboard.down:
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
