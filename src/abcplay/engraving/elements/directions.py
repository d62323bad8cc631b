"""What stands over and under the staff: words, dynamics, tempos, jumps and chord symbols."""

from functools import lru_cache
from typing import assert_never
from xml.etree.ElementTree import Element

from abcplay.engraving.elements.notes import NoteWriter, add_value
from abcplay.engraving.elements.tree import add, leaf
from abcplay.engraving.printed.model import (
    ChordNote,
    ChordSymbol,
    Direction,
    Dynamic,
    Hairpin,
    Heading,
    Jump,
    Ottava,
    Pedal,
    Words,
)
from abcplay.engraving.printed.rhythm import value_of
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.notes import LETTERS

# The semitones above the root of each kind of chord.
_KINDS = {
    "major": {4, 7}, "minor": {3, 7}, "augmented": {4, 8}, "diminished": {3, 6},
    "dominant": {4, 7, 10}, "major-seventh": {4, 7, 11}, "minor-seventh": {3, 7, 10},
    "diminished-seventh": {3, 6, 9}, "augmented-seventh": {4, 8, 10},
    "half-diminished": {3, 6, 10}, "major-minor": {3, 7, 11},
    "major-sixth": {4, 7, 9}, "minor-sixth": {3, 7, 9},
    "dominant-ninth": {4, 7, 10, 14}, "major-ninth": {4, 7, 11, 14}, "minor-ninth": {3, 7, 10, 14},
    "dominant-11th": {4, 7, 10, 14, 17}, "major-11th": {4, 7, 11, 14, 17},
    "minor-11th": {3, 7, 10, 14, 17}, "dominant-13th": {4, 7, 10, 14, 17, 21},
    "major-13th": {4, 7, 11, 14, 17, 21}, "minor-13th": {3, 7, 10, 14, 17, 21},
    "suspended-second": {2, 7}, "suspended-fourth": {5, 7}, "power": {7},
}  # fmt: skip
# Each as a degree and its alteration. MusicXML counts the seventh as minor.
_DEGREES = {
    2: (2, 0), 3: (3, -1), 4: (3, 0), 5: (4, 0), 6: (5, -1), 7: (5, 0), 8: (5, 1), 9: (6, 0),
    10: (7, 0), 11: (7, 1), 13: (9, -1), 14: (9, 0), 15: (9, 1), 17: (11, 0), 18: (11, 1),
    20: (13, -1), 21: (13, 0),
}  # fmt: skip
_JUMP_SOUNDS = {
    "segno": {"segno": "segno"}, "coda": {"coda": "coda"}, "to coda": {"tocoda": "coda"},
    "fine": {"fine": "yes"}, "D.C.": {"dacapo": "yes"}, "D.S.": {"dalsegno": "segno"},
}  # fmt: skip


def write_direction(measure: Element, item: Direction, time: int, notes: NoteWriter) -> None:
    """`time` is where the notes before it end, which is later for one in mid-note."""
    marking = item.marking
    if isinstance(marking, ChordSymbol):
        _place(_harmony(measure, marking), item.start - time, notes)
        return
    if isinstance(marking, Tempo) and not marking.rate and not marking.words:
        return
    direction = add(measure, "direction", placement=item.side)
    sound: dict[str, str] | dict[str, float] = {}
    match marking:
        case Words():
            _words(direction, marking, item.trailing)
        case Dynamic():
            add(_kind(direction, "dynamics"), marking.name)
        case Hairpin():
            number = notes.numbers.of("wedge", notes.voice)
            _kind(direction, "wedge", type=marking.kind, number=number)
        case Pedal():
            _kind(direction, "pedal", type=marking.edge, line=False)
        case Ottava(octaves, edge):
            way = "stop" if edge == "stop" else "down" if octaves > 0 else "up"
            _kind(direction, "octave-shift", type=way, size=7 * abs(octaves) + 1)
        case Jump(kind, words):
            if words:
                _words(direction, Words(words, "italic"), item.trailing)
            else:
                _kind(direction, "segno" if kind == "segno" else "coda")
            sound = _JUMP_SOUNDS[kind]
        case Tempo():
            sound = _tempo(direction, marking)
        case _:
            assert_never(marking)
    _place(direction, item.start - time, notes)
    if sound:
        add(direction, "sound", **sound)


