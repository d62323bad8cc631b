"""Takes to listen to: notes rendered by FluidSynth, and then put in a noisy room."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from abcplay.collection.books import read_file
from abcplay.collection.folders import files_below
from abcplay.listening.notes import HeardNote
from abcplay.listening.pitch.hearing import Hearing
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.synth.fluid import Fluid
from abcplay.setlist.preparing import prepare
from abcplay.setlist.settings import Settings

SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
RATE = 16000  # as from the microphone
DRUM_KIT = -1  # in place of a program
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


def every_tune(folder: str) -> list[Tune]:
    return [tune for path in files_below(folder) for tune in read_file(path).tunes]


def performed(tune: Tune, **options) -> Sequence | None:
    return prepare(tune, Settings().changed(**options))[0]


def tunes_in(folder: str, chance: random.Random, **options) -> Iterator[Sequence]:
    """In a random order."""
    tunes = every_tune(folder)
    chance.shuffle(tunes)
    return filter(None, (performed(tune, **options) for tune in tunes))


def heard_in(sound: np.ndarray) -> list[HeardNote]:
    settled, unsettled = Hearing(RATE).feed(sound)
    return settled + unsettled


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
    for at, (note, following) in enumerate(pairwise(moved)):
        if note.pitch == following.pitch:  # or its end would stop the next
            moved[at] = note._replace(end=min(note.end, following.start - 0.01))
    return moved


@cache
def _synth() -> Fluid:
    return Fluid(SOUNDFONT)


def rendered(notes: list[Played], seconds: float, cents: float = 0) -> np.ndarray:
    synth = _synth()
    synth.silence()
    synth.render(synth.rate // 10)
    programs = sorted({note.program for note in notes} - {DRUM_KIT})
    channels = {program: channel for channel, program in enumerate(programs)}
    bend = 8192 + round(cents * 40.96)
    for program, channel in channels.items():
        for message in (0xC0, program), (0xB0, 91, 0), (0xE0, bend & 127, bend >> 7):
            synth.send(bytes((message[0] | channel, *message[1:])))
    channels[DRUM_KIT] = 9
    events = [(n.start, 0x90 | channels[n.program], n.pitch, n.velocity) for n in notes]
    events += [(n.end, 0x80 | channels[n.program], n.pitch, 0) for n in notes]
    for time, *message in sorted(events):
        if time < seconds:
            synth.send(bytes(message), int(time * synth.rate))
    length = ceil(seconds)  # whole seconds, which are quick to transform
    sound = synth.render(length * synth.rate).mean(axis=1)
    return np.fft.irfft(np.fft.rfft(sound)[: length * RATE // 2 + 1])[: int(seconds * RATE)] / 4


def in_a_room(sound: np.ndarray, seed: int) -> np.ndarray:
    """With 0.6 s of reverb 3 dB under the direct sound, and pink noise 15 dB under the whole."""
    chance = np.random.default_rng(seed)
    size = 1 << (len(sound) + RATE).bit_length()
    times = np.arange(int(0.6 * RATE)) / RATE
    response = chance.standard_normal(len(times)) * 10 ** (-3 * times / 0.6) * (times > 0.005)
    reverb = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(response, size))[: len(sound)]
    whole = sound + _at_level(reverb, sound, -3)
    frequencies = np.fft.rfftfreq(size, 1 / RATE)
    pink = np.fft.rfft(chance.standard_normal(size)) / np.sqrt(np.maximum(frequencies, 40))
    whole += _at_level(np.fft.irfft(pink)[: len(sound)], whole, -15)
    return (whole * 0.5 / np.abs(whole).max()).astype(np.float32)


def _at_level(sound: np.ndarray, other: np.ndarray, decibels: float) -> np.ndarray:
    return sound * other.std() / sound.std() * 10 ** (decibels / 20)
