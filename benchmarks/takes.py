"""Takes to listen to: notes rendered by FluidSynth, and then put in a noisy room."""

import random
from functools import cache
from typing import NamedTuple

import numpy as np

from abcplay.playback.synth.fluid import Fluid

SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
RATE = Fluid.rate
# The program, and the middle of the range in which a tune is played.
INSTRUMENTS = {
    "fiddle": (40, 72),
    "flute": (73, 74),
    "whistle": (78, 84),
    "accordion": (21, 70),
    "banjo": (105, 62),
    "piano": (0, 68),
    "voice": (53, 60),
}


class Played(NamedTuple):
    start: float
    end: float
    pitch: int
    velocity: int = 85
    program: int = 0


def in_range(notes: list[Played], instrument: str) -> list[Played]:
    """On an instrument, in the octave that suits it."""
    program, middle = INSTRUMENTS[instrument]
    shift = 12 * round((middle - np.mean([note.pitch for note in notes])) / 12)
    return [note._replace(pitch=note.pitch + shift, program=program) for note in notes]


def humanized(notes: list[Played], chance: random.Random) -> list[Played]:
    """Each note is 12 ms out, as a standard deviation, and has its own loudness."""
    moved = []
    for note in notes:
        start = max(note.start + chance.gauss(0, 0.012), 0)
        end = start + (note.end - note.start) * chance.uniform(0.8, 0.95)
        moved.append(note._replace(start=start, end=end, velocity=chance.randint(70, 100)))
    return moved


@cache
def _synth() -> Fluid:
    return Fluid(SOUNDFONT)


def rendered(notes: list[Played], seconds: float, cents: float = 0) -> np.ndarray:
    synth = _synth()
    synth.silence()
    synth.render(RATE // 10)
    channels = {program: n for n, program in enumerate({note.program for note in notes})}
    bend = 8192 + round(cents * 40.96)
    for program, channel in channels.items():
        for message in (0xC0, program), (0xB0, 91, 0), (0xE0, bend & 127, bend >> 7):
            synth.send(bytes((message[0] | channel, *message[1:])))
    events = [(n.start, 0x90 | channels[n.program], n.pitch, n.velocity) for n in notes]
    events += [(n.end, 0x80 | channels[n.program], n.pitch, 0) for n in notes]
    for time, *message in sorted(events):
        if time < seconds:
            synth.send(bytes(message), int(time * RATE))
    return synth.render(int(seconds * RATE)).mean(axis=1)


def in_a_room(sound: np.ndarray, seed: int, rate: int = RATE) -> np.ndarray:
    """With 0.6 s of reverb 3 dB under the direct sound, and pink noise 15 dB under the whole."""
    chance = np.random.default_rng(seed)
    size = 1 << (len(sound) + rate).bit_length()
    times = np.arange(int(0.6 * rate)) / rate
    response = chance.standard_normal(len(times)) * 10 ** (-3 * times / 0.6) * (times > 0.005)
    reverb = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(response, size))[: len(sound)]
    whole = sound + _at_level(reverb, sound, -3)
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    pink = np.fft.rfft(chance.standard_normal(size)) / np.sqrt(np.maximum(frequencies, 40))
    whole += _at_level(np.fft.irfft(pink)[: len(sound)], whole, -15)
    return (whole * 0.5 / np.abs(whole).max()).astype(np.float32)


def _at_level(sound: np.ndarray, other: np.ndarray, decibels: float) -> np.ndarray:
    return sound * other.std() / sound.std() * 10 ** (decibels / 20)
