"""The notes and settings that an output has been sent, so that all of it can be undone."""

from collections.abc import Iterable
from math import inf

from abcplay.performance.sequence import CONTROL
from abcplay.playback.messages import note_off, note_on
from abcplay.playback.output import Output
from abcplay.playback.schedule import setting_of

_SUSTAIN, _ALL_NOTES_OFF = 64, 123

NoteKey = tuple[int, int]  # channel and pitch


class MidiState:
    """A signal can arrive between any two lines, so a note is listed for longer than it sounds."""

    def __init__(self, output: Output) -> None:
        self._output = output
        self.sounding: dict[NoteKey, float] = {}  # with the position at which each is released
        self._settings: dict[bytes, bytes] = {}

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
        self._settings[setting_of(message)] = message
        self._output.send(message)

    def restore(self, settings: list[bytes]) -> None:
        for message in settings:
            if self._settings.get(setting_of(message)) != message:
                self.set(message)

    def release_all(self) -> None:
        """Release every note, and the pedals that would hold them."""
        self.release(self.sounding)
        pedals = [setting for setting in self._settings if setting[1:] == bytes([_SUSTAIN])]
        self.restore([pedal + b"\0" for pedal in pedals])

    def reset(self, channels: list[int], neutral: list[bytes]) -> None:
        """Leave the output silent, and as the next tune expects to find it."""
        self.release_all()
        for channel in channels:
            self._output.send(bytes((CONTROL | channel, _ALL_NOTES_OFF, 0)))
        self.restore(neutral)
