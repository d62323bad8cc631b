"""The events of a Standard MIDI File, as programs and keyboards really save it.

mido decodes each event, but the file is divided into events here. Its own reader refuses unknown
chunks and odd key signatures, and loses the time before a meta event that it does not know.
"""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import mido

from abcplay.errors import AbcplayError

MOST_BYTES = 10_000_000
MOST_EVENTS = 1_000_000
MOST_TRACKS = 1_000

TEXT, COPYRIGHT, NAME, INSTRUMENT, LYRIC = 1, 2, 3, 4, 5
_END, _TEMPO, _METER, _KEY = 0x2F, 0x51, 0x58, 0x59
_META, _SYSEX = 0xFF, (0xF0, 0xF7)
_SYSTEM_SIZES = {0xF1: 1, 0xF2: 2, 0xF3: 1}  # they belong on a cable, but recorders let them in
_USUAL_TEMPO = 500_000  # microseconds a quarter


class Played(NamedTuple):
    start: int
    end: int
    channel: int
    pitch: int
    velocity: int


@dataclass(slots=True)
class Track:
    """Each event has its tick from the start of the file."""

    notes: list[Played] = field(default_factory=list)  # by their starts
    messages: list[tuple[int, Any]] = field(default_factory=list)  # mido's, for all but notes
    texts: list[tuple[int, int, bytes]] = field(default_factory=list)  # with their kinds

    def of_type(self, type: str) -> list[tuple[int, Any]]:
        return [event for event in self.messages if event[1].type == type]


class MidiFile(NamedTuple):
    quarter: float  # ticks
    tracks: list[Track]
    tempos: list[tuple[int, int]]  # in microseconds a quarter; the first is at tick 0


class Clock:
    """From the file's quarters to seconds."""

    def __init__(self, file: MidiFile) -> None:
        self._starts = [tick / file.quarter for tick, _ in file.tempos]
        self._paces = [tempo / 1e6 for _, tempo in file.tempos]
        self._seconds = [0.0]
        for (start, end), pace in zip(pairwise(self._starts), self._paces, strict=False):
            self._seconds.append(self._seconds[-1] + (end - start) * pace)

    def seconds(self, time: float) -> float:
        index = max(bisect_right(self._starts, time) - 1, 0)
        return self._seconds[index] + (time - self._starts[index]) * self._paces[index]


def read_events(data: bytes) -> MidiFile:
    if len(data) > MOST_BYTES:
        raise _too_much(f"{MOST_BYTES // 10**6} MB")
    start = data.find(b"MThd", 0, 200)  # a RIFF or MacBinary header may come first
    if start < 0:
        raise _damaged("it does not start as one does")
    if len(data) < start + 14:
        raise _damaged("it ends too soon")
    kind, count, division = (int.from_bytes(data[start + at :][:2]) for at in (8, 10, 12))
    if kind == 2 and count > 1:
        raise AbcplayError("this MIDI file is of type 2, with separate songs; save it as type 1")
    if count > MOST_TRACKS:
        raise _too_much(f"{MOST_TRACKS:,} tracks")
    tracks: list[Track] = []
    at, room = start + 14, MOST_EVENTS
    while len(tracks) < max(count, 1):
        at = _next_track(data, at)
        track, at, room = _read_track(data, at, room)
        tracks.append(track)
    if division >> 15:  # frames a second and ticks a frame, which no tempo changes
        quarter, tempos = (256 - (division >> 8)) * (division & 255) / 2, {}
    else:
        quarter = division
        tempos = {tick: m.tempo for t in tracks for tick, m in t.of_type("set_tempo") if m.tempo}
    if not quarter:
        raise _damaged("its beat has no length")
    return MidiFile(quarter, tracks, sorted(({0: _USUAL_TEMPO} | tempos).items()))


