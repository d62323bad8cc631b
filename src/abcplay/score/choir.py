"""The parts that singers know: Soprano, Alto, Tenor and Bass, as voices or as notes of chords."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from copy import copy
from itertools import chain, groupby, islice
from operator import attrgetter
from typing import TypeAlias

from abcplay.notation.ast import Note, Syllable
from abcplay.notation.fields.staves import Staves, read_staves
from abcplay.notation.source.escapes import fold
from abcplay.records import NamedTuple
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score, ScoredVoice

CHOIR = ("Soprano", "Alto", "Tenor", "Bass")

# In English, Italian, German, French, Spanish, Dutch and Latin.
_SPELLINGS = (
    r"(?:sopran(?:os?|es?|i|s|en)?|sopraan|sopr?|cantus|superius|s)",
    r"(?:(?:contr)?alt(?:os?|i|us|en)?|a)",
    r"(?:tenor(?:es?|s|i|en)?|ten|t)",
    r"(?:bass(?:os?|es?|i|us|en)?|bajos?|bas|b)",
)
_NUMBER = r"(?:\W*(?:[1-4]|i{1,3})\b)?\W*"
_JOINT = r"(?:(?:and|und|et|en|e|y)\W+)?"
_OF_SINGERS = r"choir|chor|choeur|coro|koor|congregation|voices|stimmen|men\b|satb"
_KEYBOARD = r"piano|organ|orgue|orgel|[ck]lavi|harp|cembalo|keyboard|accordion"
_WORD = r"(?i)(?!voice|part|staff)[a-z]{3}"  # starts an id that says more than a number does
_MIDDLE_C = 60

_Voices: TypeAlias = tuple[ScoredVoice, ...]
_Choir: TypeAlias = dict[int, list[str]]  # the part or the two parts of a voice, by its index


class Part(NamedTuple):
    name: str  # to show
    voice: int  # its index
    notes: frozenset[Note] | None = None  # where two parts share a voice; a unison is in both


def sung_by(name: str) -> list[str]:
    """The parts of a choir that a name such as `S.`, `Tenor 2` or `Sopran/Alt` stands for."""
    if not re.fullmatch(r"(?i)[satbc][^0-9]*[0-9]?\W*", name):  # spares compiling the next
        return []
    each = (f"(?:({spelling}){_NUMBER}{_JOINT})?" for spelling in _SPELLINGS)
    found = re.fullmatch("".join(each), fold(name).strip())
    groups = found.groups() if found else ()
    return [part for part, word in zip(CHOIR, groups, strict=False) if word]


def shown_names(score: Score) -> list[str]:
    """One for each voice. Those of a choir are Soprano and so on, wherever that is plain."""
    names = _with_instruments(score)
    for index, (first, *more) in _choir(score, splits=False).items():
        names[index] = names[index] if more else first
    return names


def parts_of(score: Score) -> list[Part]:
    """The voices, with two parts for each of a choir's that is written in chords."""
    choir, parts = _choir(score, splits=True), []
    for index, (voice, own) in enumerate(zip(score.voices, _with_instruments(score), strict=True)):
        names = choir.get(index, [own])
        if len(names) == 1:
            parts.append(Part(names[0], index))
            continue
        # Another voice may have one of the two parts where their rhythms differ.
        beside = [
            [score.voices[other] for other, own in choir.items() if own == [f"{name} 2"]]
            for name in names
        ]
        halves = _upper_and_lower(voice, *map(_sounding, beside))
        parts += (Part(name, index, notes) for name, notes in zip(names, halves, strict=True))
    return parts


def only(voice: ScoredVoice, notes: frozenset[Note], has_words: bool) -> ScoredVoice:
    """One of the two parts of a voice."""
    own: dict[Measure, Measure] = {}
    for measure in voice.measures:
        part = own[measure] = copy(measure)
        part.notes = [note for note in measure.notes if note.written in notes]
        part.events = [e for e in measure.events if has_words or type(e[1]) is not Syllable]
    visits = [Visit(own[measure], start, turn) for measure, start, turn in voice.visits]
    return voice._replace(measures=list(own.values())).in_order(visits)


