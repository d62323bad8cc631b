"""Comparing single notes on the built-in synthesizer with the `fluidsynth` program's."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np

from abcplay.playback.synth.sampler.sampler import Sampler

RATE = 44100
HELD, LENGTH, SLOT = RATE, RATE * 3 // 2, RATE * 8 // 5  # frames
_WINDOW = RATE // 50
_FREQUENCIES = np.fft.rfftfreq(1 << 17, 1 / RATE)[1:]
_CENTS = 6900 + 1200 * np.log2(_FREQUENCIES / 440)


class Note(NamedTuple):
    channel: int
    program: int
    key: int
    velocity: int


class Likeness(NamedTuple):
    cents: int  # how far the spectrum must move to fit best
    spectrum: float  # the cosine of the amplitudes in semitone bands
    loudness: float  # the cosine of the RMS levels of each 20 ms
    decibels: float  # of the whole note, at the same master gain


def messages_of(note):
    """Each with its frame in the note's slot. There is no reverb, as the two rooms differ."""
    channel, program, key, velocity = note
    return [
        (0, bytes((0xB0 | channel, 91, 0))),
        (0, bytes((0xC0 | channel, program))),
        (0, bytes((0x90 | channel, key, velocity))),
        (HELD, bytes((0x80 | channel, key, 0))),
        (LENGTH, bytes((0xB0 | channel, 120, 0))),
    ]


def on_fluidsynth(font, notes):
    track, last = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=1_000_000)]), 0
    for number, note in enumerate(notes):
        for frame, message in messages_of(note):
            tick = (number * SLOT + frame) * 1000 // RATE
            track.append(mido.Message.from_bytes(message, time=tick - last))
            last = tick
    with tempfile.TemporaryDirectory() as folder:
        midi, raw = Path(folder, "a.mid"), Path(folder, "a.raw")
        mido.MidiFile(ticks_per_beat=1000, tracks=[track]).save(midi)
        options = ["-niq", "-R0", "-C0", "-g1.5", f"-r{RATE}", "-Traw", "-Ofloat", "-F", raw]
        subprocess.run(["fluidsynth", *options, font, midi], check=True, capture_output=True)
        audio = np.fromfile(raw, np.float32).reshape(-1, 2)
    # It starts a note on a block of its own, a few milliseconds late.
    return [audio[n * SLOT : n * SLOT + LENGTH] for n in range(len(notes))]


def on_sampler(font, note):
    sampler = Sampler(font, live=False)
    for frame, message in messages_of(note):
        sampler.send(message, frame)
    return sampler.render(LENGTH)


def compare(font, notes):
    """A likeness for each note, except where the font has no sound for it."""
    found = {}
    for note, theirs in zip(notes, on_fluidsynth(font, notes), strict=True):
        ours = on_sampler(font, note)
        if max(np.abs(ours).max(), np.abs(theirs).max()) > 1e-5:
            found[note] = likeness(ours, theirs)
    return found


def likeness(ours, theirs):
    size = len(_FREQUENCIES) * 2
    powers = [np.square(np.abs(np.fft.rfft(x.T, size))).sum(axis=0)[1:] for x in (ours, theirs)]
    coarse = [_bands(power, 100) for power in powers]
    mine, other = (_bands(power, 1) for power in powers)
    shift = max(range(-120, 121), key=lambda cents: mine[120:-120] @ other[120 - cents :][:11760])
    levels = [np.sqrt(np.square(x).reshape(-1, 2 * _WINDOW).mean(axis=1)) for x in (ours, theirs)]
    ratio = (powers[0].sum() + 1e-20) / (powers[1].sum() + 1e-20)
    return Likeness(shift, _cosine(*coarse), _cosine(*levels), 10 * np.log10(ratio))


def _bands(power, cents):
    """Amplitudes from 20 Hz to 20 kHz, in bands centred on the keys."""
    edges = np.arange(1550, 13551, cents)
    return np.sqrt(np.diff(np.interp(edges, _CENTS, np.cumsum(power, dtype=float))).clip(0))


def _cosine(a, b):
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) + 1e-30))