def _place(element: Element, offset: int, notes: NoteWriter) -> None:
    if offset:
        add(element, "offset", notes.duration(offset))
    element.append(leaf("staff", notes.staff))


def write_heading(measure: Element, heading: Heading) -> None:
    direction = add(measure, "direction", placement="above")
    weight = "bold" if heading.style == "title" else None
    justify = "left" if heading.style == "text" else "center"
    _kind(direction, "words", heading.text, enclosure="none", font_weight=weight, justify=justify)
    add(direction, "staff", 1)


def write_label(measure: Element, label: str) -> None:
    """Old files use `P:` for any remark, which is too long for a box."""
    direction = add(measure, "direction", placement="above")
    if len(label) <= 8:
        _kind(direction, "rehearsal", label)
    else:
        _words(direction, Words(label, "bold"), False)
    add(direction, "staff", 1)


def write_length_of_rest(measure: Element, bars: int) -> None:
    """For one measure that stands for them all."""
    direction = add(measure, "direction", placement="above")
    _kind(direction, "words", f"{bars} bars", id=f"rest-{measure.get('number')}")
    add(direction, "staff", 1)


def _kind(direction: Element, tag: str, text: str | None = None, **attributes: object) -> Element:
    return add(add(direction, "direction-type"), tag, text, **attributes)


def _words(direction: Element, words: Words, ends_here: bool) -> None:
    _kind(
        direction,
        "words",
        words.text,
        font_family="sans-serif" if words.style == "chord" else None,
        font_style="italic" if words.style == "italic" else "normal",
        font_weight="bold" if words.style == "bold" else None,
        halign="right" if ends_here else None,
    )


def _tempo(direction: Element, tempo: Tempo) -> dict[str, float]:
    if tempo.words:
        _words(direction, Words(tempo.words, "bold"), False)
    if not tempo.rate or not tempo.beat:
        return {}
    quarters = tempo.rate * 4 * float(tempo.beat)
    value, rate = value_of(*tempo.beat.as_integer_ratio()), tempo.rate
    if value is None:
        value, rate = value_of(1, 4), quarters
    assert value, "a quarter note has a sign"
    metronome = _kind(direction, "metronome")
    add_value(metronome, "beat-unit", "beat-unit-dot", value)
    add(metronome, "per-minute", rate)
    return {"tempo": quarters}


def _harmony(measure: Element, chord: ChordSymbol) -> Element:
    """Its text is as written. Its kind and degrees say which notes abcplay plays for it."""
    harmony = add(measure, "harmony", font_style="italic" if chord.is_suggested else None)
    if chord.root is None:
        add(add(harmony, "root"), "root-step", "C", text="")
        add(harmony, "kind", "none", text=chord.suffix)
    else:
        kind, added, left_out = _nearest_kind(chord.intervals)
        _pitch(harmony, "root", chord.root)
        harmony.append(leaf("kind", kind, text=chord.suffix))
        if chord.bass:
            _pitch(harmony, "bass", chord.bass)
        for interval in [*left_out, *added]:
            number, alter = _DEGREES[interval]
            degree = add(harmony, "degree", print_object=False)
            add(degree, "degree-value", number)
            add(degree, "degree-alter", alter if interval in added else 0)
            add(degree, "degree-type", "add" if interval in added else "subtract")
    return harmony


def _pitch(harmony: Element, tag: str, note: ChordNote) -> None:
    element, (step, alter) = add(harmony, tag), note.pitch
    element.append(leaf(f"{tag}-step", LETTERS[step % 7], text=note.name))
    if alter:
        add(element, f"{tag}-alter", alter, print_object=False if note.name else None)


@lru_cache(maxsize=256)
def _nearest_kind(intervals: tuple[int, ...]) -> tuple[str, list[int], list[int]]:
    notes = {*intervals} & _DEGREES.keys()
    kind = min(_KINDS, key=lambda kind: len(_KINDS[kind] ^ notes))
    return kind, sorted(notes - _KINDS[kind]), sorted(_KINDS[kind] - notes)
