"""`--listen` and `--wait` as the music plays, with and without the loudspeaker in the microphone.

The real listener runs on a simulated clock, so the delays are the analysis's and no device's.
"""

import argparse
import random
import time
from collections import Counter

import numpy as np
from marking import Trial, flagged, with_mistakes
from takes import (
    DRUM_KIT,
    INSTRUMENTS,
    RATE,
    Played,
    humanized,
    in_a_room,
    in_range,
    rendered,
    tunes_in,
)

from abcplay.listening.inputs.live import SoundInput
from abcplay.listening.listener import Listener
from abcplay.listening.part import Lesson, PartNote

SECONDS, STEP, LATENCY = 12, 0.02, 0.08


class Session:
    """A microphone that gives a sound, and the listener that hears it."""

    name = "a take"

    def __init__(self, sound: np.ndarray) -> None:
        self.sound, self.steps = sound, 0
        self.listener = Listener(SoundInput(self, RATE), lambda: self.now)

    @property
    def now(self) -> float:
        return self.steps * STEP

    def read(self) -> list[tuple[float, np.ndarray]]:
        size = round(STEP * RATE)
        block = self.sound[(self.steps - 1) * size : self.steps * size]
        return [(self.now, block)] if len(block) else []

    def step(self, lesson: Lesson | None = None) -> None:
        if lesson:
            self.listener.follow(lesson, self.now, 1)
        self.steps += 1
        self.listener.step()


def lessons(folder: str, count: int, chance: random.Random, **options) -> list[tuple]:
    """Each with the sound that abcplay makes for it: the other voices, the backing and clicks."""
    made = []
    for sequence in tunes_in(folder, chance, speed=80, **options):
        lesson = Lesson(sequence, 0, frozenset(() if options.get("echo") else {0}))
        sounded = lesson.sounding(0, SECONDS)
        if len(sounded) > 10 and len(lesson.notes_between(0, SECONDS)) > 10:
            programs = {
                control.channel: control.data[0]
                for track in sequence.tracks
                for control in track.controls
                if control.kind == 0xC0
            } | {9: DRUM_KIT}
            notes = [
                Played(
                    n.start + LATENCY,
                    n.end + LATENCY,
                    n.pitch,
                    n.velocity,
                    programs.get(n.channel, 0),
                )
                for n in sounded
            ]
            made.append((lesson, rendered(notes, SECONDS + 1)))
        if len(made) == count:
            break
    return made


def learner(lesson: Lesson, instrument: str, chance: random.Random) -> tuple[Trial, np.ndarray]:
    part = lesson.notes_between(0, SECONDS - 0.1)
    notes = [Played(n.start + LATENCY, n.end + LATENCY, n.pitches[-1]) for n in part]
    played, planted = with_mistakes(in_range(notes, instrument), 10, chance)
    trial = Trial(part, humanized(played, chance), planted, instrument, chance.uniform(-20, 20))
    return trial, rendered(trial.played, SECONDS + 1, trial.cents)


def marked(lesson: Lesson, sound: np.ndarray) -> tuple[list, bool]:
    """The marks, and whether headphones were advised."""
    session = Session(sound)
    marker = session.listener.mark()
    while session.now < SECONDS:
        session.step(lesson)
    marker.end()
    while not marker.summary:
        session.step()
    return marker.marks, "headphones" in session.listener.notice


def nobody_playing(name: str, takes: list[tuple[Lesson, np.ndarray]]) -> None:
    verdicts, taken = Counter(), 0
    for lesson, sound in takes:
        verdicts.update(mark.verdict for mark in marked(lesson, sound)[0])
        session, waiter = Session(sound), None
        while session.now < SECONDS:
            coming = lesson.notes_between(session.now, 1e9)[:1]
            if coming and (not waiter or waiter.next != coming[0]):
                waiter = session.listener.wait(lesson, session.now)
            session.step(lesson)
            taken += bool(coming) and waiter.next != coming[0]
    print(f"{name}, nobody playing: {dict(verdicts)}; --wait took {taken}")


def playing(name: str, takes: list[tuple[Lesson, Trial, np.ndarray]]) -> None:
    counts, start = Counter(), time.process_time()
    for lesson, trial, sound in takes:
        marks, is_advised = marked(lesson, sound)
        found = {mark for mark in flagged(marks) if mark[0] < len(trial.part)}
        blamed = {mark for mark in found if mark[1] != "unclear"}
        counts.update(notes=len(trial.part), unclear=len(found - blamed), advised=is_advised)
        counts.update(
            blamed=len(blamed), planted=len(trial.planted), hits=len(blamed & trial.planted)
        )
    precision, recall = (counts["hits"] / max(counts[of], 1) for of in ("blamed", "planted"))
    load = (time.process_time() - start) / (SECONDS * len(takes))
    print(
        f"{name}: precision {precision:.2f}, recall {recall:.2f} of {counts['planted']};"
        f" {counts['unclear']} of {counts['notes']} notes unclear;"
        f" headphones advised in {counts['advised']} of {len(takes)}; {load:.1%} of a core"
    )


