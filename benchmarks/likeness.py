"""How like the `fluidsynth` program's are the built-in synthesizer's notes, on the same font."""

import argparse
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.likeness import Note, compare

from abcplay.playback.synth.soundfont.bank import bank_path

KEYS = {36: 100, 48: 50, 60: 80, 72: 120, 84: 65, 96: 90}  # with a velocity for each
DRUM_KEYS = range(35, 82)
ENOUGH = 0.93
BATCH = 100  # notes, to bound memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("font", nargs="?", default=bank_path())
    parser.add_argument("--worst", type=int, default=0, help="list this many of the least alike")
    arguments = parser.parse_args()
    notes = [Note(0, program, *key) for program in range(128) for key in KEYS.items()]
    notes += [Note(9, 0, key, 100) for key in DRUM_KEYS]
    found = {}
    for first in range(0, len(notes), BATCH):
        found |= compare(arguments.font, notes[first : first + BATCH])

    def share(is_good) -> str:
        return f"{100 * sum(map(is_good, found.values())) / len(found):.1f}%"

    print(f"{Path(arguments.font).name}: {len(found)} notes")
    print("pitch within 3 cents:", share(lambda it: abs(it.cents) <= 3))
    print(f"spectrum above {ENOUGH}:", share(lambda it: it.spectrum > ENOUGH))
    print(f"loudness over time above {ENOUGH}:", share(lambda it: it.loudness > ENOUGH))
    print("both:", share(lambda it: min(it.spectrum, it.loudness) > ENOUGH))
    print("level within 1 dB:", share(lambda it: abs(it.decibels) <= 1))
    _, spectrum, loudness, decibels = map(statistics.median, zip(*found.values(), strict=True))
    print(f"medians: spectrum {spectrum:.4f}, loudness {loudness:.4f}, level {decibels:+.2f} dB")
    ranked = sorted(found.items(), key=lambda pair: min(pair[1].spectrum, pair[1].loudness))
    for note, (cents, spectrum, loudness, decibels) in ranked[: arguments.worst]:
        print(f"{note}: {cents:+} cents, {spectrum:.3f}, {loudness:.3f}, {decibels:+.1f} dB")


if __name__ == "__main__":
    main()
