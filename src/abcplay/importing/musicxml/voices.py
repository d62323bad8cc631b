"""Sorting a part's notes into ABC's voices. One that comes and goes becomes an overlay."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from abcplay.importing.musicxml import limits
from abcplay.importing.musicxml.parts import Omissions, Part, PlacedNote
from abcplay.notation.transcribing.model import Bar, Layer, Note, Voice

_CHOIR = ("Soprano", "Alto", "Tenor", "Bass")
_SINGER = (
    r"(?i)(?:s|a|t|b|(?:wo)?men|(?:sop|mez|alt|contr|ten|bar|bas|des|cant|treb)\w*)"
    r"\.?(?: ?(?:[12]|i{1,2}))?"
)


class Source(NamedTuple):
    """One of the file's own voices."""

    staff: int
    is_drums: bool
    voice: str


Bars: TypeAlias = dict[int, Layer]  # by index


class StaffVoice(NamedTuple):
    source: Source
    voice: Voice


def voices_of(part: Part, bars: list[Bar], omissions: Omissions) -> list[StaffVoice]:
    """From now on, the times of the notes count from the start of the piece."""
    sources = _by_source(part, bars, omissions)
    limits.check(len(sources), limits.VOICES, "voices")
    found = []
    for kind in sorted({source[:2] for source in sources}):
        own = sorted((s for s in sources if s[:2] == kind), key=lambda s: (len(s.voice), s.voice))
        leaders = _leaders(own, sources)
        is_sung = any(n.syllables for s in own for notes in sources[s].values() for n in notes)
        layers: dict[Source, dict[int, list[Layer]]] = {source: {} for source in leaders}
        for source in [*leaders, *(source for source in own if source not in leaders)]:
            leader = source if source in leaders else _nearest(source, leaders, own)
            for index, notes in sources[source].items():
                _add(layers[leader].setdefault(index, []), notes, is_sung)
        if len(leaders) == 2 and is_sung:
            _share_chords(*layers.values())
        for place, source in enumerate(leaders):
            voice = Voice(shares_staff=place > 0, hides_gaps=place > 0)
            for index in sorted(layers[source]):
                for depth, notes in enumerate(layers[source][index]):
                    if depth == len(voice.layers):
                        voice.layers.append([])
                    voice.layers[depth] += notes
            found.append(StaffVoice(source, voice))
    found = _without_doubled_tablature(found, part, omissions)
    found = found or [StaffVoice(Source(1, False, "1"), Voice())]
    _name(found, part)
    return found


def _by_source(part: Part, bars: list[Bar], omissions: Omissions) -> dict[Source, Bars]:
    homes = _home_staves(part)
    has_pitches = {
        staff
        for measure in part.measures
        for note, staff, _ in measure.notes
        if note.heads and note.heads[0].drum is None
    }
    sources: dict[Source, Bars] = {}
    starts = accumulate((bar.length for bar in bars), initial=0)
    for index, (measure, bar, start) in enumerate(zip(part.measures, bars, starts, strict=False)):
        for note, staff, voice in measure.notes:
            if note.start >= bar.length:
                continue  # only a rest can lie there
            note.length = min(note.length, bar.length - note.start)
            note.start += start
            if (home := homes.get(voice, staff)) != staff and note.heads:
                omissions.part, omissions.bar = part, index
                omissions.add("the crossing of notes to another staff", "they stay on their own")
            is_drums = note.heads[0].drum is not None if note.heads else home not in has_pitches
            if len(note.heads) > 1:
                note.heads = tuple(h for h in note.heads if (h.drum is not None) == is_drums)
            sources.setdefault(Source(home, is_drums, voice), {}).setdefault(index, []).append(note)
    return sources


def _home_staves(part: Part) -> dict[str, int]:
    """For the voices that cross between staves. Some programs use one number on each instead."""
    counts = Counter((voice, staff) for m in part.measures for _, staff, voice in m.notes)
    homes = {voice: staff for (voice, staff), _ in reversed(counts.most_common())}
    if len(homes) < len(counts):
        for measure in part.measures:
            for first, second in pairwise(sorted(measure.notes, key=_in_voice_order)):
                is_same = first.voice == second.voice and first.staff != second.staff
                if is_same and second.note.start < first.note.end:
                    homes.pop(first.voice, None)
    return homes


def _in_voice_order(placed: PlacedNote) -> tuple[str, int]:
    return placed.voice, placed.note.start


def _leaders(own: list[Source], sources: dict[Source, Bars]) -> list[Source]:
    """Those of a staff that sound in most of its bars, or have words of their own in many.

    One that only doubles or takes turns with the first, as for another verse's rhythm, is not one.
    """

    def bars_with(source: Source, field: str) -> set[int]:
        bars = sources[source].items()
        return {at for at, notes in bars if any(getattr(note, field) for note in notes)}

    sounding = {source: bars_with(source, "heads") for source in own}
    count = len(set().union(*sounding.values()))
    leaders = [source for source in own if 5 * len(sounding[source]) > count][:1] or own[:1]
    first = sources[leaders[0]]
    for source in own[own.index(leaders[0]) + 1 :]:
        share = max(len(sounding[source]), 2 * len(bars_with(source, "syllables"))) / (count or 1)
        if share > 0.6 and not source.voice.endswith("+"):
            bars = sources[source].items()
            apart = sum(_clash(first.get(at, []), notes, _pitches) for at, notes in bars)
            leaders += [source] * (5 * apart > count)
    return leaders


