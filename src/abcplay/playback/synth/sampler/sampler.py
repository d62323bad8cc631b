"""MIDI messages to voices, and voices to sound."""

import os
from collections import deque
from contextlib import suppress
from math import inf
from operator import attrgetter

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.playback.synth.sampler.channel import Channel
from abcplay.playback.synth.sampler.reverb import Reverb
from abcplay.playback.synth.sampler.units import RATE
from abcplay.playback.synth.sampler.voice import Voice
from abcplay.playback.synth.soundfont.bank import bank_path
from abcplay.playback.synth.soundfont.font import open_font
from abcplay.playback.synth.soundfont.substitutes import DRUM_BANK
from abcplay.playback.synth.synthesizer import LEAD, Samples
from abcplay.score.midi.controllers import (
    ALL_NOTES_OFF,
    ALL_SOUND_OFF,
    CONTROL,
    DRUMS,
    NOTE_OFF,
    NOTE_ON,
)

MOST_VOICES = 256


class Sampler:
    rate = RATE

    def __init__(self, soundfont: str | None, live: bool) -> None:
        self.name = "the built-in synthesizer"
        if soundfont:
            self.name += f" ({os.path.basename(os.path.realpath(soundfont))})"
        self._font = self._drum_font = open_font(soundfont or bank_path())
        if not self._font.has_drums:
            with suppress(AbcplayError):
                self._drum_font = open_font(bank_path())
        self._memory = int(1.25 * LEAD * RATE) if live else 0  # how far `rewind` can go
        self._frame = 0
        self._channels = [Channel()] * 16
        self._earlier: deque[tuple[int, int, Channel]] = deque()  # frame, number and former state
        self._voices: list[Voice] = []  # with those that are yet to be mixed, or to go back to
        self._sounding: list[Voice] = []  # as of the last message
        self._reverb = Reverb(self._memory)

    def send(self, message: bytes, delay: int = 0) -> None:
        kind, number, frame = message[0] & 0xF0, message[0] & 15, self._frame + delay
        self._sounding = [v for v in self._sounding if v.end > frame and v.stopped == inf]
        voices = [voice for voice in self._sounding if voice.channel == number]
        if kind == NOTE_ON and message[2]:
            self._strike(number, message[1], message[2], frame, voices)
        elif kind in (NOTE_ON, NOTE_OFF):
            self._lift([voice for voice in voices if voice.key == message[1]], frame)
        elif kind == CONTROL and message[1] == ALL_SOUND_OFF:
            for voice in voices:
                voice.stop(frame)
        elif kind == CONTROL and message[1] >= ALL_NOTES_OFF:  # the modes above it imply it
            self._lift(voices, frame)
        elif (channel := self._channels[number].after(message)) != self._channels[number]:
            self._earlier.append((frame, number, self._channels[number]))
            self._channels[number] = channel
            for voice in voices:
                voice.follow(channel.controls, frame)
            self._lift([voice for voice in voices if voice.key_lifted < inf], frame)

    def render(self, frames: int) -> Samples:
        buses = np.zeros((3, frames), np.float32)
        for voice in self._voices:
            if voice.end > self._frame:
                voice.mix(buses, self._frame)
        self._reverb.add(buses[2], buses[:2])
        self._frame += frames
        forgotten = self._frame - self._memory
        self._voices = [voice for voice in self._voices if voice.end > forgotten]
        while self._earlier and self._earlier[0][0] <= forgotten:
            self._earlier.popleft()
        return buses[:2].T

    def rewind(self, frames: int) -> None:
        self._frame -= frames
        self._reverb.rewind(frames)
        while self._earlier and self._earlier[-1][0] > self._frame:
            _, number, self._channels[number] = self._earlier.pop()
        self._voices = [voice for voice in self._voices if voice.struck <= self._frame]
        self._sounding = [voice for voice in self._voices if voice.end > self._frame]
        for voice in self._sounding:
            voice.rewind(self._frame, self._channels[voice.channel].controls)

    def silence(self) -> None:
        self._voices, self._sounding = [], []
        self._reverb.clear()

    def close(self) -> None:
        """The font stays open for the next tune."""

    def _strike(self, number: int, key: int, velocity: int, frame: int, old: list[Voice]) -> None:
        channel = self._channels[number]
        font, bank = (self._drum_font, DRUM_BANK) if number == DRUMS else (self._font, channel.bank)
        layers = font.layers(font.preset(bank, channel.program), key, velocity)
        new = [Voice(layer, number, key, velocity, channel.controls, frame) for layer in layers]
        classes = {voice.exclusive_class for voice in new}
        for voice in old:
            if voice.exclusive_class and voice.exclusive_class in classes:
                voice.stop(frame)
            elif voice.key == key:  # which the pedal would otherwise let pile up
                voice.release(frame)
        self._voices += new
        self._sounding += new
        if len(self._sounding) > MOST_VOICES:
            self._make_room(frame)

    def _lift(self, voices: list[Voice], frame: int) -> None:
        for voice in voices:
            voice.key_lifted = min(voice.key_lifted, frame)
            if not self._channels[voice.channel].is_sustained:
                voice.release(frame)

    def _make_room(self, frame: int) -> None:
        """Stop those that were released first, and then the oldest."""
        for voice in sorted(self._sounding, key=attrgetter("released"))[:-MOST_VOICES]:
            voice.stop(frame)
