"""Notes from MIDI messages, live or in a file."""

import io

from abcplay.errors import AbcplayError
from abcplay.listening.notes import HeardNote
from abcplay.score.midi.controllers import DRUMS, NOTE_OFF, NOTE_ON

_LARGEST = 4 << 20  # bytes: hours of playing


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
            return file.read(4) == b"MThd" or path.lower().endswith((".mid", ".midi"))
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror}") from error


def read_channels(path: str) -> list[list[HeardNote]]:
    """The notes of each channel that has any, in order of time. The drums are left out."""
    keys = [Keys() for _ in range(16)]
    notes: list[list[HeardNote]] = [[] for _ in keys]
    time = 0.0
    for time, message in _messages(path):
        notes[message[0] & 15] += keys[message[0] & 15].feed(time, message)
    channels = [sorted(ended + down.held(time)) for ended, down in zip(notes, keys, strict=True)]
    if not any(channels):
        raise AbcplayError(f"{path}: this MIDI file has no notes")
    return [*filter(None, channels)]


def _messages(path: str) -> list[tuple[float, bytes]]:
    import mido

    with open(path, "rb") as file:
        data = file.read(_LARGEST + 1)
    if len(data) > _LARGEST:
        raise AbcplayError(f"{path}: this MIDI file is too large for a take")
    time, messages = 0.0, []
    try:
        midi = mido.MidiFile(file=io.BytesIO(data), clip=True)
        if midi.ticks_per_beat <= 0 or midi.type == 2:
            raise AbcplayError(f"{path}: save this MIDI file as type 0 or 1, timed in beats")
        for message in midi:
            time += message.time
            if message.type in ("note_on", "note_off"):
                messages.append((time, bytes(message.bytes())))
    except (OSError, EOFError, ValueError, LookupError, mido.KeySignatureError) as error:
        reason = str(error) or "it ends too soon"
        raise AbcplayError(f"{path}: this MIDI file is damaged ({reason})") from error
    return messages
