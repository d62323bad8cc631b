"""The parts that singers know: Soprano, Alto, Tenor and Bass, as voices or as notes of chords."""

import re
from collections import Counter
from copy import copy
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from abcplay.notation.ast import Note, Syllable
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score, ScoredVoice

CHOIR = ("Soprano", "Alto", "Tenor", "Bass")
_BY_INITIAL = {name[0]: name for name in CHOIR}


class Part(NamedTuple):
    name: str  # to show
    voice: int  # its index
    notes: frozenset[Note] | None = None  # where two parts share a voice; a unison is in both


def shown_names(score: Score) -> list[str]:
    """One for each voice. A four-part tune that gives no names gets those of a choir."""
    ids = [voice.id for voice in score.voices]
    if len(ids) > 2 and all(
        voice.name == voice.id and _is_pitched(voice) for voice in score.voices
    ):
        if set(ids) <= _BY_INITIAL.keys():
            return [_BY_INITIAL[id] for id in ids]
        is_other_choir = all(re.fullmatch("[SATB][12]?", id) for id in ids)  # as T1 T2 B1 B2
        has_words = any(re.match("(?i)(?!voice|part|staff)[a-z]{3}", id) for id in ids)
        if len(ids) == len(CHOIR) and not is_other_choir and not has_words:
            return list(CHOIR)
    return [voice.name for voice in score.voices]


def parts_of(score: Score) -> list[Part]:
    """The voices, or the four parts of a hymn that has two to a staff, written as chords."""
    voices = score.voices
    doubles = [_is_two_parts(voice) for voice in voices] if len(voices) in (2, 3) else []
    if len(doubles) + sum(doubles) != len(CHOIR):
        return [Part(name, index) for index, name in enumerate(shown_names(score))]
    found = [
        (index, notes)
        for index, voice in enumerate(voices)
        for notes in (_upper_and_lower(voice) if doubles[index] else [None])
    ]
    return [Part(name, *rest) for name, rest in zip(CHOIR, found, strict=True)]


def only(voice: ScoredVoice, notes: frozenset[Note], has_words: bool) -> ScoredVoice:
    """One of the two parts of a voice."""
    own: dict[Measure, Measure] = {}
    for measure in voice.measures:
        part = own[measure] = copy(measure)
        part.notes = [note for note in measure.notes if note.written in notes]
        part.events = [e for e in measure.events if has_words or type(e[1]) is not Syllable]
    visits = [Visit(own[measure], start, turn) for measure, start, turn in voice.visits]
    return voice._replace(measures=list(own.values())).in_order(visits)


def _is_pitched(voice: ScoredVoice) -> bool:
    return all(settings.channel != DRUMS for settings in voice.distinct_settings())


def _is_two_parts(voice: ScoredVoice) -> bool:
    """Mostly two notes at a time. A keyboard's fuller chords are no parts to sing."""
    struck = Counter(bar.written + note.offset for bar in voice.bars for note in bar.notes)
    sizes = Counter(min(size, 3) for size in struck.values())
    return sizes[2] > sizes[1] and sizes[2] > 4 * sizes[3] and _is_pitched(voice)


def _upper_and_lower(voice: ScoredVoice) -> list[frozenset[Note]]:
    """A single note is sung by both, unless one of them is still holding a note."""
    upper: set[Note] = set()
    lower: set[Note] = set()
    for bar in voice.bars:
        upper_end = lower_end = 0
        for offset, together in groupby(bar.notes, attrgetter("offset")):
            *below, top = sorted(together, key=attrgetter("pitch"))
            is_upper_free, is_lower_free = upper_end <= offset, lower_end <= offset
            if below or is_upper_free or not is_lower_free:
                upper.add(top.written)
                upper_end = offset + top.length
            for note in below or [top] * is_lower_free:
                lower.add(note.written)
                lower_end = offset + note.length
    return [frozenset(upper), frozenset(lower)]
