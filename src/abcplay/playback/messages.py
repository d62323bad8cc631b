"""MIDI channel messages as bytes, the same for a file, a port and a synthesizer."""

from functools import cache

from abcplay.performance.sequence import Control
from abcplay.score.midi.controllers import NOTE_OFF, NOTE_ON

_RELEASE_VELOCITY = 64


@cache
def note_on(channel: int, pitch: int, velocity: int) -> bytes:
    return bytes((NOTE_ON | channel, pitch, velocity))


@cache
def note_off(channel: int, pitch: int) -> bytes:
    return bytes((NOTE_OFF | channel, pitch, _RELEASE_VELOCITY))


def setting(control: Control) -> bytes:
    return bytes((control.kind | control.channel, *control.data))