class OneNote:
    """As much of a lesson as a waiter needs."""

    def __init__(self, pitch: int) -> None:
        self.note = PartNote(0, 1, (pitch,))

    def notes_between(self, start: float, end: float) -> list[PartNote]:
        return [self.note]


def waiting_take(lesson: Lesson, instrument: str, chance: random.Random) -> tuple[list, np.ndarray]:
    """A tune's notes, groped for slowly. Before half of them comes a neighbour."""
    wanted = in_range([Played(0, 0, n.pitches[-1]) for n in lesson.notes[:30]], instrument)
    tries, at = [], 0.3
    for note in wanted:
        for step in [chance.choice((-2, -1, 1, 2))] * chance.randrange(2) + [0]:
            length = chance.uniform(0.35, 0.6)
            tries.append(
                (note.pitch, note._replace(start=at, end=at + length, pitch=note.pitch + step))
            )
            at += length
    notes = humanized([played for _, played in tries], chance)
    sound = in_a_room(rendered(notes, at + 0.5, chance.uniform(-25, 25)), len(notes))
    return [(pitch, note) for (pitch, _), note in zip(tries, notes, strict=True)], sound


def waiting(takes: list[tuple[list, np.ndarray]]) -> None:
    delays, is_new, neighbours = [], [], []
    for tries, sound in takes:
        session, waiter, last = Session(sound), None, None
        ends = [note.start for _, note in tries[1:]] + [len(sound) / RATE]
        for (pitch, note), end in zip(tries, ends, strict=True):
            waiter = waiter or session.listener.wait(OneNote(pitch), 0)
            was_waiting = waiter.next
            while waiter.next and session.now < end:
                session.step()
            if note.pitch != pitch:
                neighbours.append(not waiter.next and session.now > note.start)
            else:
                is_new.append(pitch != last)
                is_taken = was_waiting and not waiter.next
                delays.append(session.now - note.start if is_taken else np.inf)
            if not waiter.next or note.pitch == pitch:
                waiter = None
            last = note.pitch
    for name, times in ("all", np.array(delays)), ("new pitches", np.array(delays)[is_new]):
        print(
            f"--wait, {name}: {np.mean((times > 0) & (times <= 0.2)):.1%} of {len(times)} taken"
            f" within 200 ms (median {1000 * np.median(times):.0f} ms),"
            f" {np.sum(times <= 0)} before they began, {np.sum(np.isinf(times))} never"
        )
    print(f"--wait took {sum(neighbours)} of {len(neighbours)} neighbours")


def mixed(player: np.ndarray, loudspeaker: np.ndarray, decibels: float) -> np.ndarray:
    sound = player + loudspeaker * player.std() / loudspeaker.std() * 10 ** (decibels / 20)
    return in_a_room(sound, int(sound.std() * 1e6))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--count", type=int, default=7, help="tunes")
    parser.add_argument("--seed", type=int, default=3, help="1 is what the rules were set on")
    parser.add_argument("--only", choices=("nobody", "playing", "waiting"))
    given = parser.parse_args()
    chance, instruments = random.Random(given.seed), list(INSTRUMENTS) * given.count
    backed = lessons(given.folder, given.count, chance)
    pairs = list(zip(backed, instruments, strict=False))
    if given.only in (None, "nobody"):
        echoed = lessons(given.folder, given.count // 2, chance, echo=2, metronome=True)
        for name, made in ("backing", backed), ("echo and metronome", echoed):
            nobody_playing(f"{name} fed straight back", made)
            nobody_playing(f"{name} in a room", [(lesson, in_a_room(x, 0)) for lesson, x in made])
    if given.only in (None, "playing"):
        chance.seed(given.seed)
        takes = [(lesson, x, *learner(lesson, name, chance)) for (lesson, x), name in pairs]
        for name, level in ("headphones", -200), ("loudspeaker 12 dB under", -12), ("as loud", 0):
            playing(name, [(each, trial, mixed(own, x, level)) for each, x, trial, own in takes])
    if given.only in (None, "waiting"):
        chance.seed(given.seed)
        waiting([waiting_take(lesson, name, chance) for (lesson, _), name in pairs])


if __name__ == "__main__":
    main()
