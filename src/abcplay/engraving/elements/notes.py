"""Notes, chords and rests."""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element, SubElement

from abcplay.engraving.elements.numbers import LineNumbers
from abcplay.engraving.elements.tree import add, child, leaf
from abcplay.engraving.printed.build import Strand
from abcplay.engraving.printed.model import NO_TUPLET, Entry, Head, Line, NoteValue, Pitch
from abcplay.notation.notes import LETTERS, Semitones
from abcplay.score.words.decorations import TREMOLOS

_TYPES = "long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th".split()  # noqa: SIM905
_ACCIDENTALS = {
    -4: "flat-flat", -3: "three-quarters-flat", -2: "flat", -1: "quarter-flat", 0: "natural",
    1: "quarter-sharp", 2: "sharp", 3: "three-quarters-sharp", 4: "double-sharp",
}  # fmt: skip
_DECORATIONS = {
    "staccato": ("articulations", "staccato"),
    "wedge": ("articulations", "staccatissimo"),
    "tenuto": ("articulations", "tenuto"),
    "accent": ("articulations", "accent"),
    "marcato": ("articulations", "strong-accent"),
    "breath": ("articulations", "breath-mark"),
    **dict.fromkeys(("shortphrase", "mediumphrase", "longphrase"), ("articulations", "caesura")),
    "slide": ("articulations", "scoop"),
    "trill": ("ornaments", "trill-mark"),
    "uppermordent": ("ornaments", "inverted-mordent"),
    "lowermordent": ("ornaments", "mordent"),
    **dict.fromkeys(("turn", "turnx", "roll"), ("ornaments", "turn")),
    **dict.fromkeys(("invertedturn", "invertedturnx"), ("ornaments", "inverted-turn")),
    "upbow": ("technical", "up-bow"),
    "downbow": ("technical", "down-bow"),
    "open": ("technical", "open-string"),
    "thumb": ("technical", "thumb-position"),
    "snap": ("technical", "snap-pizzicato"),
    **dict.fromkeys(("+", "plus"), ("technical", "stopped")),
}
_MOST_OCTAVES = 9


def add_value(parent: Element, type_tag: str, dot_tag: str, value: NoteValue) -> None:
    parent.append(leaf(type_tag, _TYPES[value.halvings + 2]))
    if value.dots:
        parent.extend([leaf(dot_tag)] * value.dots)


def accidental_name(alter: Semitones) -> str:
    """The nearest that has a sign, to the quarter tone."""
    quarter_tones = round(2 * alter) or (alter > 0) - (alter < 0)
    return _ACCIDENTALS[min(max(quarter_tones, -4), 4)]


def drum_id(part: str, drum: int) -> str:
    return f"{part}-D{drum}"


