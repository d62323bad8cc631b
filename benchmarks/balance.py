"""How far the tune is above its backing, and how near the mix comes to clipping."""

import tempfile
import wave
from pathlib import Path

import numpy as np

import abcplay

SAMPLES = Path(__file__).parents[1] / "samples"


def render(piece: abcplay.Piece, synth: str, **options) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        abcplay.perform(piece, **options).write(f"{folder}/a.wav", synth=synth)
        with wave.open(f"{folder}/a.wav") as file:
            return np.frombuffer(file.readframes(file.getnframes()), np.int16) / 32768


def decibels(samples: np.ndarray) -> float:
    return 10 * np.log10(np.mean(np.square(samples)))


def main() -> None:
    print("sample  synthesizer  tune over the rest  RMS of the mix  peak")
    for name in "reel", "hymn", "pipes":
        piece = abcplay.read(SAMPLES / f"{name}.abc")[0]
        for synth in "builtin", "fluidsynth":
            tune, rest = render(piece, synth, solo=["1"]), render(piece, synth, mute=["1"])
            mix = render(piece, synth)
            lead, peak = decibels(tune) - decibels(rest), np.abs(mix).max()
            print(f"{name:7} {synth:12} {lead:+15.1f} dB {decibels(mix):10.1f} dBFS {peak:5.2f}")


if __name__ == "__main__":
    main()
