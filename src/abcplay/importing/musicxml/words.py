"""Syllables that stand under rests and cue notes. ABC has words only under notes that sound."""

from bisect import bisect_right
from typing import NamedTuple

from abcplay.importing.musicxml.parts import Part
from abcplay.notation.transcribing.model import Note, Syllable, Voice


class Stray(NamedTuple):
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
