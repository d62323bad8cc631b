"""Takes for abcplay to listen to: as sound, as MIDI, and played into real servers.

A take is a list of (start, end, pitch), in seconds.
"""

import itertools
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import mido
import numpy as np
import soundfile

from abcplay.listening.part import Lesson
from support.music import sequence_of
from support.process import running

RATE = 16000
SOURCE = "learner"  # for --input, as the name of a PulseAudio source or of a MIDI port
_RAW = "--raw", "--format=float32ne", f"--rate={RATE}", "--channels=1"


def take_of(text, voice=0, **options):
    """A voice of a tune, played just as it is written."""
    notes = Lesson(sequence_of(text, **options), voice).notes
    return [(n.start, n.start + 0.9 * (n.end - n.start), n.pitches[-1]) for n in notes]


def made_up_book(count):
    """Tunes of ten bars that wander by steps and thirds, with the titles Tune 1 and so on."""
    chance, scale, tunes = random.Random(0), "DEFGABcdefga", []
    for number in range(1, count + 1):
        at, body = 4, ""
        for beat in range(1, 41):
            for length in chance.choice((["", ""], ["", ""], ["", ""], ["2"])):
                at = chance.choice([to for to in range(len(scale)) if 0 < abs(to - at) <= 2])
                body += scale[at] + length
            body += " " if beat % 4 else "|"
        tunes.append(f"X:{number}\nT:Tune {number}\nM:4/4\nL:1/8\nQ:1/4=120\nK:D\n{body}\n")
    return tunes


def in_a_row(pitches, length=0.25):
    """`None` is a rest."""
    return [(n * length, (n + 0.9) * length, p) for n, p in enumerate(pitches) if p is not None]


def sound_of(take, rate=RATE, seconds=None, harmonics=5):
    """A plain reedy tone, over a little noise."""
    seconds = seconds or max(end for _, end, _ in take) + 0.3
    sound = np.random.default_rng(0).normal(0, 0.002, int(seconds * rate))
    for start, end, pitch in take:
        span = sound[int(start * rate) : int(end * rate)]
        times = np.arange(len(span)) / rate
        envelope = np.clip(np.minimum(times, end - start - times) / 0.008, 0, 1)
        for harmonic in range(1, harmonics + 1):
            if (hertz := harmonic * 440 * 2 ** ((pitch - 69) / 12)) < rate / 2:
                span += 0.2 / harmonic * envelope * np.sin(2 * np.pi * hertz * times)
    return sound.astype(np.float32)


def write_sound(path, take, rate=RATE):
    soundfile.write(path, sound_of(take, rate), rate)
    return path


def messages_of(take, channel=0):
    """Each with its time, in order."""
    events = [(start, bytes((0x90 | channel, pitch, 77))) for start, _, pitch in take]
    return sorted(events + [(end, bytes((0x80 | channel, pitch, 0))) for _, end, pitch in take])


def write_midi(path, *takes):
    """Each take has its own channel."""
    track, last = mido.MidiTrack(), 0
    for time, data in sorted(e for n, take in enumerate(takes) for e in messages_of(take, n)):
        track.append(mido.Message.from_bytes(data, round(time * 960) - last))
        last = round(time * 960)
    mido.MidiFile(tracks=[track]).save(path)
    return path


class Microphone:
    def __init__(self, process, thread):
        self._process, self._thread = process, thread

    def play(self, take):
        """It returns at once. A take begins when the one before has ended."""
        sound = sound_of(take, seconds=max(end for _, end, _ in take) + 0.05)
        self._thread.submit(os.write, self._process.stdin.fileno(), sound.tobytes())


@contextmanager
def microphone(pulse):
    """A source that does not hear the loudspeaker, whereas `--input mic` hears nothing else."""
    sink = f"sink_name={SOURCE}", f"sink_properties=device.description={SOURCE}", "norewinds=1"
    loading = ["load-module", "module-null-sink", *sink]
    for words in loading, ["set-default-sink", "n"], ["set-default-source", "n.monitor"]:
        subprocess.run(["pactl", *words], env=pulse.env, check=True, stdout=subprocess.DEVNULL)
    command = ["pacat", "--device", SOURCE, "--latency-msec=200", *_RAW]
    with ThreadPoolExecutor(1) as thread, running(command, pulse.env) as process:
        yield Microphone(process, thread)


class Keyboard:
    def __init__(self, process):
        self._process = process

    def play(self, take):
        """It returns at once. A take begins when the one before has ended."""
        events = " ".join(f"{time}:{data.hex()}" for time, data in messages_of(take))
        print(events, file=self._process.stdin, flush=True)


@contextmanager
def keyboard(jack):
    """A JACK MIDI port."""
    script = Path(__file__).with_name("midi_keyboard.py")
    with running([sys.executable, script, SOURCE], jack, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline() == "ready\n"
        try:
            yield Keyboard(process)
        finally:
            process.stdin.close()
            process.wait(60)


def play_along(player, pitches, clicks):
    """A note at each click, as a learner would. A busy machine may hold the music up."""
    for pitch, _ in zip(pitches, clicks, strict=False):
        if pitch:
            player.play([(0, 0.35, pitch)])


def clicks_at(recorder, since=0):
    """It yields as each of the metronome's clicks comes to the port."""
    for count in itertools.count(1):
        recorder.wait(lambda count=count: len(recorder.struck(9, since)) >= count)
        yield


@contextmanager
def loudspeaker_clicks(pulse):
    """The same for those that the synthesizer sounds."""

    def clicks():
        quiet = RATE
        while True:
            block = np.frombuffer(process.stdout.buffer.read(RATE // 25), np.float32)
            is_loud = np.abs(block).max() > 0.02
            if is_loud and quiet > RATE / 5:
                yield
            quiet = 0 if is_loud else quiet + len(block)

    command = ["parec", "--device", "n.monitor", "--latency-msec=20", *_RAW]
    with running(command, pulse.env) as process:
        assert process.stdout.buffer.read(4)  # it is recording
        yield clicks()
