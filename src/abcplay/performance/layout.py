"""Laying a voice out in ticks and pitches, in written order."""

from collections.abc import Iterable
from typing import assert_never

from abcplay.notation import limits
from abcplay.notation.ast import (
    Bar,
    Change,
    Chord,
    Element,
    Graces,
    Header,
    Mark,
    Note,
    Rest,
    Syllable,
    Tuplet,
    Voice,
)
from abcplay.notation.fields.directives import Directive
from abcplay.notation.fields.keys import Clef, Key
from abcplay.notation.fields.meter import Meter
from abcplay.notation.notes import Semitones
from abcplay.notation.source.escapes import unescape
from abcplay.performance.expression import dynamics
from abcplay.performance.form.signs import read_sign
from abcplay.performance.measures import (
    BrokenPair,
    Embellishment,
    Fermata,
    Measure,
    Sign,
    TimedNote,
)
from abcplay.performance.options import ACCIDENTAL_REACHES
from abcplay.performance.pitches import Pitches

_TIMED = (Note, Chord, Rest, Tuplet)
_FERMATAS = ("fermata", "invertedfermata")


def lay_out(voice: Voice, header: Header, ticks_per_quarter: int, reach: str) -> list[Measure]:
    layout = _Layout(header, ticks_per_quarter, reach)
    for bar in voice.bars:
        layout.bar(bar)
    layout.dynamics.finish()
    return layout.measures


