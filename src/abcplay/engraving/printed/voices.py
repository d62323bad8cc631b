"""Reading a voice into layers of entries, with its keys and clefs."""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from fractions import Fraction

from abcplay.engraving.printed.clefs import NamedClef
from abcplay.engraving.printed.marks import Layer
from abcplay.engraving.printed.model import (
    NO_TUPLET,
    Direction,
    Entry,
    Head,
    Item,
    NoteValue,
    Pitch,
    Stem,
    Tuplet,
    Words,
    entries_in,
)
from abcplay.engraving.printed.spelling import (
    DRUM_STAFF,
    UNISON,
    Setting,
    setting_for,
)
from abcplay.notation import ast, limits
from abcplay.notation.ast import Change, Chord, Element, Graces, Mark, Note, Rest, Syllable
from abcplay.notation.fields.clefs import Clef
from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.notes import Semitones, natural_pitch
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.midi.settings import MidiSettings, drum_for
from abcplay.score.pitches import Pitches
from abcplay.score.score import Score, ScoredVoice
from abcplay.score.transposition import Transposition


class WrittenVoice:
    """One voice as its staff will show it, not yet cut into bars."""

    def __init__(self, score: Score, scored: ScoredVoice, transposition: Transposition) -> None:
        self.voice = scored.written
        self.names = [self.voice.name] if self.voice.name else []  # of the parts that it holds
        self.settings: list[tuple[int, Setting]] = []
        self.clefs: dict[int, NamedClef] = {}
        self.merges = False  # it asks to share the staff above
        self.has_long_rest = False
        self._latest: Note | Chord | Rest | None = None
        self._scored, self._transposition = scored, transposition
        self._whole, self._spacing = 4 * score.ticks_per_quarter, score.piece.spacing
        self._meant = score.meant
        self._notes = {note.written: note for bar in scored.bars for note in bar.notes}
        self._midi_times = [measure.written for measure in scored.measures]
        self._midi_settings = scored.settings_as_written()
        self._pitches = Pitches(score.piece.header.key, "not")
        self._score = self._shift = UNISON
        self._stem: Stem | None = None
        self._layers: dict[int, Layer] = defaultdict(lambda: Layer(score.quotes))
        self._unequal: list[list[Item]] = []  # notes longer or shorter than their chord
        self._ends: dict[Layer, int] = {}  # in the source, of the latest entry
        self._bar_line = 0  # likewise, of the latest bar line
        self._time = 0
        self._settled: MidiSettings | None = None  # of the latest setting, until any change
        self.program = self._midi().program
        self._read_bars()
        layers = [self._layers[number] for number in sorted(self._layers)]
        self.layers = [layer.items for layer in layers] + self._unequal
        self.held_bar_lines = {time for layer in layers for time in layer.held_bar_lines}

    def entries(self) -> list[Entry]:
        return [entry for layer in self.layers for entry in entries_in(layer)]

    def _read_bars(self) -> None:
        end = 0
        settled = {m.ending.start for m in self._scored.bars if m.ending}
        for bar, start in zip(self.voice.bars, self._scored.starts, strict=True):
            start = end if start is None else start
            if bar.ending and bar.ending.words and bar.ending.start not in settled:
                self._layers[0].items.append(Direction(start, Words(bar.ending.words)))
            for number in range(len(bar.layers)):
                self._time = start
                self._read_layer(bar, number)
                end = max(end, self._time)
            self._bar_line = bar.closing.end if bar.closing else 0
        for layer in self._layers.values():
            layer.finish()
        if not self.settings:
            self._setting(is_main=True)

    def _read_layer(self, bar: ast.Bar, number: int) -> None:
        start, layer, is_main = self._time, self._layers[number], not number
        for element, tuplet in _flatten(bar.layers[number]):
            if isinstance(element, (Note, Chord, Rest)):
                self._entry(element, tuplet, layer, self._setting(is_main))
            elif isinstance(element, Graces):
                self._graces(element, layer, self._setting(is_main))
            elif isinstance(element, Syllable):
                layer.sing(element)
            elif isinstance(element, Change):
                self._change(element, layer)
            elif element.kind in ("decoration", "text", "suggested_chord", "slur"):
                layer.wait(element)
            elif element.kind == "spacer":
                layer.move = self._setting(is_main).move
                layer.without_entry(self._time, not element.text, self._scored.spacers.get(element))
                # Between two bar lines, words belong to a repeat or a line that starts there.
                if not (element.text or bar.opening or self._is_new_line(element.start, layer)):
                    layer.end_bar()
            elif element.kind == "line_end" and self._is_new_line(element.end + 1, layer):
                layer.end_line(self._time)
        layer.without_entry(self._time, at_bar_line=True)
        if self._time > start:
            layer.end_bar()

    def _is_new_line(self, offset: int, layer: Layer) -> bool:
        """Since the latest entry, or since a bar line that a `\\` has put on a line of its own."""
        end = self._ends.get(layer, offset)
        breaks = self._spacing.breaks_line
        return breaks(end, offset) or (self._bar_line > end and breaks(self._bar_line, offset))

    def _setting(self, is_main: bool) -> Setting:
        """The one in force. An overlay follows the voice itself."""
        if self.settings and (not is_main or self._time < self.settings[-1][0]):
            index = bisect_right(self.settings, self._time, key=lambda change: change[0])
            return self.settings[index - 1][1]
        midi = self._midi()
        if midi is self._settled:
            return self.settings[-1][1]
        self._settled = midi
        setting = DRUM_STAFF
        if midi.channel != DRUMS:
            steps, semitones, is_named = self._transposition
            heard = self._pitches.transpose + midi.transpose + semitones
            steps += self._score.steps + self._shift.steps
            semitones += self._score.semitones + self._shift.semitones
            move = Transposition(steps, semitones, is_named)
            setting = setting_for(self._pitches.key, move, heard - semitones)
        if self.settings and self.settings[-1][0] == self._time:
            self.settings.pop()
        if not self.settings or self.settings[-1][1] != setting:
            self.settings.append((self._time if self.settings else 0, setting))
        return setting

    def _midi(self) -> MidiSettings:
        return self._midi_settings[bisect_right(self._midi_times, self._time) - 1]

    def _change(self, change: Change, layer: Layer) -> None:
        value, self._settled = change.value, None
        if isinstance(value, Key):
            self._pitches.set_key(value)
        elif isinstance(value, Clef):
            self._pitches.set_clef(value)
            self._score, self._shift = value.score or self._score, value.shift or self._shift
            if value.name or value.middle is not None:
                self._name_clef(value.name, value.middle)
            if value.stem:
                self._stem = None if value.stem == "auto" else value.stem
            self.merges |= value.merges
        elif isinstance(value, Tempo):
            layer.items.append(Direction(self._time, self._meant(value)))

    def _name_clef(self, name: str | None, middle: int | None) -> None:
        if middle is not None:  # it is typed as the notes are, and so moves by their octaves
            pitch = self._pitches.at(middle, 0) - self._pitches.transpose
            middle += 7 * round((pitch - natural_pitch(middle)) / 12)
        name = name or next(reversed(self.clefs.values()), NamedClef()).name
        # A voice that comes in late has its clef from the start.
        self.clefs[self._time if self._ends else 0] = NamedClef(name, middle)

    def _entry(
        self, element: Note | Chord | Rest, tuplet: Tuplet, layer: Layer, setting: Setting
    ) -> None:
        if element is self._latest and layer.latest and layer.latest.end == self._time:
            layer.latest.length += self._whole * element.length // 1  # a rest of many bars
            self._time, self.has_long_rest = layer.latest.end, True
            return
        self._latest = element
        by_length: dict[int, list[Head]] = {}
        if not isinstance(element, Note):  # a chord may start with a rest
            by_length[element.length * self._whole * tuplet.normal // tuplet.actual] = []
        if not isinstance(element, Rest):
            for note in element.notes if isinstance(element, Chord) else (element,):
                timed = self._notes[note]
                head = self._head(note, timed.pitch, setting)
                by_length.setdefault(timed.length, []).append(head)
        stem = self._stem or ("down" if self._pitches.key.pipes else None)
        entry, *others = [
            Entry(self._time, length, heads, tuplet=tuplet, stem=stem)
            for length, heads in by_length.items()
        ]
        entry.visible = not (isinstance(element, Rest) and element.invisible)
        if element.end > element.start:
            entry.place = element.start
            if end := self._ends.get(layer):
                entry.joined = self._spacing.joins(end, element.start)
                entry.starts_line = self._is_new_line(element.start, layer)
            self._ends[layer] = element.end
        layer.move = setting.move
        layer.add(entry)
        for other in others:
            self._add_unequal(other)
        self._time = entry.end

    def _add_unequal(self, entry: Entry) -> None:
        for layer in self._unequal:
            if isinstance(last := layer[-1], Entry) and last.end <= entry.start:
                layer.append(entry)
                return
        self._unequal.append([entry])
        limits.check(len(self._unequal), limits.NESTING, "notes of different lengths at once")

    def _graces(self, graces: Graces, layer: Layer, setting: Setting) -> None:
        """One is an eighth note and several are sixteenths. A piper's are all thirty-seconds."""
        pipes = self._pitches.key.pipes
        unit = Fraction(1, 32 if pipes else 16 if len(graces.notes) > 1 else 8)
        slurs = deque(graces.slurs)
        for note in graces.notes:
            while slurs and slurs[0].start < note.start:
                layer.wait(slurs.popleft())
            pitch = self._scored.grace_pitches[note]
            entry = Entry(self._time, 0, [self._head(note, pitch, setting)], note.start)
            entry.joined = note is not graces.notes[0]
            entry.slashed = graces.slashed and not entry.joined
            entry.stem = "up" if pipes else None
            halvings = next((n for n in range(1, 7) if unit * note.length * 2**n >= 1), 7)
            entry.value = NoteValue(halvings)
            layer.add(entry)
        for slur in slurs:
            layer.wait(slur)

    def _head(self, note: Note, pitch: Semitones, setting: Setting) -> Head:
        midi = self._midi()
        if setting.is_drums:
            drum = drum_for(timed, pitch, midi) if (timed := self._notes.get(note)) else -1
            return Head(note, Pitch(note.step, 0), drum if 0 <= drum <= 127 else None)
        spelled = setting.spell(note.step, pitch + midi.transpose + self._transposition.semitones)
        return Head(note, spelled, has_accidental=note.accidental is not None)


def _flatten(
    elements: Iterable[Element], outer: Tuplet = NO_TUPLET
) -> Iterator[tuple[Note | Rest | Chord | Graces | Mark | Syllable | Change, Tuplet]]:
    """Each element with its tuplet. One within another is a single tuplet, such as 9 in 4."""
    for element in elements:
        if isinstance(element, ast.Tuplet):
            actual, normal = element.number, int(element.number * element.ratio)
            inner = Tuplet(outer.actual * actual, outer.normal * normal, element.start)
            yield from _flatten(element.elements, inner)
        else:
            yield element, outer