class NoteWriter:
    def __init__(self, quarter: int, division: int) -> None:
        self.divisions = quarter // division
        self._division = division  # in ticks
        self._uses: dict[int, int] = {}  # of each place in the source
        self.numbers = LineNumbers()
        # Where the notes go now:
        self.part = ""
        self.staff = self.voice = 1
        self.is_drums = False

    def duration(self, length: int) -> int:
        return length // self._division

    def write(self, measure: Element, entry: Entry, strand: Strand) -> None:
        heads: list[Head | None] = [*entry.heads] or [None]
        for head in heads:
            is_first = head is heads[0]
            place = head.written.start if head else entry.place
            note = SubElement(measure, "note", {} if place is None else {"id": self._id(place)})
            if not entry.visible:
                note.set("print-object", "no")
            if not entry.length:
                add(note, "grace", slash=entry.slashed or None)
            if not is_first:
                add(note, "chord")
            self._sound(note, entry, head)
            self._shape(note, entry, head)
            for level, beam in enumerate(entry.beams if is_first else (), 1):
                note.append(leaf("beam", beam, number=level))
            notations = Element("notations")
            if head and (head.tie_in or head.tie_out):
                _ties(notations, head)
            if head and "arpeggio" in entry.decorations and len(heads) > 1:
                add(notations, "arpeggiate")
            if is_first and (entry.bracket or entry.decorations or entry.lines):
                self._notations(notations, entry)
            if len(notations):
                note.append(notations)
            if is_first and entry.lyrics:
                _lyrics(note, entry, strand)

    def _id(self, place: int) -> str:
        uses = self._uses[place] = self._uses.get(place, 0) + 1
        return f"n{place}" if uses == 1 else f"n{place}-{uses}"

    def _sound(self, note: Element, entry: Entry, head: Head | None) -> None:
        if head is None:
            add(note, "rest", measure=None if entry.value else True)
        else:
            note.append(_pitch(head.pitch, self.is_drums))
        if entry.length:
            note.append(leaf("duration", self.duration(entry.length)))
        if head and head.tie_in == "joined":
            add(note, "tie", type="stop")
        if head and head.tie_out == "joined":
            add(note, "tie", type="start")
        if head and head.drum is not None:
            add(note, "instrument", id=drum_id(self.part, head.drum))

    def _shape(self, note: Element, entry: Entry, head: Head | None) -> None:
        marks = entry.decorations
        note.append(leaf("voice", self.voice))
        if entry.value:
            add_value(note, "type", "dot", entry.value)
        if head and head.has_accidental:
            is_bracketed = "courtesy" in marks or "editorial" in marks
            name = accidental_name(head.pitch.alter)
            add(note, "accidental", name, parentheses=is_bracketed or None)
        if entry.tuplet is not NO_TUPLET:
            modification = add(note, "time-modification")
            add(modification, "actual-notes", entry.tuplet.actual)
            add(modification, "normal-notes", entry.tuplet.normal)
            if entry.unit:
                add_value(modification, "normal-type", "normal-dot", entry.unit)
        if head and (stem := "none" if "stemless" in marks else entry.stem):
            note.append(leaf("stem", stem))
        if head and ("head-x" in marks or "parentheses" in marks):
            shape = "x" if "head-x" in marks else "normal"
            add(note, "notehead", shape, parentheses="parentheses" in marks or None)
        note.append(leaf("staff", self.staff))

    def _notations(self, notations: Element, entry: Entry) -> None:
        for edge in entry.bracket:
            if entry.visible:
                add(notations, "tuplet", type=edge)
            else:
                add(notations, "tuplet", type=edge, bracket=False, show_number="none")
        for name in entry.decorations:
            _decorate(notations, name)
        # A slur may end where the next one starts, but a trill may be all on one note.
        for line in sorted(entry.lines, key=lambda n: (n.edge == "start") == (n.kind != "trill")):
            self._line(notations, line)

    def _line(self, notations: Element, line: Line) -> None:
        if line.kind == "tremolo":
            add(child(notations, "ornaments"), "tremolo", line.number, type=line.edge)
            return
        number = self.numbers.of(line.kind, (self.staff, line.number))
        match number and line.kind:
            case "slur":
                style = "dashed" if line.dotted else None
                attributes = {"number": number, "line_type": style, "placement": line.side}
                add(notations, "slur", type=line.edge, **attributes)
            case "glissando":
                add(notations, "glissando", type=line.edge, number=number, line_type="wavy")
            case "trill":
                ornaments = child(notations, "ornaments")
                if line.edge == "start":
                    child(ornaments, "trill-mark")
                add(ornaments, "wavy-line", type=line.edge, number=number)


@lru_cache(maxsize=512)
def _pitch(pitch: Pitch, is_drums: bool) -> Element:
    prefix = "display-" if is_drums else ""
    element = Element("unpitched" if is_drums else "pitch")
    element.append(leaf(f"{prefix}step", LETTERS[pitch.step % 7]))
    if pitch.alter and not is_drums:
        element.append(leaf("alter", pitch.alter))
    element.append(leaf(f"{prefix}octave", min(max(4 + pitch.step // 7, 0), _MOST_OCTAVES)))
    return element


def _ties(notations: Element, head: Head) -> None:
    if head.tie_in:
        add(notations, "tied", type="stop")
    if head.tie_out:
        kind = "start" if head.tie_out == "joined" else "let-ring"
        add(notations, "tied", type=kind, line_type="dashed" if head.has_dotted_tie else None)


def _decorate(notations: Element, name: str) -> None:
    if name in _DECORATIONS:
        group, tag = _DECORATIONS[name]
        add(child(notations, group), tag, slash=name.endswith("turnx") or None)
        if name == "roll":  # MusicXML has none, so a score editor shows the turn
            add(child(notations, group), "other-ornament", name)
    elif name in TREMOLOS:
        add(child(notations, "ornaments"), "tremolo", TREMOLOS[name], type="single")
    elif name in ("fermata", "invertedfermata"):
        add(notations, "fermata", type="upright" if name == "fermata" else "inverted")
    elif re.fullmatch(r"[0-9]{1,3}|\([0-9]\)", name):
        add(child(notations, "technical"), "fingering", name)


def _lyrics(note: Element, entry: Entry, strand: Strand) -> None:
    side = strand.words_side if strand.words_side == "above" else None
    for verse, text, syllabic, is_held in entry.lyrics:
        lyric = add(note, "lyric", number=verse + 1, placement=side)
        if text:
            add(lyric, "syllabic", syllabic)
            add(lyric, "text", text)
        if is_held or not text:
            add(lyric, "extend", type="start" if text else "stop")