def _with_instruments(score: Score) -> list[str]:
    """Under a brace or on one staff, the voices after one named Piano are Piano 2 and so on."""
    voices, names = score.voices, [voice.name for voice in score.voices]
    if not score.piece.header.groupings:
        return names
    ids = [voice.id for voice in voices]
    asked = read_staves(score.piece.header.groupings, ids)
    staves = _staves(asked, ids)
    braces = (staves[span.start : span.stop] for span, sign in asked.groups if sign == "brace")
    for first, *others in filter(None, [*staves, *([*chain(*brace)] for brace in braces)]):
        name = voices[first].written.name
        if name and not sung_by(name) and not any(voices[index].written.name for index in others):
            for number, index in enumerate(others, 2):
                names[index] = f"{name} {number}"
    return names


def _choir(score: Score, splits: bool) -> _Choir:
    """A part that comes again, as where the basses divide, is numbered."""
    voices = score.voices
    if len(voices) < 2:
        return {}
    ids, groupings = [voice.id for voice in voices], score.piece.header.groupings
    found = (
        (_in_chords(voices) if splits else {})
        or _as_named(voices, _staves(read_staves(groupings, ids), ids))
        or _four_unnamed(voices)
    )
    for own in [groupings, *([each] for each in groupings if groupings[1:])]:
        found = found or _as_laid_out(voices, read_staves(own, ids))
    uses = Counter[str]()
    for names in found.values():
        uses.update(names)
        names[:] = [name if uses[name] == 1 else f"{name} {uses[name]}" for name in names]
    return found


def _staves(asked: Staves, ids: list[str]) -> list[list[int]]:
    return [[ids.index(id) for id in staff] for staff in asked.voices]


def _in_chords(voices: _Voices) -> _Choir:
    """A hymn of two or three voices that hold four parts between them."""
    sizes = [1 + _is_two_parts(voice) for voice in voices] if len(voices) < len(CHOIR) else []
    names = iter(CHOIR)
    has_keyboard = any(re.search(_KEYBOARD, fold(voice.name)) for voice in voices)
    is_choir = sum(sizes) == len(CHOIR) and not has_keyboard
    return {index: [*islice(names, size)] for index, size in enumerate(sizes) if is_choir}


def _four_unnamed(voices: _Voices) -> _Choir:
    is_choir = (
        len(voices) == len(CHOIR)
        and all(v.name == v.id and not re.match(_WORD, v.id) and _is_pitched(v) for v in voices)
        and not all(re.fullmatch("[SATB][12]?", voice.id) for voice in voices)  # as T1 T2 B1 B2
    )
    return {index: [name] for index, name in enumerate(CHOIR) if is_choir}


def _as_named(voices: _Voices, staves: list[list[int]]) -> _Choir:
    """A name that lists two parts is for the voices of its staff, or for a voice of chords."""
    found: _Choir = {}
    for staff in staves:
        name = voices[staff[0]].name
        is_shared = all(voices[index].written.name in ("", name) for index in staff)
        if is_shared and len(names := sung_by(name)) == 2:
            found |= _shared(voices, staff, names)
            continue
        for index in staff:
            is_numbered = re.search(r"(?i)[0-9]|\bi+\b", name := voices[index].name)
            if 0 < len(names := sung_by(name)) <= 2 and not is_numbered:
                found[index] = names
    found = {index: names for index, names in found.items() if _is_pitched(voices[index])}
    are_letters = all(len(voices[index].name) == 1 for index in found)  # A and B are no choir
    return found if len({*chain(*found.values())}) > 1 + are_letters else {}


def _as_laid_out(voices: _Voices, asked: Staves) -> _Choir:
    """Among the staves that no instrument claims, those that stand as a choir's do."""
    staves = _staves(asked, [voice.id for voice in voices])

    def company(number: int) -> int | None:
        """Its innermost group, where that is a brace or all the staves."""
        if not all(_may_sing(voices[index]) for index in staves[number]):
            return None
        groups = enumerate(asked.groups)
        return next((n for n, (span, sign) in groups if number in span and sign != "bracket"), -1)

    found: _Choir = {}
    for group, numbers in groupby(range(len(staves)), company):
        if group is not None:
            found |= _on_staves(voices, [staves[number] for number in numbers])
    return found