def _next_track(data: bytes, at: int) -> int:
    """Past the chunks of other kinds, and any padding."""
    found = data.find(b"MTrk", at)
    if found < 0:
        raise _damaged("it ends too soon")
    other_end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
    is_inside = at < found < other_end and data.startswith(b"MTrk", other_end)
    return other_end if is_inside else found


def _read_track(data: bytes, at: int, room: int) -> tuple[Track, int, int]:
    """Also where it ends, and how many more events the file may have."""
    track, tick = Track(), 0
    notes: list[list[int]] = []
    down: dict[tuple[int, int], deque[list[int]]] = defaultdict(deque)
    end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
    for tick, status, body, at in _events(data, at + 8, end):  # noqa: B007, B020
        if (room := room - 1) < 0:
            raise _too_much(f"{MOST_EVENTS:,} events")
        if status == _META and TEXT <= body[0] <= LYRIC:
            track.texts.append((tick, body[0], body[1:]))
        elif (message := _decoded(status, body)) is None:
            continue
        elif status >= 0xA0:
            track.messages.append((tick, message))
        elif status >= 0x90 and message.velocity:
            notes.append([tick, -1, message.channel, message.note, message.velocity])
            down[message.channel, message.note].append(notes[-1])
        elif held := down[message.channel, message.note]:
            held.popleft()[1] = tick
    following: dict[tuple[int, int], int] = {}  # a key that is struck again has been let go
    for start, stop, channel, pitch, velocity in reversed(notes):
        stop, again = tick if stop < 0 else stop, following.get((channel, pitch), tick)
        stop = min(stop, again) if again > start else stop
        track.notes.append(Played(start, stop, channel, pitch, velocity))
        following[channel, pitch] = start
    track.notes.reverse()
    return track, at, room


def _events(data: bytes, at: int, end: int) -> Iterator[tuple[int, int, bytes, int]]:
    """The tick, status, data and end of each. A meta event's data starts with its kind."""
    tick = running = 0
    try:
        while at < end:
            delta, at = _number(data, at) if data[at] > 127 else (data[at], at + 1)
            tick, status, kind = tick + delta, data[at], b""
            if status > 127:
                at += 1
            elif not (status := running):
                raise _damaged("an event is of no kind")
            if status < 0xF0:
                running, size = status, 1 if 0xC0 <= status < 0xE0 else 2
            elif status == _META:
                kind, (size, at) = data[at : at + 1], _number(data, at + 1)
            elif status in _SYSEX:
                size, at = _number(data, at)
            else:
                size = _SYSTEM_SIZES.get(status, 0)
            if (at := at + size) > len(data):
                raise _damaged("it ends too soon")
            yield tick, status, kind + data[at - size : at], at
            if kind and kind[0] == _END:
                return
    except IndexError:
        raise _damaged("it ends too soon") from None


def _number(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for index in range(at, at + 4):
        value = value << 7 | data[index] & 127
        if data[index] < 128:
            return value, index + 1
    raise _damaged("a time or a length is too long")


@lru_cache(maxsize=1 << 15)
def _decoded(status: int, body: bytes) -> Any:
    """`None` for what says nothing about the music, or makes no sense."""
    if status < 0xF0:
        return mido.Message.from_bytes([status, *(min(byte, 127) for byte in body)])
    if status != _META or body[0] not in (_TEMPO, _METER, _KEY):
        return None
    # Some programs leave out the metronome's two bytes of a time signature.
    values = [*body[1:5], *[24, 8] * (body[0] == _METER)][:4]
    try:
        return mido.MetaMessage.from_bytes([status, body[0], len(values), *values])
    except (ValueError, IndexError, mido.KeySignatureError):
        return None


def _damaged(reason: str) -> AbcplayError:
    return AbcplayError(f"this MIDI file is damaged ({reason}); download or export it again")


def _too_much(amount: str) -> AbcplayError:
    return AbcplayError(f"this MIDI file is past the limit of {amount}; export a part of it")
