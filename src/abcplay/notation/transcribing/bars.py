"""The text of one voice's bars."""

from collections import deque
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import TypeVar

from abcplay.notation.transcribing.model import (
    Grace,
    Head,
    KeySignature,
    Layer,
    Mark,
    Metronome,
    Note,
    Program,
    Staff,
    Text,
    Voice,
)
from abcplay.notation.transcribing.pitches import Speller, key_text, place_drums
from abcplay.notation.transcribing.rhythm import Rhythm, cut
from abcplay.notation.transcribing.text import quoted, quoted_in_field
from abcplay.notation.transcribing.ties import gather_ties

_Value = TypeVar("_Value")

_SHORT_DECORATIONS = {"staccato": ".", "trill": "T", "fermata": "H", "upbow": "u", "downbow": "v"}
_USUAL_TIMES = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}
_MOST_TEXTS = 7  # that abcm2ps takes on one note
_PLACES = {"chord": "", "above": "^", "below": "_", "section": "^"}


@lru_cache(maxsize=1024)
def length_text(above: int, below: int) -> str:
    above, below = Fraction(above, below).as_integer_ratio()
    figures = str(above) if above > 1 else ""
    return figures if below == 1 else "/" if (above, below) == (1, 2) else f"{figures}/{below}"


def tempo_text(tempo: Metronome) -> str:
    words = [quoted_in_field(tempo.words)] if tempo.words else []
    beat = f"{tempo.beat.numerator}/{tempo.beat.denominator}"
    return " ".join(words + ([f"{beat}={max(round(tempo.rate), 1)}"] if tempo.rate else []))


def staff_text(staff: Staff, before: Staff | None) -> str:
    words = [f"clef={staff.clef}"] * (before is None or staff.clef != before.clef)
    if staff.transpose != (before.transpose if before else 0):
        words.append(f"transpose={staff.transpose}")
    return " ".join(words)


