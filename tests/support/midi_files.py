"""MIDI files made by hand, and the ABC that abcplay reads them as. Times are in quarter notes."""

import re

from abcplay.importing.midi.reader import read
from abcplay.notation.transcribing.tune import transcribe

END = b"\0\xff\x2f\0"


def number(value):
    groups = [value & 127]
    while value := value >> 7:
        groups.append(value & 127 | 128)
    return bytes(reversed(groups))


def meta(time, kind, data):
    data = data.encode() if isinstance(data, str) else bytes(data)
    return time, bytes([0xFF, kind]) + number(len(data)) + data


def meter(numerator, denominator, time=0):
    return meta(time, 0x58, [numerator, denominator.bit_length() - 1, 24, 8])


def key(fifths, minor=0, time=0):
    return meta(time, 0x59, [fifths % 256, minor])


def tempo(rate, time=0):
    return meta(time, 0x51, round(6e7 / rate).to_bytes(3))


def note(start, pitch, length, channel=0, velocity=80):
    on = bytes([0x90 | channel, pitch, velocity])
    return [(start, on), (start + length, bytes([0x80 | channel, pitch, 0]))]


def played(notes, **options):
    return [
        event for start, pitch, length in notes for event in note(start, pitch, length, **options)
    ]


def chunk(name, data):
    return name + len(data).to_bytes(4) + data


def track(events, quarter=480):
    data, now = b"", 0
    for time, event in sorted(events, key=lambda event: (event[0], event[1][0] >> 4 == 9)):
        tick = max(round(time * quarter), now)
        data, now = data + number(tick - now) + event, tick
    return chunk(b"MTrk", data + END)


def header(count, division=480, kind=1):
    return chunk(b"MThd", b"".join(value.to_bytes(2) for value in (kind, count, division)))


def midi_file(*tracks):
    return header(len(tracks), kind=int(len(tracks) > 1)) + b"".join(map(track, tracks))


def abc_of(data):
    return transcribe(read(data), "test.mid").text


def music_of(data):
    """Its lines of music, without their spaces."""
    lines = abc_of(data).splitlines()
    return "".join(line for line in lines if not re.match(r"%|[A-Zw]:", line)).replace(" ", "")
