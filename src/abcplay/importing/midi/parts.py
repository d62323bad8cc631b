"""The notes of each track and channel, gathered into the chords that were struck."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from abcplay.importing.midi.events import MidiFile, Played, Track

DRUMS = 9  # the channel
_EXACT = 0.008  # quarters from a grid, within which a program put the note there
_EXACT_SHARE = 0.7
_TOGETHER, _TOGETHER_BY_HAND, _ARPEGGIO = 0.03, 0.09, 0.13  # quarters between a chord's notes


@dataclass(slots=True)
class Stroke:
    """Notes that start together. Times are in quarters."""

    start: float
    notes: list[tuple[int, float]]  # the pitch and end of each
    velocity: int


@dataclass(slots=True)
class Part:
    track: Track
    channel: int
    strokes: list[Stroke]
    is_by_hand: bool
    messages: list[tuple[float, Any]]  # its channel's


def find_parts(file: MidiFile) -> list[Part]:
    by_channel: dict[int, list[tuple[Track, float, Any]]] = defaultdict(list)
    for track in file.tracks:
        for tick, message in track.messages:
            if not message.is_meta:
                by_channel[message.channel].append((track, tick / file.quarter, message))
    parts = []
    for track in file.tracks:
        channels: dict[int, list[Played]] = defaultdict(list)
        for note in track.notes:
            channels[note.channel].append(note)
        for channel, notes in sorted(channels.items()):
            strokes = _strokes(notes, file.quarter, _TOGETHER)
            exact = sum(is_on_a_grid(stroke.start) for stroke in strokes)
            if is_by_hand := exact < _EXACT_SHARE * len(strokes):
                strokes = _strokes(notes, file.quarter, _TOGETHER_BY_HAND)
            # With several ports, tracks that have the same channel are different instruments.
            events = by_channel[channel]
            owners = {id(t) for t, _, m in events if m.type == "program_change"}
            others = owners - {id(track)} if id(track) in owners else set()
            messages = [(time, message) for t, time, message in events if id(t) not in others]
            messages.sort(key=lambda event: event[0])
            parts.append(Part(track, channel, strokes, is_by_hand, messages))
    return parts


def is_on_a_grid(time: float, counts: tuple[int, ...] = (8, 6)) -> bool:
    """Of so many to a quarter: thirty-second notes or triplet sixteenths, unless given."""
    return any(abs(time - round(time * count) / count) <= _EXACT for count in counts)


def is_from_abc2midi(file: MidiFile) -> bool:
    """It strikes each note one tick late, and has its own ways with pickups and accents."""
    starts = [note.start for track in file.tracks for note in track.notes[:200]]
    return file.quarter == 480 and sum(start % 10 == 1 for start in starts) > 0.8 * len(starts)


def _strokes(notes: list[Played], quarter: float, together: float) -> list[Stroke]:
    strokes: list[Stroke] = []
    last_start = last_end = 0.0
    for note in notes:
        start, end = note.start / quarter, note.end / quarter
        gap, shared = start - last_start, last_end - start
        is_spread = gap <= _ARPEGGIO and abs(end - last_end) < _EXACT and shared > 4 * gap
        is_chord = not gap or is_spread or (gap <= together and shared >= gap)
        if strokes and is_chord and start - strokes[-1].start < 4 * _ARPEGGIO:
            strokes[-1].notes.append((note.pitch, end))
            strokes[-1].velocity = max(strokes[-1].velocity, note.velocity)
        else:
            strokes.append(Stroke(start, [(note.pitch, end)], note.velocity))
        last_start, last_end = start, end
    return strokes
