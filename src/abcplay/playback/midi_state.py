"""The notes and settings that an output has been sent, so that all of it can be undone."""

from collections.abc import Iterable
from math import inf

from abcplay.playback.messages import note_off, note_on
from abcplay.playback.output import Output
from abcplay.playback.settings import Run, Settings
from abcplay.score.midi.controllers import ALL_NOTES_OFF, CONTROL, SUSTAIN

NoteKey = tuple[int, int]  # channel and pitch
Snapshot = tuple[dict[NoteKey, float], dict[bytes, Run]]


class MidiState:
    """A signal can arrive between any two lines, so a note is listed for longer than it sounds."""

    def __init__(self, output: Output) -> None:
        self._output = output
        self.sounding: dict[NoteKey, float] = {}  # with the position at which each is released
        self._settings = Settings()

    def note_on(self, key: NoteKey, velocity: int, until: float) -> None:
        if key in self.sounding:
            until = max(until, self.sounding[key])
            self.release([key])
        self.sounding[key] = until
        self._output.send(note_on(*key, velocity))

    def release(self, keys: Iterable[NoteKey]) -> None:
        for key in list(keys):
            self._output.send(note_off(*key))
            del self.sounding[key]

    def release_until(self, position: float) -> None:
        self.release(key for key, until in self.sounding.items() if until <= position)

    def next_release(self) -> float:
        return min(self.sounding.values(), default=inf)

    def set(self, message: bytes) -> None:
        self._settings.apply(message)
        self._output.send(message)

    def restore(self, settings: Settings) -> None:
        for name, run in settings.in_order():
            if self._settings.runs.get(name) != run:
                for message in run:
                    self.set(message)

    def release_all(self) -> None:
        """Release every note, and the pedals that would hold them."""
        self.release(self.sounding)
        pedals = [name for name in self._settings.runs if name[1:] == bytes([SUSTAIN])]
        self.restore(Settings({pedal: (pedal + b"\0",) for pedal in pedals}))

    def reset(self, channels: list[int], neutral: Settings) -> None:
        """Leave the output silent, and as the next tune expects to find it."""
        self.release_all()
        for channel in channels:
            self._output.send(bytes((CONTROL | channel, ALL_NOTES_OFF, 0)))
        self.restore(neutral)

    def snapshot(self) -> Snapshot:
        return dict(self.sounding), dict(self._settings.runs)

    def go_back(self, snapshot: Snapshot) -> None:
        """For when the output has undone all that it was sent since."""
        self.sounding, self._settings.runs = snapshot
