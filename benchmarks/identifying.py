"""How often `--identify` puts the right tune first, how often it is sure, and how soon.

Takes are rendered in a noisy room, or are real recordings from a list. Each line of that has a
file, a tab, and the words that are in the title of the right tune and of no other.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import soundfile
from takes import (
    INSTRUMENTS,
    RATE,
    Played,
    every_tune,
    heard_in,
    humanized,
    in_a_room,
    in_range,
    performed,
    rendered,
)

from abcplay.collection.melody import melody_of
from abcplay.listening.identifying.phrase import phrase_of
from abcplay.listening.identifying.ranking import SURE, rank_tunes
from abcplay.listening.inputs.files import Take
from abcplay.listening.notes import HeardNote
from abcplay.listening.part import Lesson
from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune

SECONDS = 10


class Clip(NamedTuple):
    kind: str
    heard: list[HeardNote]
    answers: set[int]


def rendered_takes(
    tunes: list[Tune], count: int, seed: int
) -> Iterator[tuple[int, str, np.ndarray]]:
    """From anywhere in a tune, in any key and tuning, at 70 to 120% of its tempo."""
    chance, made = random.Random(seed), 0
    while made < count:
        number = chance.randrange(len(tunes))
        sequence = performed(tunes[number], speed=chance.uniform(70, 120))
        if not sequence or sequence.seconds() < SECONDS + 1:
            continue
        at, key = chance.uniform(0, sequence.seconds() - SECONDS), chance.randrange(12)
        part = Lesson(sequence, 0).notes_between(at, at + SECONDS)
        if notes := [Played(n.start - at, n.end - at, n.pitches[-1] + key) for n in part]:
            instrument = list(INSTRUMENTS)[made % len(INSTRUMENTS)]
            played = humanized(in_range(notes, instrument), chance)
            made += 1
            yield (
                number,
                instrument,
                in_a_room(rendered(played, SECONDS, chance.uniform(-40, 40)), made),
            )


def rendered_clips(tunes: list[Tune], rows: list, count: int, seed: int) -> Iterator[Clip]:
    """A tune is right too if it has the same title, or the very intervals that were played."""
    steps = [np.diff(np.frombuffer(row.pitches, np.uint8)).tobytes() for row in rows]
    for number, instrument, sound in rendered_takes(tunes, count, seed):
        titles, opening = set(tunes[number].titles), steps[number][1:25]
        same = {n for n, tune in enumerate(tunes) if titles & {*tune.titles} or opening in steps[n]}
        yield Clip(instrument, heard_in(sound), same | {number})


def recorded_clips(tunes: list[Tune], listing: Path, each: int) -> Iterator[Clip]:
    for line in listing.read_text().splitlines():
        path, words = line.split("\t")
        answers = {
            n for n, tune in enumerate(tunes) if words.lower() in " ".join(tune.titles).lower()
        }
        with closing(Take(str(listing.parent / path))) as take:
            for _ in range(each):
                heard = take.lines(SECONDS)[0]
                if not _ or not take.has_ended:
                    yield Clip(words if each > 1 else "recordings", heard, answers)


def measure(clips: Iterator[Clip], rows: list, without: bool) -> None:
    counts: dict[str, Counter] = defaultdict(Counter)
    for kind, heard, answers in clips:
        numbers = [n for n in range(len(rows)) if not (without and n in answers)]
        phrase = phrase_of(heard)
        best = rank_tunes([rows[n] for n in numbers], phrase, 10) if phrase else []
        is_right = [numbers[n] in answers for n, _ in best]
        is_sure = bool(best) and best[0][1] >= SURE
        for name in kind, "all":
            counts[name].update(clips=1, first=any(is_right[:1]), in_ten=any(is_right))
            counts[name].update(
                sure_and_right=is_sure and is_right[0], sure_and_wrong=is_sure and not is_right[0]
            )
    for name in sorted(counts, key="all".__eq__):
        print(f"{name:20}", ", ".join(f"{key} {count:d}" for key, count in counts[name].items()))


def timed(folders: list[str], sounds: list[np.ndarray]) -> None:
    """The whole command on a file, which takes longer than from the end of a live sound."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for sound in [sounds[0], *sounds]:  # the first builds the index
            soundfile.write(path := f"{folder}/take.wav", sound, RATE)
            command = [
                sys.executable,
                "-m",
                "abcplay",
                *folders,
                "--identify",
                "--list",
                "--input",
                path,
            ]
            start = time.perf_counter()
            subprocess.run(command, capture_output=True)
            times.append(time.perf_counter() - start)
    print(f"the whole command: median {median(times[1:]):.2f} s, longest {max(times[1:]):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--count", type=int, default=70, help="rendered takes")
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--recordings", type=Path, help="a list of them")
    parser.add_argument("--each", type=int, default=1, help="clips of a recording, from its start")
    parser.add_argument("--without", action="store_true", help="take the right tune out")
    parser.add_argument("--time", action="store_true", help="time the command instead")
    given = parser.parse_args()
    tunes = [tune for folder in given.folders for tune in every_tune(folder)]
    if given.time:
        return timed(
            given.folders, [x for _, _, x in rendered_takes(tunes, given.count, given.seed)]
        )
    rows = [melody_of(parse_tune(tune)) for tune in tunes]
    print(f"{len(tunes):,} tunes")
    if given.recordings:
        return measure(recorded_clips(tunes, given.recordings, given.each), rows, given.without)
    return measure(rendered_clips(tunes, rows, given.count, given.seed), rows, given.without)


if __name__ == "__main__":
    main()
