"""Standard MIDI Files, format 1. They are packed here, which is many times faster than mido."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from operator import itemgetter
from typing import TypeVar

from abcplay.export.midi.time_signatures import time_signatures
from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.meter import Meter
from abcplay.performance.sequence import (
    MidiNote,
    PatternBar,
    Phrase,
    Sequence,
    Track,
    expand_phrase,
)
from abcplay.playback.messages import note_off, note_on, setting
from abcplay.score.duration import MOST_IN_A_FILE
from abcplay.score.transposition import Transposition

_TEXT, _NAME, _LYRIC, _MARKER, _TEMPO, _METER, _KEY = 0x01, 0x03, 0x05, 0x06, 0x51, 0x58, 0x59
_END_OF_TRACK = b"\xff\x2f\x00"
_LONGEST_DELTA = 0x0FFFFFFF
_ROUNDED_RESOLUTION = 30720
_MOST_REMEMBERED = 8192

Event = tuple[int, bytes]
Run = tuple[bytes, int]  # events from tick 0, each after its wait, and the tick of the last
Asked = TypeVar("Asked")
Answer = TypeVar("Answer")


class _Memory(dict[Asked, Answer]):
    """A function's answers. It is asked for every note, and `lru_cache` takes twice as long."""

    def __init__(self, function: Callable[[Asked], Answer]) -> None:
        self._function = function

    def __missing__(self, asked: Asked) -> Answer:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        answer = self[asked] = self._function(asked)
        return answer


