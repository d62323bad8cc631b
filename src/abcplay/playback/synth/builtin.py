"""The built-in synthesizer, libsonare, which has its own General MIDI instruments."""

import os

import libsonare
import numpy as np

from abcplay.errors import AbcplayError
from abcplay.performance.sequence import CONTROL, DRUMS, NOTE_ON, PROGRAM
from abcplay.playback.synth.levels import DRUM_LEVEL, LEVELS
from abcplay.playback.synth.synthesizer import BLOCK, Samples

_QUEUE = 1024  # the engine refuses more messages than this between two blocks
_EXPRESSION = 11
_MIDI_1_PACKET = 0x2000_0000
# In decibels. Each instrument is turned down to the floor, and the mix is then raised.
_FLOOR, _COMFORTABLE = -46, -22
_SOUNDFONT_GAIN = 3.0
# A piano's hammer noise ignores the controllers, so turning it down would leave only thumps.
# The pianos have a player to themselves, whose gain does it.
_PIANOS = range(4)
_MAIN_PLAYER, _PIANO_PLAYER = 0, 1
_USUAL_GAIN = 0.5


class Builtin:
    def __init__(self, soundfont: str | None, live: bool) -> None:
        self.name = "the built-in synthesizer"
        self.rate = 32000 if live else 44100  # it is not much faster than real time
        self._engine = libsonare.RealtimeEngine(
            self.rate, BLOCK, command_capacity=_QUEUE, max_channels=2
        )
        if soundfont:
            self._load(soundfont)
        self._is_levelled = not soundfont
        gains = [_USUAL_GAIN] if soundfont else [_USUAL_GAIN, _USUAL_GAIN * _to_floor(LEVELS[0])]
        for player, gain in enumerate(gains):
            self._engine.set_sf2_instrument(libsonare.Sf2InstrumentConfig(gain=gain), player)
        self._players = range(len(gains))
        self._queued = 0
        self._gain = _SOUNDFONT_GAIN if soundfont else 10 ** ((_COMFORTABLE - _FLOOR) / 20)
        self._programs = [0] * 16
        self._expressions = [127] * 16
        for channel in range(16):
            self._level(channel)

    def send(self, message: bytes) -> None:
        kind, channel = message[0] & 0xF0, message[0] & 15
        if kind == NOTE_ON:
            is_piano = self._is_levelled and channel != DRUMS and self._programs[channel] in _PIANOS
            self._push(message, _PIANO_PLAYER if is_piano else _MAIN_PLAYER)
            return
        for player in self._players:
            self._push(message, player)
        if kind == PROGRAM:
            self._programs[channel] = message[1]
            self._level(channel)
        elif kind == CONTROL and message[1] == _EXPRESSION:
            self._expressions[channel] = message[2]
            self._level(channel)

    def render(self, frames: int) -> Samples:
        self._queued = 0
        planes = self._engine.process(np.zeros((2, frames), np.float32))
        return np.array(planes, np.float32).T * np.float32(self._gain)

    def close(self) -> None:
        self._engine.close()

    def _load(self, soundfont: str) -> None:
        self.name += f" ({os.path.basename(soundfont)})"
        try:
            with open(soundfont, "rb") as file:
                self._engine.load_soundfont(file.read())
        except libsonare.SonareError as error:
            raise AbcplayError(f"{soundfont}: cannot load this SoundFont ({error})") from error

    def _level(self, channel: int) -> None:
        """Even out the instruments with the expression controller, whose gain is its square."""
        if self._is_levelled:
            level = DRUM_LEVEL if channel == DRUMS else LEVELS[self._programs[channel]]
            value = self._expressions[channel] * _to_floor(level) ** 0.5
            self._push(bytes((CONTROL | channel, _EXPRESSION, round(value))), _MAIN_PLAYER)

    def _push(self, message: bytes, player: int) -> None:
        if self._queued == _QUEUE - 1:
            self.render(1)
        self._queued += 1
        self._engine.push_midi_ump(
            player, [_MIDI_1_PACKET | int.from_bytes(message.ljust(3, b"\0"))]
        )


def _to_floor(level: int) -> float:
    return float(10 ** (min(_FLOOR - level, 0) / 20))
