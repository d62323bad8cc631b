"""How often `--find` puts the right tune first, beside a plain edit distance over scale steps."""

import argparse
import random
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from search_phrases import Question, moved, questions, read_tunes

from abcplay.collection.melody import unpack
from abcplay.collection.phrase import read_phrase
from abcplay.collection.search import best_matches

LETTER_OF = bytes(unpack(code).letter for code in range(256))


def as_typed(letters: bytes, chance: random.Random) -> str:
    """Bare letters in any key, each in either octave."""
    names = ["CDEFGAB"[letter] for letter in moved(letters, chance.randrange(7))]
    return "".join(chance.choice((name, name.lower())) for name in names)


def plain_distances(phrase: bytes, melodies: list[bytes]) -> np.ndarray:
    """From the phrase, in its best key, to the nearest stretch of each melody. An edit costs 1."""
    letters = np.frombuffer(b"".join(melodies).translate(LETTER_OF), np.uint8)
    differs = [(letters[1:] != letter).view(np.uint8) for letter in range(7)]
    least = np.full(len(letters), len(phrase), np.uint8)
    for steps in range(7):
        costs = np.zeros_like(least)
        for letter in moved(phrase, steps):
            in_step = costs[:-1] + differs[letter]
            costs += 1
            np.minimum(costs[1:], in_step, out=costs[1:])
            for gap in 1, 2, 4:
                np.minimum(costs[gap:], costs[:-gap] + gap, out=costs[gap:])
        np.minimum(least, costs, out=least)
    return np.minimum.reduceat(least, np.cumsum([0, *map(len, melodies[:-1])]))


def outcome(melodies: list[bytes], question: Question) -> list[bool]:
    """Whether each method has a right answer first, and among ten. Ties go by file order."""
    numbers = [number for number in range(len(melodies)) if number not in question.hidden]
    searched = [melodies[number] for number in numbers]
    phrase = read_phrase(as_typed(question.letters, random.Random(question.letters)))
    ours = [number for number, _ in best_matches(phrase, searched, 10)]
    plain = np.argsort(plain_distances(phrase, searched), kind="stable")
    return [
        any(numbers[n] in question.answers for n in ranking[:count])
        for count in (1, 10)
        for ranking in (ours, plain)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--tuning", action="store_true", help="the half that the costs were fit to")
    parser.add_argument("--count", type=int, default=60, help="altered phrases of each kind")
    parser.add_argument("--only", default="", help="the kinds of phrase with this in their name")
    arguments = parser.parse_args()
    melodies, settings = read_tunes(arguments.folder)
    print(f"{f'Among {len(melodies):,} tunes':42}Phrases   First  (plain)   In ten  (plain)")
    with ProcessPoolExecutor() as pool:
        for name, asked in questions(settings, arguments.tuning, arguments.count).items():
            if arguments.only in name:
                outcomes = pool.map(partial(outcome, melodies), asked, chunksize=10)
                shares = "".join(f"{share:9.1%}" for share in np.mean(list(outcomes), axis=0))
                print(f"{name:42}{len(asked):6}{shares}", flush=True)


if __name__ == "__main__":
    main()