class VoiceWriter:
    def __init__(self, voice: Voice, rhythm: Rhythm) -> None:
        self.voice, self._rhythm = voice, rhythm
        self._marks = deque(sorted(voice.marks, key=attrgetter("start")))
        self.key = self._opening(KeySignature) or KeySignature()
        self.staff = self._opening(Staff) or Staff()
        self.program = self._opening(Program)
        self.tempo = self._opening(Metronome)
        self.drums = place_drums(
            head
            for layer in voice.layers
            for note in layer
            for head in chain(note.heads, *(g.heads for g in note.graces + note.graces_after))
            if head.drum is not None
        )
        self._speller = Speller(self.drums)
        self._key, self._staff = self.key, self.staff
        self._set(self.key, self.staff)
        self._ties: set[tuple[int, int, object]] = set()  # where each ends, its step and its sign
        self._unit = (1, 1)  # in ticks, as a ratio
        self.bars = self._drawn()

    def _opening(self, kind: type[_Value]) -> _Value | None:
        """The last of its kind at the very start, which is then no longer to be written."""
        found = [v for start, v in self._marks if not start and isinstance(v, kind)]
        self._marks = deque(m for m in self._marks if m.start or not isinstance(m.value, kind))
        return found[-1] if found else None

    def _drawn(self) -> list[list[Layer]]:
        """The layers of each bar."""
        rhythm = self._rhythm
        gather_ties(self.voice.layers)
        layers = [rhythm.by_bar(layer) for layer in self.voice.layers]
        chords: dict[int, list[int]] = {}
        for start, value in self._marks:
            if type(value) is Text and value.kind == "chord":
                chords.setdefault(rhythm.bar_at(start), []).append(start)
        bars = []
        for index in range(len(rhythm.bars)):
            first, *others = _layers_in(layers, index) or [[]]
            first = rhythm.drawn(first, index, self.voice.hides_gaps or bool(others and not first))
            if index in chords:
                first = self._cut_at_chords(first, sorted({*chords[index]}), index)
            bars.append([first, *(rhythm.drawn(notes, index, True) for notes in others)])
        return bars

    def _cut_at_chords(self, notes: Layer, times: list[int], index: int) -> Layer:
        """Chords that do not share a note out evenly, as those on `y` do, need it cut and tied."""
        pieces: Layer = []
        for note in notes:
            inside = [time for time in times if note.start < time < note.end]
            if not note.tuplet and not _shares_evenly(note, inside):
                for time in inside:
                    first, note = cut(note, time)
                    pieces.append(first)
            pieces.append(note)
        is_cut = len(pieces) > len(notes)
        return self._rhythm.drawn(pieces, index, self.voice.hides_gaps) if is_cut else notes

    def texts(self, unit: Fraction) -> list[str]:
        """Each bar without its bar lines."""
        self._unit = (4 * self._rhythm.quarter * unit).as_integer_ratio()
        return [self._bar(index, layers) for index, layers in enumerate(self.bars)]

    def _bar(self, index: int, layers: list[Layer]) -> str:
        rhythm = self._rhythm
        bar, before = rhythm.bars[index], rhythm.bars[index - 1] if index else None
        if before and before.length < rhythm.full(before) and before.style == "dotted":
            self._speller.forget()
        else:
            self._speller.start_bar()
        if bar.ending or bar.opens_repeat or (before and before.passes):
            self._ties.clear()  # the music may come here from elsewhere
        end = rhythm.starts[index + 1] + (index == len(rhythm.bars) - 1)
        marks: deque[Mark] = deque()
        while self._marks and self._marks[0].start < end:
            marks.append(self._marks.popleft())
        changes = [mark for mark in marks if isinstance(mark.value, KeySignature | Staff)]
        opening = self._key, self._staff
        meter = f"[M:{bar.meter.name}]" if before and before.meter != bar.meter else ""
        texts = [meter + self._layer(layers[0], index, marks, True)]
        for layer in layers[1:]:
            closing = self._key, self._staff
            self._set(*opening)
            texts.append(self._layer(layer, index, self._as_met(changes, layers[0]), False))
            self._set(*closing)
        return " & ".join(texts)

    def _as_met(self, changes: list[Mark], notes: Layer) -> deque[Mark]:
        """An overlay follows a change from where the first layer writes it."""
        times = [note.start for note in notes] + [notes[-1].end + 1]
        return deque(Mark(next(t for t in times if t >= at), value) for at, value in changes)

    def _set(self, key: KeySignature, staff: Staff) -> None:
        self._key, self._staff = key, staff
        self._speller.set_key(key)
        self._speller.set_clef(staff.clef)

    def _layer(self, notes: Layer, index: int, marks: deque[Mark], shows_marks: bool) -> str:
        parts: list[str] = []
        joined = self._rhythm.beams(notes, index)
        owed = 0  # the length to write for the second note of a broken rhythm
        for at, (note, joins) in enumerate(zip(notes, joined, strict=True)):
            if at and not joins and not owed:
                parts.append(" ")
            signs = ""
            if marks and marks[0].start <= note.start:
                fields, signs = self._marks_until(note.start, marks)
                parts.append(fields * shows_marks)
            if note.starts_tuplet:
                parts.append(_tuplet_sign(notes, at))
            following = notes[at + 1] if at + 1 < len(notes) else None
            inside = marks and following and marks[0].start < note.end
            if not owed and following and not inside and (sign := self._broken(note, following)):
                owed = (note.length + following.length) // 2
                parts += self._note(note, owed, signs), sign
            else:
                parts.append(self._note(note, owed or note.length, signs))
                owed = 0
            if marks and marks[0].start < note.end:
                parts += self._spacers(note, marks)
        if marks:
            parts.append("".join(self._marks_until(marks[-1].start, marks)) * shows_marks)
        return "".join(parts)

    def _spacers(self, note: Note, marks: deque[Mark]) -> list[str]:
        chords = [m for m in marks if m.start < note.end and m.value[0] == "chord"]
        times = sorted({chord.start for chord in chords})
        if not _shares_evenly(note, times):
            return []
        for chord in chords:
            marks.remove(chord)
        texts = ([self._mark(c.value) for c in chords if c.start == time] for time in times)
        return [f" {''.join(text)}y" for text in texts]

    def _broken(self, note: Note, following: Note) -> str:
        short, long = sorted((note.length, following.length))
        if long != 3 * short or 2 * short * self._unit[1] > self._unit[0]:
            return ""
        offset = note.start - self._rhythm.origin(self._rhythm.bar_at(note.start))
        meter = self._rhythm.bars[self._rhythm.bar_at(note.start)].meter
        is_placed = offset % self._rhythm.beat(meter) + 4 * short <= self._rhythm.beat(meter)
        if not (is_placed or offset % (4 * short) == 0) or (
            following.beamed is False and long < self._rhythm.quarter
        ):
            return ""
        if note.tuplet or following.tuplet or following.graces or note.graces_after:
            return ""
        if note.decorations or following.decorations:  # abc2midi shortens such a note first
            return ""
        if not (note.heads and following.heads) or any(head.tied for head in note.heads):
            return ""
        return ">" if note.length == long else "<"

    def _marks_until(self, time: int, marks: deque[Mark]) -> tuple[str, str]:
        """The fields, and the signs, which go directly before their note."""
        fields: list[str] = []
        texts: list[str] = []
        decorations: list[str] = []
        while marks and marks[0].start <= time:
            value = marks.popleft().value
            if not isinstance(value, Text):
                fields.append(self._mark(value))
            else:
                (decorations if value.kind == "decoration" else texts).append(self._mark(value))
        if len(texts) > _MOST_TEXTS:
            for place in "^_":
                own = " ".join(text[2:-1] for text in texts if text[1] == place)
                texts = [t for t in texts if t[1] != place] + [f'"{place}{own}"'] * bool(own)
        return "".join(fields), "".join(texts + decorations)

    def _mark(self, value: KeySignature | Staff | Metronome | Program | Text) -> str:
        match value:
            case Text("decoration", name):
                return f"!{name}!"
            case Text(kind, text):
                return quoted(_PLACES[kind] + text)
            case Metronome():
                return f"[Q:{tempo_text(value)}]"
            case Program(number):
                return f"[I:MIDI program {number}]"
            case KeySignature() if value != self._key:
                self._set(value, self._staff)
                return f"[K:{key_text(value)}]"
            case Staff() if value != self._staff:
                text = staff_text(value, self._staff)
                self._set(self._key, value)
                return f"[K:{text}]"
        return ""

    def _note(self, note: Note, length: int, signs: str) -> str:
        above, below = self._unit[1] * length, self._unit[0]
        if note.tuplet:
            above, below = above * note.tuplet.notes, below * note.tuplet.time
        figures = length_text(above, below)
        names = (*note.decorations, "invisible") if note.hidden and note.heads else note.decorations
        for name in sorted(names, key=_SHORT_DECORATIONS.__contains__) if names else ():
            signs += _SHORT_DECORATIONS.get(name) or f"!{name}!"  # abc2midi needs the short last
        before = self._graces(note.graces) if note.graces else ""
        if not note.heads:
            body = ("x" if note.hidden else "z") + figures
        elif len(note.heads) == 1:
            body = self._head(note.heads[0], note) + figures + "-" * note.heads[0].tied
        elif all(head.tied for head in note.heads):
            body = f"[{''.join(self._head(head, note) for head in note.heads)}]{figures}-"
        else:
            heads = (self._head(head, note) + "-" * head.tied for head in note.heads)
            body = f"[{''.join(heads)}]{figures}"
        after = self._graces(note.graces_after) if note.graces_after else ""
        return f"{'(' * note.slurs_opened}{before}{signs}{body}{after}{')' * note.slurs_closed}"

    def _head(self, head: Head, note: Note) -> str:
        is_tied_over = False
        if self._ties and (tie := (note.start, head.step, head.alter)) in self._ties:
            self._ties.remove(tie)
            is_tied_over = True
        if head.tied:
            self._ties.add((note.end, head.step, head.alter))
        return self._speller.spell(head, is_tied_over)

    def _graces(self, graces: tuple[Grace, ...]) -> str:
        """In ABC a lone grace note is an eighth, and each of several is a sixteenth."""
        unit = Fraction(1, 8) if len(graces) == 1 else min(grace.value for grace in graces)
        texts = []
        for grace in graces:
            figures = length_text(*(grace.value / unit).as_integer_ratio())
            heads = "".join(self._speller.spell(head, is_grace=True) for head in grace.heads)
            texts.append((f"[{heads}]" if len(grace.heads) > 1 else heads) + figures)
        return "{" + "/" * graces[0].slashed + "".join(texts) + "}"


