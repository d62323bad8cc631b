"""Walking through one part's measures, forward and back in time."""

from xml.etree.ElementTree import Element

from abcplay.errors import AbcplayError
from abcplay.importing.musicxml import limits
from abcplay.importing.musicxml.elements import attributes
from abcplay.importing.musicxml.elements.directions import JUMP_SIGNS, Direction, Directions
from abcplay.importing.musicxml.elements.harmony import read_harmony
from abcplay.importing.musicxml.elements.notes import NoteReader, drawn_length, read_tuplet
from abcplay.importing.musicxml.form import read_bar_line
from abcplay.importing.musicxml.parts import (
    Form,
    Habits,
    Measure,
    Omissions,
    Part,
    PlacedMark,
    PlacedNote,
)
from abcplay.importing.musicxml.values import number, whole, words
from abcplay.notation.fields.meter import Meter
from abcplay.notation.transcribing.model import (
    Grace,
    KeySignature,
    Mark,
    Metronome,
    Note,
    Program,
    Staff,
    Text,
)
from abcplay.notation.transcribing.text import one_line

_ONLY_LAYOUT = ("print", "bookmark", "link", "grouping", "listening")
_MOST_STAVES = 16
_MOST_GRACES = 100


class PartReader:
    def __init__(self, part: Part, habits: Habits, omissions: Omissions) -> None:
        self.part, self._quarter, self._has_beams = part, habits.quarter, habits.has_beams
        self._omissions = omissions
        self.notes = NoteReader(part, omissions)
        self._directions = Directions(omissions, habits.is_from_abcplay)
        self._division = habits.quarter  # in ticks
        self._staves = {1: Staff()}
        self._transpose = 0  # for staves that are yet to come
        self._next_meter: Meter | None = None
        self._next_form = Form()
        self._program = next((each.program for each in part.instruments.values()), None)
        self._programs: dict[str, int] = {}  # of the voices whose notes name an instrument
        self._measure = Measure("")
        # Exporters round the durations of tuplets, so their count and the true time drift apart.
        self._counted = self._time = 0
        self._true_times: dict[int, int] = {}
        self._latest: PlacedNote | None = None
        self._graces: dict[str, list[tuple[Grace, Element]]] = {}  # by voice

    def read(self, label: str, element: Element) -> None:
        part = self.part
        self._omissions.part, self._omissions.bar = part, len(part.measures)
        self._measure = measure = Measure(label, self._next_meter, form=self._next_form)
        self._next_meter, self._next_form, self._latest = None, Form(), None
        self._counted = self._time = 0
        self._true_times = {0: 0}
        part.measures.append(measure)
        if len(part.measures) == 1 and self._program is not None:
            self._mark(Program(self._program), 0)
        try:
            for child in element:
                self._element(child)
        except AbcplayError as error:
            if str(error).startswith("past a limit"):
                raise
            place = f"{part.name}, bar {label[:10] or len(part.measures)}".lstrip(", ")
            raise AbcplayError(one_line(f"{place}: {error}; export the score again")) from error
        self._give_graces_to_last_notes()
        longest = max(measure.length, measure.padded) // self._quarter
        limits.check(longest, limits.QUARTERS_IN_BAR, "quarter notes in one bar")

    def _element(self, element: Element) -> None:
        tag = element.tag
        if tag == "note":
            self._note(element)
        elif tag in ("backup", "forward"):
            length = self._ticks(element.findtext("duration"))
            self._move(length if tag == "forward" else -length)
        elif tag in ("direction", "sound"):
            self._direction(element)
        elif tag == "attributes":
            self._attributes(element)
        elif tag == "harmony":
            if symbol := read_harmony(element, self._omissions):
                self._mark(symbol, _staff_of(element), self._time + self._offset(element))
        elif tag == "barline":
            self._bar_line(element)
        elif tag not in _ONLY_LAYOUT:
            self._omissions.add_sign(tag)

    def _ticks(self, duration: str | None) -> int:
        if duration and len(duration) < 9 and duration.isdecimal():  # as nearly all are
            return int(duration) * self._division
        count = max(number(duration), 0)
        return int(count) * self._division + round(count % 1 * self._division)

    def _offset(self, element: Element) -> int:
        return round(number(element.findtext("offset"))) * self._division

    def _move(self, length: int) -> None:
        self._counted = counted = max(self._counted + length, 0)
        if counted not in self._true_times:
            errors = (n * self._division for n in (-1, 1, -2, 2, -3, 3, -4, 4))
            nearby = (counted + error for error in errors if abs(error) * 48 < self._quarter)
            known = (self._true_times[near] for near in nearby if near in self._true_times)
            self._true_times[counted] = next(known, self._on_grid(counted))
        self._time = self._true_times[counted]
        self._measure.padded = max(self._measure.padded, self._time)

    def _on_grid(self, time: int) -> int:
        """A time that was rounded to a division, as the 48th of a quarter that it stood for."""
        grid = self._quarter // 48
        near = (time + grid // 2) // grid * grid
        is_rounded = abs(near - time) < min(2 * self._division, grid // 3)
        return near if is_rounded and time % (self._quarter // 64) else time

    def _mark(
        self, value: Direction | KeySignature | Staff, staff: int, time: int | None = None
    ) -> None:
        is_for_score = isinstance(value, Metronome) or (
            isinstance(value, Text)
            and (
                value.kind == "section"
                or (value.kind == "decoration" and value.text.startswith(JUMP_SIGNS))
            )
        )
        mark = Mark(self._time if time is None else max(time, 0), value)
        self._measure.marks.append(PlacedMark(mark, staff, "", is_for_score))

    def _direction(self, element: Element) -> None:
        marks, staff = self._measure.marks, _staff_of(element)
        for value in self._directions.read(element):
            # An offset mostly just nudges the print, but it is all that gives a hairpin its length.
            is_moved = isinstance(value, Text) and value.text[0] in "<>"
            time = self._time + (self._offset(element) if is_moved else 0)
            self._mark(value, 0 if isinstance(value, Program) else staff, time)
            if isinstance(value, Text):
                marks[-1] = marks[-1]._replace(voice=words(element.find("voice")))

    def _bar_line(self, element: Element) -> None:
        measures, side = self.part.measures, element.get("location", "right")
        if side == "middle" and self._time > 0:
            self._omissions.add("a bar line inside a bar", "any repeat sign on it is not followed")
        elif side in ("left", "middle"):
            before = measures[-2].form if len(measures) > 1 else Form()
            read_bar_line(element, before, self._measure.form, self._measure.form)
        else:
            read_bar_line(element, self._measure.form, self._next_form, self._measure.form)
        for name in ("segno", "coda", "fermata"):
            if element.find(name) is not None:
                time = self._time if side != "right" else max(self._time, self._measure.length)
                self._mark(Text("decoration", name), 1, time)

    def _attributes(self, element: Element) -> None:
        for child in element:
            staff = whole(child.get("number"), 1, _MOST_STAVES)
            if child.tag == "divisions":
                self._division = max(self._quarter // whole(child.text, 1, 10**9, 1), 1)
            elif child.tag == "key":
                self._mark(attributes.read_key(child), staff)
            elif child.tag == "time" and self._time and self._measure.notes:
                self._next_meter = attributes.read_time(child, self._omissions)
            elif child.tag == "time":
                self._measure.meter = attributes.read_time(child, self._omissions)
            elif child.tag == "clef":
                before = self._staves.get(staff or 1, Staff(transpose=self._transpose))
                self._set_staff(staff or 1, before._replace(clef=attributes.read_clef(child)))
                if words(child.find("sign")) == "TAB":
                    self.part.tablature.add(staff or 1)
            elif child.tag == "transpose":
                semitones = attributes.read_transposition(child, self._omissions)
                self._transpose = self._transpose if staff else semitones
                for each in [staff] if staff else [*self._staves]:
                    before = self._staves.get(each, Staff())
                    self._set_staff(each, before._replace(transpose=semitones))
            elif child.tag == "directive" and words(child):
                self._mark(Text("above", words(child)), 1)
            elif child.findtext("staff-lines", "5") != "5" and not self.part.tablature:
                self._omissions.add("a staff's number of lines", "it is drawn with five")
            elif child.tag == "measure-style" and any(e.tag != "multiple-rest" for e in child):
                self._omissions.add("a slash or a bar-repeat sign", "the file's notes are written")

    def _set_staff(self, staff: int, value: Staff) -> None:
        self._staves[staff] = value
        self._mark(value, staff)

    def _note(self, element: Element) -> None:
        children = {child.tag: child for child in element}
        latest = self._latest if "chord" in children else None
        voice = (children["voice"].text or "").strip() if "voice" in children else ""
        voice = voice or (latest.voice if latest else "1")
        if "grace" in children:
            self._grace(element, children, voice)
            return
        head = self.notes.head(element, children)
        counted = self._ticks(element.findtext("duration"))
        note = Note(latest.note.start if latest else self._time, counted, (head,) if head else ())
        drawn = self._set_length(note, element, children)
        if latest and drawn == latest.note.length:  # Sibelius forgets the dots in their durations
            note.length = drawn
        if not note.length:
            self._omissions.add("a note with no length", "it is not played")
            return
        note.hidden = element.get("print-object") == "no" or "cue" in children
        if latest and not head:
            return
        if latest and latest.note.length == note.length:
            latest.note.hidden &= note.hidden
            latest.note.heads += note.heads
            note, voice = latest.note, latest.voice
        else:
            placed = PlacedNote(note, _staff_of(element), f"{voice}+" if latest else voice)
            self._add(placed, element, children, None if latest else counted or note.length)
        self._finish(element, children, note, voice)

    def _set_length(self, note: Note, element: Element, children: dict[str, Element]) -> int:
        """The duration decides, except by what it was rounded. Return the length as drawn."""
        if "time-modification" in children:
            note.tuplet = read_tuplet(children["time-modification"])
        dots = len(element.findall("dot")) if "dot" in children else 0
        drawn = drawn_length(element.findtext("type"), dots, note.tuplet, self._quarter)
        if drawn != note.length:
            error = abs(drawn - note.length)
            is_rounded = error < self._division or (
                error * 48 < self._quarter and error * 8 < drawn
            )
            if drawn and (is_rounded or not note.length):
                note.length = drawn
            elif note.length:
                note.length = self._on_grid(note.start + note.length) - note.start
                note.length, note.tuplet = max(note.length, 0), None
        if note.tuplet and note.tuplet.notes in (note.tuplet.time, 2 * note.tuplet.time):
            note.tuplet = None  # as of a tremolo between two notes
        return drawn

    def _add(
        self,
        placed: PlacedNote,
        element: Element,
        children: dict[str, Element],
        counted: int | None,
    ) -> None:
        """`counted` is `None` for a chord's note that has a length of its own."""
        measure, note = self._measure, placed.note
        measure.notes.append(placed)
        if self._has_beams:
            beam = element.findtext("beam") if "beam" in children else None
            note.beamed = beam in ("continue", "end")
        rest = children.get("rest")
        if rest is not None and not note.start and _stands_for_bar(rest, children):
            measure.padded = max(measure.padded, note.end)
        else:
            measure.length = max(measure.length, note.end)
        if counted is not None:
            self._latest = placed
            self._counted += counted
            self._time = self._true_times[self._counted] = note.end
            self._true_times.setdefault(note.end, note.end)

    def _finish(
        self, element: Element, children: dict[str, Element], note: Note, voice: str
    ) -> None:
        if self._graces and note.heads and (graces := self._graces.pop(voice, None)):
            note.graces = tuple(grace for grace, _ in graces)
            self.notes.take_grace_slurs(note, voice)
            for _, grace in graces:
                self.notes.sing(grace, note)
        elif self._graces and not note.heads:
            self._give_graces_to_last_notes()
        if "lyric" in children:
            self.notes.sing(element, note)
        if "notations" in children:
            for text in self.notes.decorate(element, note, voice):
                mark = PlacedMark(Mark(note.start, text), _staff_of(element), voice)
                self._measure.marks.append(mark)
        if "instrument" in children and note.heads and note.heads[0].drum is None:
            instrument = self.part.instruments.get(children["instrument"].get("id", ""))
            program = instrument.program if instrument else None
            if program is not None and program != self._programs.get(voice, self._program):
                self._programs[voice] = program
                self._measure.marks.append(PlacedMark(Mark(note.start, Program(program)), 0, voice))

    def _grace(self, element: Element, children: dict[str, Element], voice: str) -> None:
        graces = self._graces.setdefault(voice, [])
        if not (grace := self.notes.grace(element, children, voice)):
            return
        if "chord" in children and graces:
            self._omissions.add("a chord of grace notes", "its top note is kept")
            graces[-1] = (
                max(graces[-1][0], grace, key=lambda each: each.heads[0].step),
                graces[-1][1],
            )
        else:
            graces.append((grace, element))
            limits.check(len(graces), _MOST_GRACES, "grace notes before one note")

    def _give_graces_to_last_notes(self) -> None:
        """Those that no note follows in their bar. With none before them either, they wait on."""
        for voice in [voice for voice, graces in self._graces.items() if graces]:
            own = (each.note for each in reversed(self._measure.notes) if each.voice == voice)
            last = next((note for note in own if note.heads), None)
            if last and not last.graces_after:
                last.graces_after = tuple(grace for grace, _ in self._graces.pop(voice))


def _stands_for_bar(rest: Element, children: dict[str, Element]) -> bool:
    return rest.get("measure") == "yes" or words(children.get("type")) in ("", "whole")


def _staff_of(element: Element) -> int:
    text = element.findtext("staff")
    return 1 if text in (None, "1") else whole(text, 1, _MOST_STAVES, 1)