def _on_staves(voices: _Voices, staves: list[list[int]]) -> _Choir:
    """With words: four staves of a part each, or two of two, which may be under the tune's own."""
    words = [any(_is_sung(voices[index]) for index in staff) for staff in staves]
    sizes = [*map(len, staves)]
    if sizes[:4] == [1] * 4 and (all(words[:4]) or (words[0] and len(staves) == len(CHOIR))):
        return {staff[0]: [name] for staff, name in zip(staves, CHOIR, strict=False)}
    tune: _Choir = {}
    if sizes == [1, 2, 2] and words[0]:
        (melody,), *staves = staves
        tune = {} if voices[melody].written.name else {melody: ["Melody"]}
    elif not any(words[:2]) or len(staves) in (1, 3):
        return {}
    upper, lower = staves[:2]
    has_two = [len(staff) > 1 or _is_two_parts(voices[staff[0]]) for staff in (upper, lower)]
    if not (_height(voices[upper[0]]) >= _MIDDLE_C > _height(voices[lower[-1]])):
        return {}
    high = _shared(voices, upper, [*CHOIR[:2]])
    if all(has_two):
        return tune | high | _shared(voices, lower, [*CHOIR[2:]])
    return high | {lower[0]: ["Bass"]} if sizes == [2, 1] else {}


def _shared(voices: _Voices, staff: list[int], names: list[str]) -> _Choir:
    """Two parts on one staff. Beside a voice of chords, any other only fills in for one of them."""
    counts = {index: sum(len(bar.notes) for bar in voices[index].bars) for index in staff}
    main = max(staff, key=counts.__getitem__)
    if staff[1:] and not (
        counts[main] > 0.75 * sum(counts.values()) and _is_two_parts(voices[main])
    ):
        return {index: [names[rank >= len(staff) // 2]] for rank, index in enumerate(staff)}
    others = {index: [names[rank > staff.index(main)]] for rank, index in enumerate(staff)}
    return {main: names} | {index: own for index, own in others.items() if index != main}


def _may_sing(voice: ScoredVoice) -> bool:
    is_named = voice.written.name or re.match(_WORD, voice.id)
    return (not is_named or bool(re.search(_OF_SINGERS, fold(voice.name)))) and _is_pitched(voice)


def _is_sung(voice: ScoredVoice) -> bool:
    return any(type(event) is Syllable for bar in voice.bars for _, event in bar.events)


def _height(voice: ScoredVoice) -> float:
    pitches = sorted(note.pitch for bar in voice.bars for note in bar.notes)
    return float(pitches[len(pitches) // 2]) if pitches else 0


def _is_pitched(voice: ScoredVoice) -> bool:
    return all(settings.channel != DRUMS for settings in voice.distinct_settings())


def _is_two_parts(voice: ScoredVoice) -> bool:
    """Mostly two notes at a time. A keyboard's fuller chords are no parts to sing."""
    struck = Counter(bar.written + note.offset for bar in voice.bars for note in bar.notes)
    sizes = Counter(min(size, 3) for size in struck.values())
    return sizes[2] > sizes[1] and sizes[2] > 4 * sizes[3] and _is_pitched(voice)


def _sounding(voices: list[ScoredVoice]) -> Callable[[int], bool]:
    """Whether any of them has a note at a written tick."""
    notes = [
        (bar.written + n.offset, n.length) for v in voices for bar in v.bars for n in bar.notes
    ]
    starts, ends = sorted(start for start, _ in notes), sorted(map(sum, notes))
    return lambda tick: bisect_right(starts, tick) > bisect_right(ends, tick)


def _upper_and_lower(
    voice: ScoredVoice, has_upper: Callable[[int], bool], has_lower: Callable[[int], bool]
) -> list[frozenset[Note]]:
    """A single note is sung by both, unless one of them has another note."""
    upper: set[Note] = set()
    lower: set[Note] = set()
    for bar in voice.bars:
        upper_end = lower_end = 0
        for offset, together in groupby(bar.notes, attrgetter("offset")):
            *below, top = sorted(together, key=attrgetter("pitch"))
            is_upper_free = upper_end <= offset and not has_upper(bar.written + offset)
            is_lower_free = lower_end <= offset and not has_lower(bar.written + offset)
            if below or is_upper_free or not is_lower_free:
                upper.add(top.written)
                upper_end = offset + top.length
            for note in below or [top] * is_lower_free:
                lower.add(note.written)
                lower_end = offset + note.length
    return [frozenset(upper), frozenset(lower)]
