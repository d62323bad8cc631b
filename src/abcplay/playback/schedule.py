"""A sequence as MIDI messages in seconds, with the state that holds at any place in it."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from abcplay.performance.sequence import BEND, CONTROL, DRUMS, Clock, Sequence
from abcplay.playback.messages import note_on, setting

# General MIDI's starting values for volume, balance, pan, expression, sound and reverb.
_NEUTRAL = {7: 100, 8: 64, 10: 64, 11: 127, **dict.fromkeys(range(71, 80), 64), 91: 40}
# Data entry and the channel modes are acts, which have no value to go back to.
_ACTS = frozenset({6, 38, *range(96, 102), *range(120, 128)})
_TOO_SHORT_TO_RESUME = 0.05


class Event(NamedTuple):
    at: float
    until: float | None  # when a note is released; `None` for a setting
    track: int
    message: bytes


class SeekPoint(NamedTuple):
    """All that is needed to start playing at some position."""

    position: float
    next_event: int
    settings: list[bytes]
    held: list[Event]


class Schedule:
    def __init__(self, sequence: Sequence) -> None:
        seconds = Clock(sequence).seconds
        tracks = list(enumerate(sequence.tracks))
        settings = [
            Event(seconds(control.tick), None, number, setting(control))
            for number, track in tracks
            for control in track.controls
        ]
        notes = [
            Event(seconds(start), seconds(end), number, note_on(channel, pitch, velocity))
            for number, track in tracks
            for start, end, channel, pitch, velocity, _ in track.notes
        ]
        self.events = sorted(settings + notes, key=attrgetter("at"))  # stable: settings come first
        self.length = max([seconds(sequence.length), *(note.until or 0 for note in notes)])
        self.channels = sorted({event.message[0] & 15 for event in notes})
        # These undo whatever the tune sets.
        self.neutral = list(
            dict.fromkeys(filter(None, (_undo(event.message) for event in settings)))
        )

    def seek_point(self, position: float) -> SeekPoint:
        next_event = bisect_left(self.events, position, key=attrgetter("at"))
        settings = {setting_of(message): message for message in self.neutral}
        held = []
        for event in self.events[:next_event]:
            if event.until is None:
                settings.pop(setting_of(event.message), None)  # a bank must precede its program
                settings[setting_of(event.message)] = event.message
            elif event.until > position + _TOO_SHORT_TO_RESUME and event.message[0] & 15 != DRUMS:
                held.append(event)
        for event in self.events[next_event : next_event + 256]:
            if event.at == position and event.until is None:  # about to be set anyway
                settings.pop(setting_of(event.message), None)
        return SeekPoint(position, next_event, list(settings.values()), held)


def setting_of(message: bytes) -> bytes:
    """The part of a message that says which setting it is for."""
    return message[: 2 if message[0] & 0xF0 == CONTROL else 1]


def _undo(message: bytes) -> bytes | None:
    if message[0] & 0xF0 == BEND:
        return bytes((message[0], 0, 64))
    if message[0] & 0xF0 == CONTROL and message[1] not in _ACTS:
        return message[:2] + bytes([_NEUTRAL.get(message[1], 0)])
    return None
