"""Laying a voice out in ticks and pitches, in written order."""

from collections.abc import Iterable
from copy import copy
from fractions import Fraction
from typing import assert_never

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
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.clefs import Clef
from abcplay.notation.fields.directives import Directive
from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.meter import Meter
from abcplay.notation.notes import Semitones
from abcplay.score.marks import LaidOut, MarkReader
from abcplay.score.measures import Measure, TimedNote
from abcplay.score.pitches import ACCIDENTAL_REACHES, Pitches, report_other_octaves
from abcplay.score.words.quotes import Quotes

_TIMED = (Note, Chord, Rest, Tuplet)


def lay_out(
    voice: Voice, header: Header, quarter: int, reach: str, quotes: Quotes, log: Log
) -> LaidOut:
    layout = _Layout(header, quarter, reach, quotes, log)
    for bar in voice.bars:
        layout.bar(bar)
    layout.give_graces_to_latest()
    layout.dynamics.finish()
    for slur in layout.found.open_slurs:
        help = "the notes after it are played legato; close it with )"
        log.add("unclosed-slur", slur, "this slur is never closed", help)
    return layout.found


class _Layout(MarkReader):
    """Past thirty attributes in all, CPython finds each of them more slowly."""

    def __init__(self, header: Header, quarter: int, reach: str, quotes: Quotes, log: Log) -> None:
        super().__init__(Pitches(header.key, reach), quotes, log)
        self._whole = 4 * quarter
        self._meter = header.meter
        self._written = self._bar_start = 0
        self._before_endings: dict[int, Semitones] = {}  # the accidentals
        self._slurs = 0
        self._is_percussion = self._in_overlay = False
        # Keys and clefs in mid-bar reach an overlay at the same moment, and no sooner.
        self._mid_bar: list[tuple[int, Key | Clef]] = []
        self._before_mid_bar = self.pitches
        self._due: list[tuple[int, Key | Clef]] = []

    def bar(self, bar: Bar) -> None:
        pitches, measures = self.pitches, self.found.measures
        self.measure = measure = Measure(
            bar, self._written, self._meter, pitches.key, pitches.transpose
        )
        inherited = pitches.accidentals
        if bar.ending and 1 in bar.ending.passes:
            self._before_endings = inherited
        elif bar.ending:  # endings that start in mid-bar all go on from the same notes
            inherited = self._before_endings
        if inherited or bar.ending or len(bar.layers) > 1:  # then `inherited` is needed again
            pitches.accidentals = dict(inherited)
        measure.length = self._layer(bar.layers[0])
        if len(bar.layers) > 1:
            self._overlays(bar, inherited)
        if self._mid_bar:
            self._mid_bar = []
        _, groups, denominator = measure.meter
        measure.full = self._whole * sum(groups) // denominator
        for element in bar.layers[0]:
            if type(element) in _TIMED:
                measure.start, measure.end = element.start, (bar.closing or bar.layers[0][-1]).end
                break
        if measures and measures[-1].has_ties and not bar.ending:
            _carry_tied_pitches(measures[-1], measure)
        measures.append(measure)
        self._written += measure.length
        if line := bar.closing:
            if line.closes and self.is_waiting:
                self.give_graces_to_latest()
            if self._written - self._bar_start >= measure.full or not line.dotted:
                self._bar_start = self._written
                self.pitches.end_bar()

    def _layer(self, elements: tuple[Element, ...]) -> int:
        self.offset, first = 0, len(self.measure.notes)
        self._elements(elements, self._whole, 1)
        if self.pitches.accidentals and self.pitches.is_reach_doubtful:
            report_other_octaves(self.measure.notes[first:], self.pitches.key, self.log)
        if self.is_waiting:
            self.without_note()
        return self.offset

    def _overlays(self, bar: Bar, accidentals: dict[int, Semitones]) -> None:
        measure, lengths = self.measure, [self.measure.length]
        self._in_overlay = True
        for layer in bar.layers[1:]:
            if self._mid_bar:
                self.pitches, self._due = copy(self._before_mid_bar), list(self._mid_bar)
            self.pitches.end_bar()
            self.pitches.accidentals = dict(accidentals)
            lengths.append(self._layer(layer))
            while self._due:
                self._set_pitches(self._due.pop(0)[1])
        self._in_overlay = False
        measure.length = max(lengths)
        measure.notes.sort(key=lambda note: note.offset)
        for layer, length in zip(bar.layers, lengths, strict=True):
            is_partial = layer and type(last := layer[-1]) is Mark and last.kind == "overlay_end"
            if 0 < length < measure.length and not is_partial:
                share = Fraction(length, measure.length)
                message = f"this voice fills only {share} of the bar that it shares with an overlay"
                help = "played from the start of the bar; x is a rest that is not printed"
                self.log.add_at("short-overlay", layer[0].start, layer[-1].end, message, help)

    def _elements(self, elements: Iterable[Element], whole: int, divisor: int) -> None:
        """A whole note lasts `whole / divisor` ticks here."""
        value, length = None, 0  # equal lengths are mostly one object, so they are worked out once
        for element in elements:
            while self._due and self._due[0][0] <= self.offset:
                self._set_pitches(self._due.pop(0)[1])
            if type(element) is Note or type(element) is Rest:
                if element.length is not value:
                    value = element.length
                    above, below = value.as_integer_ratio()
                    length = above * whole // (below * divisor)
                notes = (self._note(element, length),) if type(element) is Note else ()
                if self.is_waiting:
                    self.give_to(notes, length)
                self.latest, self.latest_length = notes, length
                self.offset += length
            elif type(element) is Mark:
                self._mark(element)
            elif type(element) is Chord:
                self._chord(element, whole, divisor)
            elif type(element) is Tuplet:
                above, below = element.ratio.as_integer_ratio()
                self._elements(element.elements, whole * above, divisor * below)
                if element.unfinished:
                    self.measure.splits_tuplet = element.start, element.end
            elif type(element) is Graces:
                self.graces(element)
                for slur in element.slurs:
                    self._pair_slur(slur)
            elif type(element) is Syllable:
                self.place(element)
            elif type(element) is Change:
                self._change(element)

    def _note(self, written: Note, length: int) -> TimedNote:
        pitches, dynamics = self.pitches, self.dynamics
        pitch = pitches.in_key.get(written.step)
        if pitch is None or written.accidental is not None or pitches.accidentals:
            pitch = pitches.read(written)
        note = TimedNote(
            written, self.offset, length, pitch, pitches.transpose, dynamics.level, self._slurs > 0
        )
        if dynamics.direction:
            dynamics.include(note, self._written + self.offset)
        if written.tied:
            self.measure.has_ties = True
        self.measure.notes.append(note)
        return note

    def _chord(self, chord: Chord, whole: int, divisor: int) -> None:
        notes = tuple([self._note(n, _ticks(n.length, whole, divisor)) for n in chord.notes])
        length = _ticks(chord.length, whole, divisor)
        if self.is_waiting:
            self.give_to(notes, length)
        self.latest, self.latest_length = notes, length
        self.offset += length

    def _mark(self, mark: Mark) -> None:
        match mark.kind:
            case "text" | "suggested_chord":
                self.text(mark)
            case "slur":
                self._pair_slur(mark)
                self._slurs = max(self._slurs + (1 if "(" in mark.text else -1), 0)
                for note in self.latest if ")" in mark.text else ():
                    note.slurred = self._slurs > 0
            case "decoration":
                self.decoration(mark.text, mark)
            case "broken":
                self.wait(mark.text, mark)
            case "line_end":
                self.signs_without_note()
            case "spacer":
                self.spacer(mark)
            case "overlay_end":
                self.without_note()
            case "another_tune":
                self.measure.starts_tune = True
            case _:
                assert_never(mark.kind)

    def _pair_slur(self, mark: Mark) -> None:
        if "(" in mark.text:
            self.found.open_slurs.append(mark)
        elif self.found.open_slurs:
            self.found.open_slurs.pop()

    def _change(self, change: Change) -> None:
        value = change.value
        if isinstance(value, Key | Clef):
            if self.offset and not self._in_overlay:
                self._before_mid_bar = self._before_mid_bar if self._mid_bar else copy(self.pitches)
                self._mid_bar.append((self.offset, value))
            self._set_pitches(value)
            if not self.offset:
                self.measure.key, self.measure.transpose = self.pitches.key, self.pitches.transpose
            if (
                isinstance(value, Clef)
                and value.name
                and value.is_percussion != self._is_percussion
            ):
                self._is_percussion = value.is_percussion
                self.place(change)
        elif isinstance(value, Meter):
            self._meter = value
            if not self.offset:
                self.measure.meter = value
        elif isinstance(value, Directive):
            self._directive(change, value)
        else:
            self.tempo(change)

    def _set_pitches(self, value: Key | Clef) -> None:
        if isinstance(value, Key):
            self.pitches.set_key(value)
        else:
            self.pitches.set_clef(value)

    def _directive(self, change: Change, directive: Directive) -> None:
        words = directive.text.split()
        match directive.name:
            case "propagate-accidentals" if directive.text in ACCIDENTAL_REACHES:
                self.pitches.set_reach(directive.text)
            case "propagate-accidentals":
                message = f"`{directive.text}` is not one of {', '.join(ACCIDENTAL_REACHES)}"
                self.log.add("unplayed-directive", change, message, "ignored")
            case "deco":
                self.drawn.update(words[:1])
            case "score":
                pass  # the header has it
            case "MIDI" if words in (["nobarlines"], ["barlines"]):
                self.pitches.set_reach("pitch" if words == ["barlines"] else "not")
            case "MIDI" | "percmap" if self._in_overlay:
                message = "a directive inside an overlay is not played"
                self.log.add("unplayed-midi", change, message, "ignored; move it before the &")
            case "MIDI" | "percmap":
                self.place(change)
                # `%%MIDI beat` is a dynamic mark too: its middle velocity is the new level.
                if words[:1] == ["beat"] and len(words) > 3 and words[2].isdecimal():
                    self.dynamics.level = min(int(words[2][:4]), 127)
                    self.found.has_own_level = True
                if words[:1] == ["chordname"] and len(words) > 2:
                    types = (*self.quotes.chord_types[-100:], (words[1], (0,)))  # by name only
                    self.quotes = self.quotes._replace(chord_types=types)
            case _:
                assert_never(directive.name)


def _ticks(length: Fraction, whole: int, divisor: int) -> int:
    above, below = length.as_integer_ratio()  # far quicker than arithmetic on fractions
    return above * whole // (below * divisor)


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
