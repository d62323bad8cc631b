"""Measuring audio."""

import wave

import numpy as np

# The ocarina's fundamental is its strongest partial. These are its pitches in mid-beat.
OCARINA = "X:1\nT:Ocarina\nL:1/4\nQ:1/4=90\nK:D\n%%MIDI program 79\nd f a2 | g ^d|\n"
MOMENTS = [beat * 2 / 3 for beat in (0.5, 1.5, 2.5, 3.5, 4.5, 5.5)]
PITCHES = [74, 78, 81, 81, 79, 75]


def read_wav(path):
    """The left channel, from -1 to 1, and the sample rate."""
    with wave.open(str(path)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), np.int16)
        return samples[:: file.getnchannels()] / 32768, file.getframerate()


def pitch(samples, rate):
    """The strongest partial, as a MIDI pitch with a fraction."""
    size = 1 << 16
    spectrum = np.abs(np.fft.rfft((samples - samples.mean()) * np.hanning(len(samples)), size))
    return 69 + 12 * np.log2(spectrum.argmax() * rate / size / 440)


def pitches_at(samples, rate, moments):
    """The pitch around each moment, counted in seconds from the first sound."""
    onset = int(np.argmax(np.abs(samples) > np.abs(samples).max() / 10))
    centres = (onset + int(moment * rate) for moment in moments)
    return [round(pitch(samples[at - rate // 20 : at + rate // 20], rate)) for at in centres]


def decibels(samples):
    return 10 * np.log10(np.mean(np.square(samples)) + 1e-20)
