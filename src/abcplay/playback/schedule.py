"""A sequence as MIDI messages in seconds, with the state that holds at any place in it."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from abcplay.performance.sequence import Clock, Sequence
from abcplay.playback.messages import note_on, setting
from abcplay.playback.settings import Settings, neutral_settings


class Event(NamedTuple):
    at: float
    until: float | None  # when a note is released; `None` for a setting
    track: int
    message: bytes


class SeekPoint(NamedTuple):
    """All that is needed to start playing at some position."""

    position: float
    next_event: int
    settings: Settings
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
        self.clicks = {
            number for number, track in tracks if track.role in ("count-in", "metronome")
        }
        start = sequence.loop_start
        self.loop = None if start is None else (seconds(start), seconds(sequence.length))
        self._settings = [n for n, event in enumerate(self.events) if event.until is None]
        self.neutral = neutral_settings(self.events[n].message for n in self._settings)

    def clear_up_after(self, other: "Schedule") -> None:
        self.channels = sorted({*self.channels, *other.channels})
        self.neutral = Settings(other.neutral.runs | self.neutral.runs)

    def seek_point(self, position: float, next_event: int | None = None) -> SeekPoint:
        """Give `next_event` to go on from where playing has got to, among events at one time."""
        events = self.events
        if next_event is None:
            next_event = bisect_left(events, position, key=attrgetter("at"))
        done = bisect_left(self._settings, next_event)
        settings = Settings(self.neutral.runs)
        for number in self._settings[:done]:
            settings.apply(events[number].message)
        coming = Settings(settings.runs)
        for number in self._settings[done:]:
            if events[number].at != position:
                break
            # It is about to be set anyway, unless the message only completes an earlier run.
            name = coming.apply(events[number].message)
            if name in settings.runs and (not done or len(coming.runs[name]) == 1):
                del settings.runs[name]
        held = [event for event in events[:next_event] if (event.until or 0) > position]
        return SeekPoint(position, next_event, settings, held)