def _layers_in(layers: list[dict[int, Layer]], index: int) -> list[Layer]:
    """Those with notes in a bar. One that is tied over a bar line keeps its place."""
    kept = 0
    for depth, layer in enumerate(layers[1:], 1):
        ends = (notes[-1] for at in (index - 1, index) if (notes := layer.get(at)))
        if index in layer and any(head.tied for note in ends for head in note.heads):
            kept = depth
    return [each.get(index, []) for at, each in enumerate(layers) if index in each or at < kept]


def _shares_evenly(note: Note, times: list[int]) -> bool:
    shares = len(times) + 1
    return not times or (
        bool(note.heads)
        and not any(head.tied for head in note.heads)
        and all((t - note.start) * shares == note.length * n for n, t in enumerate(times, 1))
    )


def _tuplet_sign(notes: Layer, first: int) -> str:
    tuplet, count = notes[first].tuplet, 1
    assert tuplet, "a note that starts one is in one"
    for note in notes[first + 1 :]:
        if note.starts_tuplet or not note.tuplet:
            break
        count += 1
    if count != tuplet.notes:
        return f"({tuplet.notes}:{tuplet.time}:{count}"
    is_usual = _USUAL_TIMES.get(count) == tuplet.time
    return f"({count}" if is_usual else f"({count}:{tuplet.time}:{count}"