def midi_bytes(sequence: Sequence) -> bytes:
    """The first track has the title, tempo, meter, key and markers. The others have the notes."""
    exact = sequence.ticks_per_quarter
    resolution = exact if exact <= MOST_IN_A_FILE else _ROUNDED_RESOLUTION
    scale = None if resolution == exact else lambda tick: (2 * tick * resolution // exact + 1) // 2
    end = scale(sequence.length) if scale else sequence.length
    tracks = [_ended(_run([], _tempo_track_events(sequence, scale)), end)]
    tracks += [
        _track_bytes(track, scale, end)
        for track in sequence.tracks
        if track.role == "voice" or not track.muted
    ]
    header = b"".join(number.to_bytes(2) for number in (1, len(tracks), resolution))
    chunks = [_chunk(b"MTrk", track) for track in tracks]
    return b"".join([_chunk(b"MThd", header), *chunks])


def _tempo_track_events(sequence: Sequence, scale: Callable[[int], int] | None) -> list[Event]:
    events = [(0, _meta(_NAME, sequence.title.encode()))]
    last_tempo = None
    for tick, rate, _, _ in sequence.tempos:
        if (tempo := round(60_000_000 / rate)) != last_tempo:
            events.append((tick, _meta(_TEMPO, tempo.to_bytes(3))))
            last_tempo = tempo
    bars = sequence.sounding_bars()
    events += [
        (tick, _meter(meter)) for tick, meter in time_signatures(bars, sequence.ticks_per_quarter)
    ]
    events += [(tick, _meta(_MARKER, text.encode())) for tick, text in sequence.markers()]
    key, moved = None, sequence.tunes[0].transposition
    for measure, start, _ in bars:
        move = sequence.tune_at(start).transposition if sequence.is_set else moved
        if (move is not moved and move != moved) or (measure.key is not key and measure.key != key):
            events.append((start if key else 0, _key(measure.key, move)))
            key, moved = measure.key, move
    return _scaled(events, scale)


@lru_cache(maxsize=64)
def _meter(meter: Meter) -> bytes:
    clocks_a_beat = min(max(int(96 * meter.beat), 1), 255)
    return _meta(
        _METER, bytes([meter.numerator, meter.denominator.bit_length() - 1, clocks_a_beat, 8])
    )


def _key(key: Key, move: Transposition) -> bytes:
    fifths = key.fifths + 7 * move.semitones
    if move.is_named:
        fifths -= 12 * move.for_key(key).steps
    elif move.semitones % 12 or abs(key.fifths) > 7:
        fifths = (fifths + 5) % 12 - 5
    else:
        fifths = key.fifths
    return _meta(_KEY, bytes([fifths % 256, key.minor]))


def _track_bytes(track: Track, scale: Callable[[int], int] | None, end: int) -> bytes:
    others = [(0, _meta(_NAME, track.name.encode()))]
    others += [(control.tick, setting(control)) for control in track.controls]
    others += [(tick, _meta(_LYRIC, sung.spaced.encode())) for tick, sung in track.lyrics()]
    # The usual case: all else comes before the first note, so there is nothing to merge.
    if not (scale or track.muted or any(tick for tick, _ in others)):
        run = _phrases_run(track.phrases) if track.phrases else _melody_run(track.notes)
        if run:
            return _run([], others)[0] + _ended(run, end)
    notes = [] if track.muted else track.notes
    if scale:
        notes = [(scale(t[0]), max(scale(t[1]), scale(t[0]) + 1), *t[2:]) for t in notes]
    return _ended(_run(notes, _scaled(others, scale)), end)


def _scaled(events: list[Event], scale: Callable[[int], int] | None) -> list[Event]:
    return [(scale(tick), data) for tick, data in events] if scale else events


def _ended(run: Run, end: int) -> bytes:
    data, last = run
    return data + _DELTAS[max(end - last, 0)] + _END_OF_TRACK


def _phrases_run(phrases: list[Phrase]) -> Run:
    pieces: list[bytes] = []
    now, runs = 0, _phrase_runs(phrases[0][1])
    for origin, _, bar in phrases:
        first, data, last = runs[bar]
        pieces += _DELTAS[origin + first - now], data
        now = origin + last
    return b"".join(pieces), now


@cache
def _phrase_runs(channel: int) -> _Memory[PatternBar, tuple[int, bytes, int]]:
    return _Memory(partial(_phrase_run, channel))


def _phrase_run(channel: int, bar: PatternBar) -> tuple[int, bytes, int]:
    """The tick of its first event, and the run from there without that first wait."""
    first = min(note[0] for note in bar.notes)
    data, last = _run(expand_phrase(-first, channel, bar), [])
    return first, data[1:], first + last


def _melody_run(notes: list[MidiNote]) -> Run | None:
    """Notes that follow one another need no sorting, and a book has few kinds of them."""
    pieces = []
    now = 0
    for start, end, channel, pitch, velocity, _ in notes:
        if start < now or end <= start:
            return None
        pieces.append(_NOTES[start - now, channel, pitch, velocity, end - start])
        now = end
    return b"".join(pieces), now


def _note_bytes(note: tuple[int, int, int, int, int]) -> bytes:
    rest, channel, pitch, velocity, length = note
    on, off = note_on(channel, pitch, velocity), note_off(channel, pitch)
    return _DELTAS[rest] + on + _DELTAS[length] + off


def _run(notes: list[MidiNote], others: list[Event]) -> Run:
    """At any one tick: releases, then the other events, then new notes."""
    events = [(end, note_off(channel, pitch)) for _, end, channel, pitch, _, _ in notes]
    events += others
    events += [(start, note_on(channel, pitch, v)) for start, _, channel, pitch, v, _ in notes]
    events.sort(key=itemgetter(0))  # stable
    pieces: list[bytes] = []
    now = 0
    for tick, data in events:
        pieces += _DELTAS[tick - now], data
        now = tick
    return b"".join(pieces), now


def _delta(ticks: int) -> bytes:
    """A wait too long for one delta time is bridged with empty text events."""
    bridges, rest = divmod(ticks, _LONGEST_DELTA)
    return (_quantity(_LONGEST_DELTA) + _meta(_TEXT, b"")) * bridges + _quantity(rest)


@lru_cache(maxsize=256)
def _quantity(number: int) -> bytes:
    groups = [number & 0x7F]
    while number := number >> 7:
        groups.append(number & 0x7F | 0x80)
    return bytes(reversed(groups))


def _meta(kind: int, data: bytes) -> bytes:
    return bytes((0xFF, kind)) + _quantity(len(data)) + data


def _chunk(name: bytes, data: bytes) -> bytes:
    return name + len(data).to_bytes(4) + data


_DELTAS, _NOTES = _Memory(_delta), _Memory(_note_bytes)