def _clash(first: Layer, second: Layer, key: Callable[[Note], object]) -> bool:
    """Whether two notes sound together that are not the same."""
    notes = sorted((note for note in first + second if note.heads), key=lambda note: note.start)
    return any(b.start < a.end and key(a) != key(b) for a, b in pairwise(notes))


def _pitches(note: Note) -> object:
    return [head[:2] for head in note.heads]


def _sound(note: Note) -> object:
    return note.start, note.length, _pitches(note)


def _as_one(first: Layer, second: Layer) -> Layer:
    """Of two that do not clash. A note that both have is kept once, with the words of both."""
    kept: dict[int, Note] = {}
    for note in sorted(first + second, key=lambda note: (note.hidden, not note.syllables)):
        if note.heads and (twin := kept.setdefault(note.start, note)) is not note:
            twin.syllables = (note.syllables or {}) | (twin.syllables or {}) or None
            twin.heads = max(twin.heads, note.heads, key=lambda heads: heads[0].tied)
            twin.decorations = twin.decorations or note.decorations
    return sorted(kept.values(), key=lambda note: note.start)


def _nearest(source: Source, leaders: list[Source], order: list[Source]) -> Source:
    """Odd voices have their stems up and even ones down."""
    same = [leader for leader in leaders if leader.voice == source.voice.rstrip("+")]
    return (same or [leaders[min(order.index(source) % 2, len(leaders) - 1)]])[0]


def _add(layers: list[Layer], notes: Layer, is_sung: bool) -> None:
    """To one bar of a voice. Rests alone give way to notes."""
    runs: list[Layer] = []
    for note in sorted(notes, key=lambda note: note.start):
        run = next((run for run in runs if run[-1].end <= note.start), None)
        if run:
            run.append(note)
        elif note.heads or not runs:
            runs.append([note])
            limits.check(len(runs), limits.LAYERS, "voices in one bar of a staff")
    for run in runs:
        if layers and not any(note.heads for note in run):
            continue
        if layers and not any(note.heads for note in layers[0]):
            layers.clear()
        if is_sung and layers and not _clash(layers[0], run, _sound):
            layers[0] = _as_one(layers[0], run)
        else:
            layers.append(run)
    if is_sung:  # other programs put no words under an overlay
        layers.sort(key=lambda layer: not any(note.syllables for note in layer))
    limits.check(len(layers), limits.LAYERS, "voices in one bar of a staff")


def _share_chords(upper: dict[int, list[Layer]], lower: dict[int, list[Layer]]) -> None:
    """Two singers on a staff are written as chords where they move together."""
    for index, (notes, *_) in upper.items():
        if index not in lower and any(len(note.heads) == 2 for note in notes):
            own = []
            for note in notes:
                heads = sorted(note.heads, key=lambda head: head.step)
                own.append(Note(note.start, note.length, (*heads[:1],), beamed=note.beamed))
                own[-1].tuplet, own[-1].starts_tuplet = note.tuplet, note.starts_tuplet
                note.heads = (*(heads[1:] or heads),)
            lower[index] = [own]


def _without_doubled_tablature(
    voices: list[StaffVoice], part: Part, omissions: Omissions
) -> list[StaffVoice]:
    def onsets(on_tablature: bool) -> set[int]:
        own = (v for source, v in voices if (source.staff in part.tablature) == on_tablature)
        return {note.start for v in own for layer in v.layers for note in layer if note.heads}

    if not part.tablature:
        return voices
    omissions.part, omissions.bar = part, 0
    omissions.add("tablature", "its notes are on a staff")
    others = [each for each in voices if each.source.staff not in part.tablature]
    return others if others and onsets(True) <= onsets(False) else voices


def has_words(voice: Voice) -> bool:
    return any(note.syllables for layer in voice.layers for note in layer)


def _name(found: list[StaffVoice], part: Part) -> None:
    """Singers who share a part get a name each. An instrument's voices go by its first."""
    voices = [voice for _, voice in found]
    name = " ".join(part.name.split())
    staves = [source.staff for source, _ in found]
    listed = re.split(r"\s*(?:[\n/&+,-]|\band\b|\bund\b)\s*| (?=[A-Za-z]{3}|[SATB]\b)", part.name)
    listed = [*name] if re.fullmatch("[SATB]{2,4}", name) else listed
    is_sung = any(map(has_words, voices))
    names = [name] + [""] * (len(voices) - 1)
    if len(listed) == len(voices) > 1 and all(re.fullmatch(_SINGER, word) for word in listed):
        initials = {singer[0]: singer for singer in _CHOIR}
        names = [initials.get(word.rstrip("."), word) for word in listed]
    elif is_sung and staves == [1, 1, 2, 2]:
        names = [*_CHOIR]
    elif (
        len(voices) > 1
        and name
        and (is_sung or re.fullmatch(_SINGER, name))
        and len({*staves}) == 1
    ):
        names = [f"{name} {number}" for number in range(1, len(voices) + 1)]
    else:
        voices[0].short_name = part.short_name
    for (source, voice), own in zip(found, names, strict=True):
        voice.name = own
        if own in ("", name) and name:
            voice.label = name + (f", staff {source.staff}" if len({*staves}) > 1 else "")
