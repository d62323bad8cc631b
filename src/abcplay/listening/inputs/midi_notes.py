"""Notes from MIDI messages, live or in a file."""

from abcplay.errors import AbcplayError
from abcplay.listening.notes import HeardNote
from abcplay.score.midi.controllers import DRUMS, NOTE_OFF, NOTE_ON


class Keys:
    """Those that are down."""

    def __init__(self) -> None:
        self._starts: dict[tuple[int, int], float] = {}

    def feed(self, time: float, message: bytes) -> list[HeardNote]:
        """The note that a message ends, if any."""
        kind, channel = message[0] & 0xF0, message[0] & 15
        if kind not in (NOTE_ON, NOTE_OFF) or channel == DRUMS or len(message) < 3:
            return []
        start = self._starts.pop((channel, message[1]), None)
        if kind == NOTE_ON and message[2]:
            self._starts[channel, message[1]] = time
        return [] if start is None else [HeardNote(start, time, message[1])]

    def held(self, now: float) -> list[HeardNote]:
        return [HeardNote(start, now, pitch) for (_, pitch), start in self._starts.items()]


def is_midi_file(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return b"MThd\0\0\0" in file.read(200) or path.lower().endswith((".mid", ".midi"))
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror}") from error


def read_channels(path: str) -> list[list[HeardNote]]:
    """The notes of each channel that has any, in order of time. The drums are left out."""
    from abcplay.importing.midi.events import MOST_BYTES, Clock, read_events

    try:
        with open(path, "rb") as saved:
            file = read_events(saved.read(MOST_BYTES + 1))
    except AbcplayError as error:
        raise AbcplayError(f"{path}: {error}") from error
    clock = Clock(file)
    channels: list[list[HeardNote]] = [[] for _ in range(16)]
    for start, end, channel, pitch, _ in (note for track in file.tracks for note in track.notes):
        if channel != DRUMS:
            times = clock.seconds(start / file.quarter), clock.seconds(end / file.quarter)
            channels[channel].append(HeardNote(*times, pitch))
    if not any(channels):
        raise AbcplayError(f"{path}: this MIDI file has no notes")
    return [sorted(notes) for notes in channels if notes]
