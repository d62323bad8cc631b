"""A microphone or a keyboard as notes on the clock, without those that abcplay itself plays."""

from collections import deque
from collections.abc import Collection, Sequence
from functools import partial
from math import inf
from typing import Protocol, TypeVar

import numpy as np

from abcplay.listening.inputs.level import SILENCE, Level
from abcplay.listening.inputs.midi_notes import Keys
from abcplay.listening.inputs.sample_clock import SampleClock
from abcplay.listening.notes import Heard, HeardNote
from abcplay.listening.part import SoundedNote
from abcplay.listening.pitch.hearing import Hearing
from abcplay.listening.pitch.loudspeaker import Loudspeaker
from abcplay.listening.pitch.spectrum import Floats
from abcplay.score.midi.controllers import DRUMS, NOTE_ON

Data = TypeVar("Data", covariant=True)

_USUAL_DELAY, _LONGEST_DELAY = 0.05, 5  # seconds, from a sample to its analysis
_AT_ONCE = 6  # blocks
_ROUND_TRIP = 0.3  # seconds, for a message of our own to come back
_SILENT = "gives only silence; see that it is not muted, and that this terminal may use it"
_CLIPPING = "the sound is clipping; move away from the microphone, or turn it down"
_LOUDSPEAKER = "the loudspeaker hides some of your notes; use headphones"


class Device(Protocol[Data]):
    name: str

    def read(self) -> Collection[tuple[float, Data]]: ...
    def close(self) -> None: ...


class SoundInput:
    is_microphone = True

    def __init__(self, device: Device[Floats], rate: int) -> None:
        self.device = device
        self._hearing, self._level = Hearing(rate), Level(rate)
        self._loudspeaker = Loudspeaker(self._hearing.frequencies)
        self._clock = SampleClock(rate)
        self._played: deque[tuple[float, list[SoundedNote]]] = deque()  # and not yet heard
        self._unsettled: list[HeardNote] = []

    @property
    def level(self) -> float:
        return self._level.meter

    @property
    def notice(self) -> str:
        if self._level.is_silent and self._level.seconds > SILENCE:
            return f"{self.device.name} {_SILENT}"
        if self._level.is_clipping:
            return _CLIPPING
        return _LOUDSPEAKER if self._loudspeaker.is_heard else ""

    @property
    def gaps(self) -> Sequence[tuple[float, float]]:
        return self._clock.gaps

    def play(self, notes: list[SoundedNote], now: float) -> None:
        self._played.append((now, notes))

    def could_hide_a_note(self, now: float) -> bool:
        is_to_come = any(note.channel != DRUMS for _, notes in self._played for note in notes)
        return self._loudspeaker.is_in_the_way(now, is_to_come)

    def hear(self, expected: Collection[int], now: float) -> tuple[Heard, float]:
        """And by how many seconds that is behind the clock."""
        settled: list[HeardNote] = []
        blocks = self._clock.feed(self.device.read())
        # A backlog is taken in pieces, each beside what the loudspeaker had played by then.
        for at in range(0, len(blocks), _AT_ONCE):
            self._level.feed(samples := np.concatenate(blocks[at : at + _AT_ONCE]))
            time = min(now, self._clock.time_of(self._level.seconds) + _USUAL_DELAY)
            self._play_until(time)
            share = partial(self._loudspeaker.share_of, expected=expected, now=time)
            ended, unsettled = self._hearing.feed(samples, share)
            settled += self._of_the_learner(ended)
            self._unsettled = self._of_the_learner(unsettled)
        delay = min(max(now - self._clock.time - _USUAL_DELAY, 0), _LONGEST_DELAY)
        return Heard(settled, self._unsettled), delay

    def _play_until(self, until: float) -> None:
        while self._played and self._played[0][0] <= until:
            time, notes = self._played.popleft()
            self._loudspeaker.play([note.pitch for note in notes if note.channel != DRUMS], time)
            if any(note.channel == DRUMS for note in notes):
                self._loudspeaker.strike_drum(time)

    def _of_the_learner(self, notes: list[HeardNote]) -> list[HeardNote]:
        timed = (note.delayed(self._clock.time_of(note.start) - note.start) for note in notes)
        return [note for note in timed if not self._loudspeaker.explains(note)]


class MidiInput:
    is_microphone = False
    notice = ""
    gaps = ()

    def __init__(self, device: Device[bytes]) -> None:
        self.device = device
        self.level = 0.0
        self._keys = Keys()
        self._played: dict[bytes, float] = {}

    def play(self, notes: list[SoundedNote], now: float) -> None:
        for note in notes:
            if 0 <= note.pitch < 128:
                self._played[bytes((NOTE_ON | note.channel, note.pitch, note.velocity))] = now

    def could_hide_a_note(self, now: float) -> bool:
        return False

    def hear(self, expected: Collection[int], now: float) -> tuple[Heard, float]:
        ended = []
        for time, message in self.device.read():
            # A keyboard or a "through" port may send back what it is sent.
            if time > self._played.get(message, -inf) + _ROUND_TRIP:
                ended += self._keys.feed(time, message)
        held = self._keys.held(now)
        self.level = 0.8 if held or ended else 0.8 * self.level
        return Heard(ended, held), 0
