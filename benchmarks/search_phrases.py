"""Phrases to search for, with their right answers, for search_quality.py."""

import random
import re
import zlib
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.fuzz import ratio
from rapidfuzz.process import cdist

from abcplay.collection.folders import files_below
from abcplay.collection.melody import TUNE_START, VOICE_START, melody_of, unpack
from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.escapes import fold
from abcplay.notation.source.source_text import Source

COMPARED = 96  # notes; a shorter tune is searched, but gives no phrase
# The share of those notes that two settings have in common. Unrelated tunes have about 0.35.
SURELY_ONE_TUNE, ONE_TUNE_IF_TITLES_AGREE = 0.75, 0.45
NO_NAME = "hornpipe|(country)?dance|march|waltz|quickstep|quadrille?|minuet|cotill?i?on|untitled"


class Setting(NamedTuple):
    """A tune's first voice. Where a book runs tunes together under one `X:`, each is a setting."""

    tune: int
    file: str
    title: str
    letters: bytes  # from 0 to 6


class Question(NamedTuple):
    letters: bytes
    answers: set[int]
    hidden: set[int]  # tunes that are left out of the search


def read_tunes(folder: str) -> tuple[list[bytes], list[Setting]]:
    melodies, settings = [], []
    for path in files_below(folder):
        for tune in Book(Source.from_path(path)).tunes:
            melody = melody_of(parse_tune(tune)).codes
            parts = melody.split(VOICE_START)[0].split(TUNE_START)[1:]
            titles = tune.titles if len(tune.titles) == len(parts) else [tune.title]
            for part, title in zip(parts, titles + [""] * len(parts), strict=False):
                if len(part) >= COMPARED:
                    letters = bytes(unpack(code).letter for code in part)
                    settings.append(Setting(len(melodies), path, bare_title(title), letters))
            melodies.append(melody)
    return melodies, settings


def bare_title(title: str) -> str:
    """Without articles, brackets and catalogue numbers. A mere kind of tune is no title."""
    words = re.findall("[a-z]+", re.sub(r"\S*\d\S*|\(.*|'", "", fold(title)))
    title = "".join(word for word in words if word not in ("the", "a", "la", "le", "aka"))
    return "" if re.fullmatch(NO_NAME, title) else title


def moved(letters: bytes, steps: int) -> bytes:
    return bytes((letter + steps) % 7 for letter in letters)


def find_twins(settings: list[Setting]) -> dict[int, set[int]]:
    """For each setting, the others of the same tune. The search has no say in this."""
    starts = [setting.letters[:COMPARED] for setting in settings]
    distances = [
        cdist(starts, [moved(s, steps) for s in starts], scorer=Levenshtein.distance, dtype="uint8")
        for steps in range(7)
    ]
    alike = 1 - np.minimum.reduce(distances) / COMPARED
    twins = {number: set() for number in range(len(settings))}
    for a, b in np.argwhere(alike >= ONE_TUNE_IF_TITLES_AGREE).tolist():
        if a != b and (alike[a, b] >= SURELY_ONE_TUNE or titles_agree(settings[a], settings[b])):
            twins[a].add(b)
    return twins


def titles_agree(one: Setting, other: Setting) -> bool:
    is_long = min(len(one.title), len(other.title)) > 4
    return is_long and ratio(one.title, other.title) >= 85


def is_for_tuning(number: int, twins: dict[int, set[int]], settings: list[Setting]) -> bool:
    """Half of the tunes. All the settings of one tune fall on the same side."""
    family, new = set(), {number}
    while new:
        family |= new
        new = {twin for member in new for twin in twins[member]} - family
    return zlib.crc32(min(settings[member].letters[:12] for member in family)) % 2 == 0


def altered(letters: bytes, mistakes: int, chance: random.Random) -> bytes:
    notes = list(letters)
    for _ in range(mistakes):
        at = chance.randrange(len(notes))
        near = (notes[at] + chance.choice((-2, -1, -1, 1, 1, 2))) % 7
        notes[at : at + 1] = chance.choice(([near], [near], [], [], [notes[at], near]))
    return bytes(notes)


def questions(settings: list[Setting], tuning: bool, count: int) -> dict[str, list[Question]]:
    twins = find_twins(settings)
    numbers = [n for n in twins if is_for_tuning(n, twins, settings) == tuning]
    chance = random.Random(1)
    books = defaultdict(set)
    for setting in settings:
        books[setting.file].add(setting.tune)

    def same_tune(number: int) -> set[int]:
        near = twins[number] | {number}
        return {settings[n].tune for n in near.union(*(twins[twin] for twin in near))}

    found = defaultdict(list)
    for number in numbers:
        _, file, _, letters = settings[number]
        others = [settings[twin] for twin in twins[number] if settings[twin].file != file]
        answers = same_tune(number) - books[file]
        if any(other.letters[:COMPARED] == letters[:COMPARED] for other in others):
            question = Question(letters[:24], answers, books[file])
            found["another book's exact copy, first 24"].append(question)
        elif others:
            middle = chance.randrange(24, COMPARED - 24)
            for name, first, size in ("first", 0, 24), ("first", 0, 12), ("middle", middle, 24):
                question = Question(letters[first : first + size], answers, books[file])
                found[f"another book's setting, {name} {size}"].append(question)
    for name, size, mistakes in (
        ("first", 10, 1),
        ("first", 16, 2),
        ("middle", 12, 0),
        ("middle", 12, 1),
        ("middle", 16, 2),
        ("middle", 24, 4),
    ):
        for number in chance.sample(numbers, min(count, len(numbers))):
            letters = settings[number].letters
            first = chance.randrange(1, len(letters) - size) if name == "middle" else 0
            phrase = altered(letters[first : first + size], mistakes, chance)
            question = Question(phrase, same_tune(number), set())
            found[f"{name} {size}, {mistakes} wrong, missing or extra"].append(question)
    return found
