"""The measures of a part, with their bar lines, keys, meters and clefs."""

from collections import deque
from xml.etree.ElementTree import Element

from abcplay.engraving.elements.directions import (
    write_direction,
    write_heading,
    write_label,
    write_length_of_rest,
)
from abcplay.engraving.elements.notes import NoteWriter, accidental_name
from abcplay.engraving.elements.tree import add
from abcplay.engraving.printed.bars import Bar, Volta
from abcplay.engraving.printed.build import Staff, Strand
from abcplay.engraving.printed.clefs import StaffClef
from abcplay.engraving.printed.model import Entry
from abcplay.engraving.printed.spelling import SHARPS, Setting, Signature, interval_of
from abcplay.notation.fields.meter import Meter
from abcplay.notation.notes import LETTERS

_METER_SYMBOLS = {"C": "common", "C|": "cut"}


class PartWriter:
    """The staves of one part have the same keys and transpositions."""

    def __init__(self, staves: list[Staff], notes: NoteWriter, is_top: bool) -> None:
        self._staves, self._notes, self._is_top = staves, notes, is_top
        self._clefs = [deque(staff.clefs.items()) for staff in staves]  # those yet to come
        self._held = {t for staff in staves for v in staff.voices for t in v.held_bar_lines}
        self._setting: Setting | None = None
        self._meter: Meter | None = None
        self._first_voices = [1]
        for staff in staves:  # editors keep four voices for each staff
            layers = sum(len(voice.layers) for voice in staff.voices)
            self._first_voices.append(self._first_voices[-1] + max(layers, 4))

    def write(self, part: Element, bars: list[Bar]) -> None:
        for index, bar in enumerate(bars):
            implicit = None if bar.is_counted else True
            measure = add(part, "measure", number=bar.number, implicit=implicit)
            if bar.starts_line:
                add(measure, "print", new_system=True)
            self._attributes(measure, bar)
            _left_bar_line(measure, bar, bars[index - 1] if index else None)
            for heading in bar.headings if self._is_top else ():
                write_heading(measure, heading)
            for label in bar.labels if self._is_top else ():
                write_label(measure, label)
            if bar.is_many and self._is_top:
                write_length_of_rest(measure, bar.rests)
            time = bar.start
            for number, staff in enumerate(self._staves, 1):
                for strand in staff.bars[index]:
                    self._move(measure, "backup", time - bar.start)
                    time = self._strand(measure, strand, number, bar.start)
            self._move(measure, "forward", bar.end - time)
            _right_bar_line(measure, bar, bar.end in self._held)

    def _move(self, measure: Element, way: str, length: int) -> None:
        if length > 0:
            add(add(measure, way), "duration", self._notes.duration(length))

    def _strand(self, measure: Element, strand: Strand, staff: int, time: int) -> int:
        notes, clefs = self._notes, self._clefs[staff - 1]
        notes.staff, notes.voice = staff, self._first_voices[staff - 1] + strand.number
        for item in strand.items:
            if isinstance(item, Entry):
                if clefs and clefs[0][0] <= time:
                    self._due_clef(add(measure, "attributes"), staff, time)
                notes.write(measure, item, strand)
                time = item.end
            else:
                write_direction(measure, item, time, notes)
        return time

    def _attributes(self, measure: Element, bar: Bar) -> None:
        attributes = Element("attributes")
        before = self._setting
        setting = self._setting = self._staves[0].settings.get(bar.start, before)
        assert setting, "a staff has a setting from its start"
        self._notes.is_drums = setting.is_drums
        if not before:
            add(attributes, "divisions", self._notes.divisions)
        if not before or setting.signature._replace(mode="") != before.signature._replace(mode=""):
            _key(attributes, setting.signature)
        if bar.meter != self._meter:
            self._meter = bar.meter
            _time(attributes, bar.meter)
        if not before and len(self._staves) > 1:
            add(attributes, "staves", len(self._staves))
        for staff in range(len(self._staves)):
            self._due_clef(attributes, staff + 1, bar.start)
        if setting.sounds != (before.sounds if before else 0):
            _transpose(attributes, setting.sounds)
        if bar.rests and not bar.is_many:
            add(add(attributes, "measure-style"), "multiple-rest", bar.rests)
        if len(attributes):
            measure.append(attributes)

    def _due_clef(self, attributes: Element, staff: int, time: int) -> None:
        clefs = self._clefs[staff - 1]
        due: StaffClef | None = None
        while clefs and clefs[0][0] <= time:
            due = clefs.popleft()[1]
        if due:
            clef = add(attributes, "clef", number=staff, print_object=None if due.shown else False)
            add(clef, "sign", due.sign)
            if due.sign != "percussion":
                add(clef, "line", due.line)
            if due.octaves:
                add(clef, "clef-octave-change", due.octaves)


def _key(attributes: Element, signature: Signature) -> None:
    key = add(attributes, "key", print_object=None if signature.shown else False)
    alters = signature.alters
    if signature.fifths is not None:
        add(key, "fifths", signature.fifths)
        if signature.mode:
            add(key, "mode", signature.mode)
        return
    flats = [step for step in reversed(SHARPS) if alters[step] < 0]
    for step in [*flats, *(step for step in SHARPS if alters[step] > 0), *signature.naturals]:
        add(key, "key-step", LETTERS[step])
        add(key, "key-alter", alters[step])
        add(key, "key-accidental", accidental_name(alters[step]))


def _time(attributes: Element, meter: Meter) -> None:
    time = add(attributes, "time", symbol=_METER_SYMBOLS.get(meter.name))
    if meter.free:
        time.set("print-object", "no")
        add(time, "senza-misura")
    else:
        add(time, "beats", "+".join(map(str, meter.groups)))
        add(time, "beat-type", meter.denominator)


def _transpose(attributes: Element, semitones: int) -> None:
    octaves = int(semitones / 12)
    interval = interval_of(semitones - 12 * octaves)
    transpose = add(attributes, "transpose")
    add(transpose, "diatonic", interval.steps)
    add(transpose, "chromatic", interval.semitones)
    if octaves:
        add(transpose, "octave-change", octaves)


def _left_bar_line(measure: Element, bar: Bar, before: Bar | None) -> None:
    if not bar.opens_repeat and not bar.starts_volta:
        return
    line = add(measure, "barline", location="left")
    # MuseScore complains of a line with no style, and gives this one to the bar before.
    style = before.style if before and not before.passes else "regular"
    add(line, "bar-style", "heavy-light" if bar.opens_repeat else style)
    if bar.starts_volta:
        _ending(line, bar.starts_volta, "start")
    if bar.opens_repeat:
        add(line, "repeat", direction="forward")


def _right_bar_line(measure: Element, bar: Bar, is_held: bool) -> None:
    style = "light-heavy" if bar.passes else bar.style
    if style == "regular" and not bar.ends_volta and not is_held:
        return
    line = add(measure, "barline", location="right")
    add(line, "bar-style", style)
    if is_held:
        add(line, "fermata")
    if bar.ends_volta:
        _ending(line, bar.ends_volta, "stop" if bar.passes else "discontinue")
    if bar.passes:
        add(line, "repeat", direction="backward", times=bar.passes if bar.passes > 2 else None)


def _ending(line: Element, volta: Volta, kind: str) -> None:
    add(line, "ending", volta.label, number=", ".join(map(str, volta.passes)), type=kind)
