"""A sequence as notes for a browser to play: each is a kind of sound, with a level and a pitch."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from abcplay.performance.sequence import Sequence
from abcplay.playback.schedule import Schedule
from abcplay.playback.synth.sampler.channel import Channel, Controls
from abcplay.playback.synth.soundfont.modulators import BEND_RANGE
from abcplay.score.midi import controllers as midi

_PAN, _EXPRESSION = 10, 11
_CENTRE = 8192  # of a pitch bend
_USUAL = Controls().controllers
# The page does the work of these itself, so they make no new kind of sound.
_APPLIED = {midi.VOLUME, _EXPRESSION, _PAN, midi.SUSTAIN, midi.BANK, *midi.ENTRIES, *midi.SELECTORS}


class Kind(NamedTuple):
    """Notes of one kind share a recording."""

    is_drum: bool
    bank: int
    program: int
    key: int
    controllers: tuple[tuple[int, int], ...]  # those that are not as usual


@dataclass(slots=True)
class Note:
    kind: Kind
    start: float
    end: float
    velocity: int
    volume: float  # the channel's, as a share of the usual
    pan: float  # from -1 to 1
    bends: list[tuple[float, float]] = field(default_factory=list)  # from a time on, in cents


def notes_of_tracks(sequence: Sequence) -> dict[int, list[Note]]:
    """By the number of the track. A note lasts for as long as the pedal holds it."""
    schedule = Schedule(sequence)
    channels = [Channel()] * 16
    tracks: dict[int, list[Note]] = defaultdict(list)
    sounding: list[list[Note]] = [[] for _ in channels]
    for at, until, track, message in schedule.events:
        number = message[0] & 15
        channel, notes = channels[number], sounding[number]
        if channel.is_sustained:
            for note in notes:
                note.end = max(note.end, at)
        notes[:] = [note for note in notes if note.end > at or channel.is_sustained]
        if until is None:
            channels[number] = channel.after(message)
            if (cents := _cents(channels[number].controls)) != _cents(channel.controls):
                for note in notes:
                    note.bends.append((at, cents))
            continue
        note = _note(channel, message, at, until)
        notes[:] = [other for other in notes if other.kind != note.kind or other.end > at]
        notes.append(note)
        tracks[track].append(note)
    for channel, notes in zip(channels, sounding, strict=True):
        for note in notes if channel.is_sustained else ():
            note.end = schedule.length
    return tracks


def _note(channel: Channel, message: bytes, start: float, end: float) -> Note:
    status, key, velocity = message
    values = channel.controls.controllers
    kind = Kind(status & 15 == midi.DRUMS, channel.bank, channel.program, key, _unusual(values))
    volume = values[midi.VOLUME] * values[_EXPRESSION] / _USUAL[midi.VOLUME] / _USUAL[_EXPRESSION]
    cents = _cents(channel.controls)
    bends = [(start, cents)] if cents else []
    return Note(kind, start, end, velocity, volume, values[_PAN] / 64 - 1, bends)


@lru_cache(256)
def _unusual(values: bytes) -> tuple[tuple[int, int], ...]:
    return tuple(
        (number, value)
        for number, value in enumerate(values[: midi.ALL_SOUND_OFF])
        if value != _USUAL[number] and number not in _APPLIED
    )


def _cents(controls: Controls) -> float:
    return controls.tuning() + 100 * controls.read(BEND_RANGE) * (controls.bend / _CENTRE - 1)
