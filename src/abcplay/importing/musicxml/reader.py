"""From a MusicXML file to the music to be written."""

import re
from math import lcm

from abcplay.errors import AbcplayError
from abcplay.importing.musicxml import document, limits
from abcplay.importing.musicxml.elements.header import Header
from abcplay.importing.musicxml.form import shared_bars
from abcplay.importing.musicxml.joining import Joiner
from abcplay.importing.musicxml.measures import PartReader
from abcplay.importing.musicxml.parts import Habits, Omissions, Part
from abcplay.importing.musicxml.values import whole
from abcplay.importing.musicxml.voices import voices_of
from abcplay.importing.musicxml.words import lift_words, number_verses, place_strays, take_strays
from abcplay.notation.source.other_formats import is_from_abcplay
from abcplay.notation.transcribing.model import Group, Music, Remark


def read(data: bytes) -> Music:
    text = document.score_text(data)
    try:
        return _read(text)
    except document.IllFormedError:
        if (mended := document.mended(text)) == text:
            raise
    return _read(mended)


def _read(text: bytes) -> Music:
    music, header, omissions = Music(_ticks_per_quarter(text)), Header(), Omissions()
    readers: dict[str, PartReader] = {}
    habits = Habits(music.quarter, b"<beam" in text, is_from_abcplay(text))
    for id, label, element in document.elements(text):
        if id is None:
            header.read(element, omissions)
            continue
        if id not in readers:
            limits.check(len(readers) + 1, limits.VOICES, "parts")
            part = header.parts.get(id) or _unnamed_part(id, header, len(readers))
            readers[id] = PartReader(part, habits, omissions)
        readers[id].read(label, element)
    if not any(measure.notes for reader in readers.values() for measure in reader.part.measures):
        raise AbcplayError("this MusicXML score has no notes; export it again with its parts")
    for reader in readers.values():
        number_verses(reader.part, reader.notes.verses)
    order = [*header.parts]
    ids = sorted(readers, key=lambda id: order.index(id) if id in order else len(order))
    header.give_to(music)
    parts = [readers[id].part for id in ids]
    longest = max(len(part.measures) for part in parts)
    limits.check(len(parts) * longest, limits.BARS, "bars in all voices")
    music.bars = shared_bars(parts, habits, omissions)
    _arrange(music, parts, header.brackets, omissions)
    return music


def _unnamed_part(id: str, header: Header, place: int) -> Part:
    """One with no id is the one at its place in the list."""
    listed = [*header.parts.values()]
    return listed[place] if id[:1] == "#" and place < len(listed) else Part()


def _ticks_per_quarter(text: bytes) -> int:
    """So many that every duration is whole, and so is every tuplet that a duration rounds."""
    divisions, tuplets = (
        {whole(figures.decode(), 1, most, 1) for figures in {*re.findall(pattern, text)}}
        for pattern, most in (
            (rb"<divisions>\s*([0-9.]{1,12})", 10**9),
            (rb"<actual-notes>\s*([0-9]{1,3})", 999),
        )
    )
    limits.check(len(divisions), 1000, "kinds of division")
    ticks = lcm(*divisions, 1024 * lcm(3, *tuplets))
    limits.check(ticks.bit_length(), limits.TICK_BITS, "bits in the count of its shortest time")
    return ticks


def _arrange(
    music: Music, parts: list[Part], brackets: list[list[Part]], omissions: Omissions
) -> None:
    joiner, spans = Joiner(music.bars, music.quarter, omissions), {}
    for part in parts:
        strays = take_strays(part)
        voices = voices_of(part, music.bars, omissions)
        for _, voice in voices:
            lift_words(voice)
        for at, voice in enumerate([*(voice for _, voice in voices), *reversed(music.voices)]):
            strays = strays and place_strays(strays, voice, at < len(voices))
        if strays:
            omissions.part, omissions.bar = part, strays[0].bar
            omissions.add("a syllable under a rest", "ABC has words only under notes")
        joiner.join(part, voices)
        first, last = spans[id(part)] = len(music.voices), len(music.voices) + len(voices) - 1
        music.voices += [voice for _, voice in voices]
        limits.check(len(music.voices), limits.VOICES, "voices")
        limits.check(len(music.voices) * len(music.bars), limits.BARS, "bars in all voices")
        if len({source.staff for source, _ in voices}) > 1:
            is_choir = all(voice.name for _, voice in voices)
            music.groups.append(Group(first, last, "bracket" if is_choir else "brace"))
    joiner.finish(music.voices)
    if len(parts) == 1 and not parts[0].shows_name and not any(v.name for v in music.voices[1:]):
        music.voices[0].name = music.voices[0].short_name = ""
    for members in sorted(brackets, key=len, reverse=True):
        own = [spans[id(part)] for part in members if id(part) in spans]
        group = Group(own[0][0], own[-1][1], "bracket") if len(own) > 1 else None
        if group and not any(_clash(group, other) for other in music.groups):
            music.groups.append(group)
    for kind, (help, part_of, bar) in omissions.found.items():
        top = spans[id(part_of)][0] if part_of else None
        music.remarks.append(Remark("not-imported", f"left out: {kind}", help, top, bar))


def _clash(group: Group, other: Group) -> bool:
    """ABC has no bracket inside a bracket."""
    return other.symbol == "bracket" and group.first <= other.last and other.first <= group.last
