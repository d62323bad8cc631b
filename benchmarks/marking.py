"""How well `--listen` finds planted mistakes, and how often it blames a take that has none."""

import argparse
import random
from collections import Counter
from typing import NamedTuple

from takes import INSTRUMENTS, Played, heard_in, humanized, in_a_room, in_range, rendered, tunes_in

from abcplay.listening.marking.marks import MISTAKES, Mark
from abcplay.listening.marking.verdicts import mark_notes
from abcplay.listening.notes import HeardNote
from abcplay.listening.part import Lesson, PartNote

SECONDS = 16
SHIFT = 0.12  # seconds, for an early or a late note
LEAD_IN = 0.5


class Trial(NamedTuple):
    part: list[PartNote]
    played: list[Played]
    planted: set[tuple[int, str]]  # the index of each note, and its verdict
    instrument: str
    cents: float


def trials(folder: str, count: int, every: int, seed: int) -> list[Trial]:
    """Openings, at 70 to 100% of their tempo, with a mistake in `every` notes or with none."""
    chance, made = random.Random(seed), []
    for sequence in tunes_in(folder, chance):
        part = Lesson(sequence, 0).notes_between(0, SECONDS)
        if len(part) >= 24:
            instrument = list(INSTRUMENTS)[len(made) % len(INSTRUMENTS)]
            pace = 1 / chance.uniform(0.7, 1)
            notes = [
                Played(LEAD_IN + n.start * pace, LEAD_IN + n.end * pace, n.pitches[-1])
                for n in part
            ]
            played, planted = with_mistakes(in_range(notes, instrument), every, chance)
            cents = chance.uniform(-30, 30)
            made.append(Trial(part, humanized(played, chance), planted, instrument, cents))
        if len(made) == count:
            break
    return made


def with_mistakes(
    notes: list[Played], every: int, chance: random.Random
) -> tuple[list[Played], set]:
    """They fall anywhere, among repeated notes too, but never on two notes in a row."""
    each, planted = [[note] for note in notes], set()
    for first in range(1, len(notes) - every, every) if every else ():
        index = first + chance.randrange(every - 1)
        before, note = notes[index - 1 : index + 1]
        length = note.end - note.start
        other = note.pitch + chance.choice((-3, -2, -1, 1, 2, 3))
        kinds = ["wrong", "missed"] + ["extra"] * (length > 0.3) + ["late"] * (length > 2 * SHIFT)
        kind = chance.choice(kinds + ["early"] * (note.start - before.start > 2 * SHIFT))
        planted.add((index, kind))
        if kind == "wrong":
            each[index] = [note._replace(pitch=other)]
        elif kind == "missed":
            each[index] = []
        elif kind == "extra":
            middle = note.start + length / 2
            each[index] = [note._replace(end=middle), note._replace(start=middle, pitch=other)]
        else:
            start = note.start + (SHIFT if kind == "late" else -SHIFT)
            each[index] = [note._replace(start=start)]
            each[index - 1] = [before._replace(end=min(before.end, start))]
    return [note for group in each for note in group], planted


def from_midi(trial: Trial) -> list[HeardNote]:
    return sorted(HeardNote(*note[:3]) for note in trial.played)


def from_a_room(trial: Trial) -> list[HeardNote]:
    sound = rendered(trial.played, trial.played[-1].end + LEAD_IN, trial.cents)
    return heard_in(in_a_room(sound, len(sound)))


def flagged(marks: list[Mark]) -> set[tuple[int, str]]:
    found, index = set(), -1
    for mark in marks:
        index += mark.verdict != "extra"
        found.add((index, mark.verdict))
    return {(index, verdict) for index, verdict in found if verdict != "right"}


def report(name: str, takes: list[tuple[Trial, list[HeardNote]]]) -> None:
    """A mark counts only with the right verdict on the right note."""
    planted, marked, hits = Counter(), Counter(), Counter()
    for trial, heard in takes:
        found = flagged(mark_notes(trial.part, heard, is_live=False).marks)
        for counts, marks in (
            (planted, trial.planted),
            (marked, found),
            (hits, found & trial.planted),
        ):
            counts.update(verdict for _, verdict in marks)
    notes, unclear = sum(len(trial.part) for trial, _ in takes), marked.pop("unclear", 0)
    print(f"{name}: {notes} notes, {unclear} unclear; ", end="")
    if not planted:
        print(f"{marked.total()} false marks, {100 * marked.total() / notes:.2f} in 100 notes")
        return
    precision, recall = hits.total() / marked.total(), hits.total() / planted.total()
    print(f"{planted.total()} mistakes, precision {precision:.3f}, recall {recall:.3f}")
    kinds = (f"{kind} {hits[kind]}/{marked[kind]}/{planted[kind]}" for kind in MISTAKES)
    print("  found/marked/planted:", ", ".join(kinds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--count", type=int, default=70, help="takes of each kind")
    parser.add_argument("--every", type=int, default=10, help="notes to a mistake")
    parser.add_argument("--seed", type=int, default=2, help="1 is what the rules were set on")
    given = parser.parse_args()
    for every in given.every, 0:
        made = trials(given.folder, given.count, every, given.seed)
        for name, hear in ("MIDI", from_midi), ("a room", from_a_room):
            report(name, [(trial, hear(trial)) for trial in made])


if __name__ == "__main__":
    main()
