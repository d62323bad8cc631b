"""Measure the built-in synthesizer's instruments, and print `playback/levels.py`."""

import libsonare
import numpy as np

RATE, BLOCK, BLOCKS = 32000, 1000, 10
LOW_INSTRUMENTS = {*range(32, 40), 42, 43, 47, 57, 58, 67, 70}


def level(channel: int, program: int, pitches: list[int]) -> int:
    """The mean power, in decibels, of the first 0.3 s of a few mezzo-forte notes."""
    powers = []
    for pitch in pitches:
        with libsonare.RealtimeEngine(RATE, BLOCK, max_channels=2) as engine:
            engine.set_sf2_instrument()
            for status, first, second in (0xC0, program, 0), (0x90, pitch, 86):
                engine.push_midi_ump(
                    0, [0x2000_0000 | (status | channel) << 16 | first << 8 | second]
                )
            blocks = [engine.process(np.zeros((2, BLOCK), np.float32)) for _ in range(BLOCKS)]
        powers.append(np.mean(np.square(blocks)))
    return round(10 * np.log10(np.mean(powers)))


def main() -> None:
    levels = [
        level(0, program, [pitch - 24 * (program in LOW_INSTRUMENTS) for pitch in (62, 67, 71, 76)])
        for program in range(128)
    ]
    print('"""The built-in instruments in decibels, as `benchmarks/levels.py` prints them."""')
    print(f"\nDRUM_LEVEL = {level(9, 0, [36, 38, 42, 76, 77])}\n# By program\nLEVELS = (")
    for row in range(0, 128, 16):
        print(f"    {', '.join(map(str, levels[row : row + 16]))},")
    print(")  # fmt: skip")


if __name__ == "__main__":
    main()