class _Layout:
    def __init__(self, header: Header, ticks_per_quarter: int, reach: str) -> None:
        self.measures: list[Measure] = []
        self.dynamics = dynamics.Dynamics()
        self._whole = 4 * ticks_per_quarter
        self._meter = header.meter
        self._pitches = Pitches(header.key, reach)
        self._written = 0
        self._offset = 0
        self._before_endings: dict[int, Semitones] = {}  # the accidentals
        self._slurs = 0
        self._trilling = False
        # Graces and marks that wait for their note:
        self._waiting: list[Mark | Graces] = []
        # The latest note, chord or rest:
        self._latest: tuple[TimedNote, ...] = ()
        self._latest_length = 0

    def bar(self, bar: Bar) -> None:
        self._measure = measure = Measure(bar, self._written, self._meter, self._pitches.key)
        self._in_overlay = False
        inherited = self._pitches.accidentals
        if bar.ending and 1 in bar.ending.passes:
            self._before_endings = inherited
        elif bar.ending:  # endings that start in mid-bar all go on from the same notes
            inherited = self._before_endings
        for layer in bar.layers:
            self._offset = 0
            self._pitches.accidentals = dict(inherited) if inherited else {}
            self._elements(layer, self._whole, 1)
            if self._waiting:
                self._marks_without_note()
            measure.length = max(measure.length, self._offset)
            self._in_overlay = True
        if len(bar.layers) > 1:
            measure.notes.sort(key=lambda note: note.offset)
        if bar.closing:
            self._pitches.accidentals = {}
        measure.full = self._whole * sum(measure.meter.groups) // measure.meter.denominator
        for element in bar.layers[0]:
            if type(element) in _TIMED:
                measure.start, measure.end = element.start, (bar.closing or bar.layers[0][-1]).end
                break
        if self.measures and self.measures[-1].has_ties and not bar.ending:
            _carry_tied_pitches(self.measures[-1], measure)
        self.measures.append(measure)
        self._written += measure.length

    def _elements(self, elements: Iterable[Element], whole: int, divisor: int) -> None:
        """A whole note lasts `whole / divisor` ticks here."""
        for element in elements:
            if type(element) is Note:
                note = self._note(element, whole, divisor)
                self._advance((note,), note.length)
            elif type(element) is Mark:
                self._mark(element)
            elif type(element) is Chord:
                notes = tuple(self._note(note, whole, divisor) for note in element.notes)
                self._advance(notes, notes[0].length)
            elif type(element) is Rest:
                above, below = element.length.as_integer_ratio()
                self._advance((), above * whole // (below * divisor))
            elif type(element) is Tuplet:
                above, below = element.ratio.as_integer_ratio()
                self._elements(element.elements, whole * above, divisor * below)
                if element.unfinished:
                    self._measure.splits_tuplet = element.start, element.end
            elif type(element) is Graces:
                self._waiting.append(element)
            elif type(element) is Syllable:
                self._measure.events.append((self._offset, element))
            elif type(element) is Change:
                self._change(element)

    def _note(self, written: Note, whole: int, divisor: int) -> TimedNote:
        above, below = written.length.as_integer_ratio()
        length = above * whole // (below * divisor)
        pitch = self._pitches.read(written)
        note = TimedNote(written, self._offset, length, pitch, self.dynamics.level, self._slurs > 0)
        if self.dynamics.direction:
            self.dynamics.include(note, self._written + self._offset)
        if written.tied:
            self._measure.has_ties = True
        self._measure.notes.append(note)
        return note

    def _advance(self, notes: tuple[TimedNote, ...], length: int) -> None:
        if self._waiting or self._trilling:
            self._embellish(notes, length)
        self._latest, self._latest_length = notes, length
        self._offset += length

    def _mark(self, mark: Mark) -> None:
        match mark.kind:
            case "text":
                self._text(mark)
            case "slur":
                self._slurs = max(self._slurs + (1 if "(" in mark.text else -1), 0)
                for note in self._latest if ")" in mark.text else ():
                    note.slurred = self._slurs > 0
            case "decoration":
                self._decoration(mark)
            case "broken":
                self._waiting.append(mark)
            case "line_end":
                self._signs_without_note()
            case "spacer":
                self._marks_without_note()
            case "another_tune":
                self._measure.starts_tune = True
            case _:
                assert_never(mark.kind)

    def _text(self, mark: Mark) -> None:
        if read_sign(mark.text):
            self._waiting.append(mark)
        else:
            text = unescape(mark.text) if "\\" in mark.text or "&" in mark.text else mark.text
            self._measure.chords.append((self._offset, text, self._pitches.transpose))

    def _decoration(self, mark: Mark) -> None:
        if mark.text in dynamics.MARKS:
            self.dynamics.mark(mark.text, self._written + self._offset)
        elif mark.text in ("trill(", "trill)"):
            self._trilling = mark.text == "trill("
        else:
            self._waiting.append(mark)

    def _embellish(self, notes: tuple[TimedNote, ...], length: int) -> None:
        names = {"trill"} if self._trilling else set()
        graces: list[Note] = []
        slashed = False
        for item in self._waiting:
            if isinstance(item, Graces):
                graces += item.notes
                slashed = item.slashed
            elif item.kind == "broken":
                if len(item.text) == 1 and self._offset:
                    self._place(BrokenPair(self._latest_length, length))
            elif sign := read_sign(item.text):
                self._place(Sign(*sign, item, length))
            elif item.text in _FERMATAS:
                self._place(Fermata(length))
            else:
                names.add(item.text)
        self._waiting = []
        if not names and not graces:
            return
        limits.check(len(graces), limits.GRACES, "grace notes before one note")
        at = self._pitches.at
        shape = tuple((at(g.step, g.accidental), float(g.length)) for g in graces)
        for rank, note in enumerate(sorted(notes, key=lambda note: note.pitch)):
            above, below = at(note.written.step + 1), at(note.written.step - 1)
            note.embellishment = Embellishment(
                frozenset(names), shape, slashed, above, below, rank, rank == len(notes) - 1
            )

    def _marks_without_note(self) -> None:
        """Place the marks on a bar line or spacer. Grace notes wait on for a note."""
        self._signs_without_note()
        for mark in self._waiting:
            if isinstance(mark, Graces):
                continue
            if mark.text in _FERMATAS and self._offset:
                held = Fermata(self._latest_length)
                self._measure.events.append((self._offset - held.length, held))
            elif mark.text == "breath":
                for note in self._latest:
                    old = note.embellishment or Embellishment(frozenset())
                    note.embellishment = old._replace(marks=old.marks | {"breath"})
        self._waiting = [item for item in self._waiting[-8:] if isinstance(item, Graces)]

    def _signs_without_note(self) -> None:
        waiting, self._waiting = self._waiting, []
        for item in waiting:
            if isinstance(item, Mark) and (sign := read_sign(item.text)):
                self._place(Sign(*sign, item, 0))
            else:
                self._waiting.append(item)

    def _place(self, event: Fermata | Sign | BrokenPair | Change) -> None:
        self._measure.events.append((self._offset, event))

    def _change(self, change: Change) -> None:
        value = change.value
        if isinstance(value, Key):
            self._pitches.set_key(value)
            if not self._offset:
                self._measure.key = value
        elif isinstance(value, Clef):
            self._pitches.set_clef(value)
        elif isinstance(value, Meter):
            self._meter = value
            if not self._offset:
                self._measure.meter = value
        elif isinstance(value, Directive):
            self._directive(change, value)
        else:
            self._place(change)

    def _directive(self, change: Change, directive: Directive) -> None:
        words = directive.text.split()
        if directive.name != "MIDI":
            if directive.text in ACCIDENTAL_REACHES:
                self._pitches.reach = directive.text
        elif words == ["nobarlines"]:
            self._pitches.reach = "not"
        elif words == ["barlines"]:
            self._pitches.reach = "pitch"
        elif not self._in_overlay:
            self._place(change)
            # `%%MIDI beat` is a dynamic mark too: its middle velocity is the new level.
            if words[:1] == ["beat"] and len(words) > 3 and words[2].isdecimal():
                self.dynamics.level = min(int(words[2][:4]), 127)


def _carry_tied_pitches(before: Measure, measure: Measure) -> None:
    """A tied accidental crosses the bar line, even where playing starts at the second note."""
    if before.closing and before.closing.closes:
        return
    tied = {
        note.written.step: note.pitch
        for note in before.notes
        if note.written.tied and note.offset + note.length == before.length
    }
    for note in measure.notes:
        if not note.offset and note.written.accidental is None:
            note.pitch = tied.get(note.written.step, note.pitch)
