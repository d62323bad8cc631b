"""Standard MIDI Files, format 1. They are packed here, which is many times faster than mido."""

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter

from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.meter import Meter
from abcplay.performance.duration import MOST_IN_A_FILE
from abcplay.performance.sequence import MidiNote, PatternNote, Sequence, Track, expand_phrase
from abcplay.playback.messages import note_off, note_on, setting

_TEXT, _NAME, _LYRIC, _END, _TEMPO, _METER, _KEY = 0x01, 0x03, 0x05, 0x2F, 0x51, 0x58, 0x59
_LONGEST_DELTA = 0x0FFFFFFF
_ROUNDED_RESOLUTION = 30720

Event = tuple[int, bytes]
Run = tuple[int, bytes, int]  # events and the waits between them, with the first and last tick


def midi_bytes(sequence: Sequence) -> bytes:
    """The first track has the title, tempo, meter and key. Each other is a voice or its backing."""
    exact = sequence.ticks_per_quarter
    resolution = exact if exact <= MOST_IN_A_FILE else _ROUNDED_RESOLUTION
    scale = None if resolution == exact else lambda tick: (2 * tick * resolution // exact + 1) // 2
    end = scale(sequence.length) if scale else sequence.length
    tracks = [_joined([_run([], _tempo_track_events(sequence, scale))], end)]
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
    for tick, rate, _ in sequence.tempos:
        if (tempo := round(60_000_000 / rate)) != last_tempo:
            events.append((tick, _meta(_TEMPO, tempo.to_bytes(3))))
            last_tempo = tempo
    meter, key = None, None
    for measure, start, _ in sequence.bars:
        if measure.length and measure.meter != meter:
            events += [(start if meter else 0, data) for data in _meter(measure.meter)]
            meter = measure.meter
        if measure.length and measure.key != key:
            events.append((start if key else 0, _key(measure.key, sequence.transpose)))
            key = measure.key
    return _scaled(events, scale)


def _meter(meter: Meter) -> list[bytes]:
    """The format holds a denominator as a power of two, and has no way to say 4/3."""
    power = meter.denominator.bit_length() - 1
    if meter.denominator != 1 << power:
        return []
    clocks_a_beat = min(max(int(96 * meter.beat), 1), 255)
    return [_meta(_METER, bytes([meter.numerator, power, clocks_a_beat, 8]))]


def _key(key: Key, transpose: int) -> bytes:
    fifths = key.fifths
    if transpose % 12 or abs(fifths) > 7:
        fifths = (fifths + 7 * transpose + 5) % 12 - 5
    return _meta(_KEY, bytes([fifths % 256, key.minor]))


def _track_bytes(track: Track, scale: Callable[[int], int] | None, end: int) -> bytes:
    others = [(0, _meta(_NAME, track.name.encode()))]
    others += [(control.tick, setting(control)) for control in track.controls]
    others += [(tick, _meta(_LYRIC, sung.spaced.encode())) for tick, sung in track.lyrics()]
    if track.phrases and not scale and not any(tick for tick, _ in others):
        runs = [_run([], others)]
        for origin, channel, phrase in track.phrases:
            first, data, last = _phrase_run(channel, phrase)
            runs.append((origin + first, data, origin + last))
        return _joined(runs, end)
    notes = [] if track.muted else track.notes
    if scale:
        notes = [(scale(t[0]), max(scale(t[1]), scale(t[0]) + 1), *t[2:]) for t in notes]
    return _joined([_run(notes, _scaled(others, scale))], end)


def _scaled(events: list[Event], scale: Callable[[int], int] | None) -> list[Event]:
    return [(scale(tick), data) for tick, data in events] if scale else events


def _joined(runs: list[Run], end: int) -> bytes:
    pieces = []
    now = 0
    for first, data, last in runs:
        pieces += [_delta(first - now), data]
        now = last
    return b"".join([*pieces, _delta(max(end - now, 0)), _meta(_END, b"")])


@lru_cache(maxsize=4096)
def _phrase_run(channel: int, notes: tuple[PatternNote, ...]) -> Run:
    return _run(expand_phrase(0, channel, notes), [])


def _run(notes: list[MidiNote], others: list[Event]) -> Run:
    """At any one tick: releases, then the other events, then new notes."""
    events = [(end, note_off(channel, pitch)) for _, end, channel, pitch, _, _ in notes]
    events += others
    events += [(start, note_on(channel, pitch, v)) for start, _, channel, pitch, v, _ in notes]
    events.sort(key=itemgetter(0))  # stable
    pieces = []
    now = events[0][0]
    for tick, data in events:
        pieces += [_delta(tick - now), data]
        now = tick
    return events[0][0], b"".join(pieces[1:]), now


@lru_cache(maxsize=1024)
def _delta(ticks: int) -> bytes:
    """A wait too long for one delta time is bridged with empty text events."""
    bridges, rest = divmod(ticks, _LONGEST_DELTA)
    return (_quantity(_LONGEST_DELTA) + _meta(_TEXT, b"")) * bridges + _quantity(rest)


def _quantity(number: int) -> bytes:
    groups = [number & 0x7F]
    while number := number >> 7:
        groups.append(number & 0x7F | 0x80)
    return bytes(reversed(groups))


def _meta(kind: int, data: bytes) -> bytes:
    return bytes((0xFF, kind)) + _quantity(len(data)) + data


def _chunk(name: bytes, data: bytes) -> bytes:
    return name + len(data).to_bytes(4) + data
