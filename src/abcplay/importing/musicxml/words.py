"""Putting syllables in their verses, and under notes that sound, as ABC needs."""

import re
from bisect import bisect_right
from typing import NamedTuple

from abcplay.importing.musicxml.parts import Part
from abcplay.notation.transcribing.model import Note, Syllable, Voice


def number_verses(part: Part, met: dict[tuple[str, int], int]) -> None:
    """`met` has each verse's name, its place among those of that name, and its number so far.

    They go by the last number in their names, as in `part1verse2`. One with none, such as a
    chorus, takes the first line that is free wherever it is sung.
    """
    notes = [note for measure in part.measures for note, _, _ in measure.notes if note.syllables]
    together = {frozenset(note.syllables or ()) for note in notes}
    figures = {
        verse: [] if "chorus" in verse[0].lower() else re.findall("[0-9]{1,4}", verse[0])[-1:]
        for verse in met
    }
    lines: dict[int, int] = {}
    for verse in sorted(met, key=lambda v: (not figures[v], v[1], [*map(int, figures[v])])):
        own = met[verse]
        taken = {lines.get(other) for group in together if own in group for other in group}
        lines[own] = len(lines) if figures[verse] else min({*range(len(met))} - taken)
    for note in notes if any(old != new for old, new in lines.items()) else ():
        note.syllables = {lines[old]: each for old, each in (note.syllables or {}).items()}


class Stray(NamedTuple):
    """The words under a rest or a cue note."""

    rest: Note
    bar: int
    syllables: dict[int, Syllable]


def take_strays(part: Part) -> list[Stray]:
    strays = []
    for bar, measure in enumerate(part.measures):
        for note, _, _ in measure.notes:
            if note.syllables and not note.heads:
                strays.append(Stray(note, bar, note.syllables))
                note.syllables = None
    return strays


def place_strays(strays: list[Stray], voice: Voice, is_own: bool) -> list[Stray]:
    """Put each on the note that sounds then, and return those that found none.

    Verses are often spread among a choir's staves, so another part takes them below its own.
    """
    notes = [note for layer in voice.layers[:1] for note in layer if note.heads]
    below = 0 if is_own else 1 + max((max(n.syllables) for n in notes if n.syllables), default=-1)
    left = []
    for stray in strays:
        index = bisect_right(notes, stray.rest.start, key=lambda note: note.start) - 1
        if index < 0 or notes[index].end <= stray.rest.start or not (is_own or below):
            left.append(stray)
            continue
        sung = notes[index].syllables = notes[index].syllables or {}
        for verse, syllable in stray.syllables.items():
            if (earlier := sung.get(below + verse)) and earlier.text != syllable.text:
                gap = "" if earlier.hyphenated else " "
                syllable = syllable._replace(text=(earlier.text + gap + syllable.text).strip())
            sung[below + verse] = syllable
    return left


def lift_words(voice: Voice) -> None:
    """From an overlay that only gives another verse's rhythm, as abcm2ps takes no words there."""
    main = [note for layer in voice.layers[:1] for note in layer if note.heads]
    strays = []
    for note in [note for layer in voice.layers[1:] for note in layer if note.heads]:
        index = bisect_right(main, note.start, key=lambda each: each.start) - 1
        is_doubled = index >= 0 and main[index].end > note.start
        if is_doubled and note.syllables and main[index].heads[0][:2] == note.heads[0][:2]:
            strays.append(Stray(note, 0, note.syllables))
            note.syllables = None
    place_strays(strays, voice, True)
