"""The notes in a recording or a MIDI file."""

from abcplay.listening.inputs.midi_notes import is_midi_file, read_channels
from abcplay.listening.inputs.recording import Recording
from abcplay.listening.notes import HeardNote
from abcplay.listening.pitch.hearing import Hearing


class Take:
    """It is read from start to end, a stretch at a time."""

    def __init__(self, path: str) -> None:
        self._channels = read_channels(path) if is_midi_file(path) else []
        self._recording = None if self._channels else Recording(path)
        self._time = 0.0

    @property
    def has_ended(self) -> bool:
        if self._recording:
            return self._recording.has_ended
        return all(notes[-1].start < self._time for notes in self._channels)

    def lines(self, seconds: float) -> list[list[HeardNote]]:
        """The notes of the next stretch: one list from sound, and from MIDI one a channel."""
        start, self._time = self._time, self._time + seconds
        if not self._recording:
            return [[n for n in notes if start <= n.start < self._time] for notes in self._channels]
        hearing = Hearing(self._recording.rate)
        notes: list[HeardNote] = []
        unsettled: list[HeardNote] = []
        for block in self._recording.blocks(seconds):
            settled, unsettled = hearing.feed(block)
            notes += settled
        return [notes + unsettled]

    def skip(self, seconds: float) -> None:
        self._time += seconds
        if self._recording:
            self._recording.skip(seconds)

    def notices(self) -> list[str]:
        return self._recording.notices() if self._recording else []

    def close(self) -> None:
        if self._recording:
            self._recording.close()
