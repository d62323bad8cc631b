"""A `Score` as MusicXML 4.0: the music as written, with the pitches that are played."""

from math import gcd
from xml.etree.ElementTree import Element

from abcplay.engraving.elements.credits import write_credits
from abcplay.engraving.elements.measures import PartWriter
from abcplay.engraving.elements.notes import NoteWriter, drum_id
from abcplay.engraving.elements.tree import add, indented
from abcplay.engraving.printed.build import Printed, Staff, print_score
from abcplay.engraving.printed.model import Entry
from abcplay.engraving.printed.staves import Group
from abcplay.errors import AbcplayError
from abcplay.notation.limits import LimitError
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score
from abcplay.score.transposition import Transposition

_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN"'
    ' "http://www.musicxml.org/dtds/partwise.dtd">\n'
)
_UNMOVED = Transposition()
_MOST_DIVISIONS = 10**7  # readers keep the length of a bar in 32 bits
_MOST_STAVES_OF_ONE_PLAYER = 3
_PROGRAMS_OF_A_FAMILY = 8  # in General MIDI, such as the pianos


def musicxml_bytes(score: Score, transposition: Transposition = _UNMOVED) -> bytes:
    return to_bytes(musicxml_tree(score, transposition))


def to_bytes(root: Element) -> bytes:
    return (_PROLOGUE + indented(root)).encode()


def musicxml_tree(score: Score, transposition: Transposition = _UNMOVED) -> Element:
    """The id of a note is `n` and its offset in the source, then `-2` and so on for any more."""
    if not score.voices:
        errors = (str(found) for found in score.diagnostics if found.severity == "error")
        raise AbcplayError(next(errors, "there is no music here"))
    root = Element("score-partwise", version="4.0")
    try:
        printed = print_score(score, transposition)
        write_credits(root, score.piece, printed)
        _parts(root, printed)
    except LimitError as error:
        raise AbcplayError(f"past a limit: {error}") from error
    return root


def _parts(root: Element, printed: Printed) -> None:
    part_list = add(root, "part-list")
    notes = _note_writer(printed)
    players = {g.staves.start: g.staves for g in printed.groups if _is_one_player(g, printed)}
    groups = [group for group in printed.groups if group.staves not in players.values()]
    opened: list[Group] = []
    span = range(0)
    while span.stop < len(printed.staves):
        span = players.get(span.stop, range(span.stop, span.stop + 1))
        for group in (group for group in groups if group.staves.start == span.start):
            opened.append(group)
            start = add(part_list, "part-group", number=len(opened), type="start")
            add(start, "group-symbol", group.symbol)
            add(start, "group-barline", group.joins_bar_lines)
        staves = printed.staves[span.start : span.stop]
        notes.part = f"P{len(root.findall('part')) + 1}"
        _score_part(part_list, notes.part, staves)
        PartWriter(staves, notes, not span.start).write(
            add(root, "part", id=notes.part), printed.bars
        )
        while opened and opened[-1].staves.stop == span.stop:
            add(part_list, "part-group", number=len(opened), type="stop")
            opened.pop()


def _note_writer(printed: Printed) -> NoteWriter:
    """It counts in the fewest parts of a quarter note in which every length is whole."""
    times = {item.end if isinstance(item, Entry) else item.start for item in printed.items()}
    quarter = printed.bars[0].whole // 4
    writer = NoteWriter(quarter, gcd(quarter, *times))
    if writer.divisions > _MOST_DIVISIONS:
        raise LimitError("the note lengths have too many different denominators")
    return writer


def _is_one_player(group: Group, printed: Printed) -> bool:
    """A brace makes one part, as for a piano, unless its staves differ in name, key or sound."""
    staves = [printed.staves[index] for index in group.staves]
    inner = (g for g in printed.groups if g != group and {*g.staves} < {*group.staves})
    return (
        group.symbol == "brace"
        and len(staves) <= _MOST_STAVES_OF_ONE_PLAYER
        and len({name for staff in staves for name in staff.names}) <= 1
        and len({staff.voices[0].program // _PROGRAMS_OF_A_FAMILY for staff in staves}) == 1
        and all(staff.settings == staves[0].settings for staff in staves)
        and not any(inner)
    )


def _score_part(part_list: Element, id: str, staves: list[Staff]) -> None:
    part = add(part_list, "score-part", id=id)
    voices = [voice for staff in staves for voice in staff.voices]
    names = dict.fromkeys(name for staff in staves for name in staff.names)
    name = "\n".join(names) or " ".join(voice.voice.id for voice in voices)
    add(part, "part-name", name, print_object=None if names else False)
    if subnames := dict.fromkeys(voice.voice.subname for voice in voices if voice.voice.subname):
        add(part, "part-abbreviation", "\n".join(subnames))
    heads = (head for voice in voices for entry in voice.entries() for head in entry.heads)
    drums = sorted({head.drum for head in heads if head.drum is not None})
    is_pitched = not all(setting.is_drums for setting in staves[0].settings.values())
    instruments = {f"{id}-I": name} if is_pitched else {}
    instruments |= {drum_id(id, drum): f"Drum {drum}" for drum in drums}
    for instrument, called in instruments.items():
        add(add(part, "score-instrument", id=instrument), "instrument-name", called)
    if is_pitched:
        add(add(part, "midi-instrument", id=f"{id}-I"), "midi-program", voices[0].program + 1)
    for drum in drums:
        midi = add(part, "midi-instrument", id=drum_id(id, drum))
        add(midi, "midi-channel", DRUMS + 1)
        add(midi, "midi-unpitched", drum + 1)
