"""A whole tune: its header, its lines, and the place in the original of each bar."""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from abcplay.notation.source.escapes import fold
from abcplay.notation.source.source_text import Origin, Source
from abcplay.notation.transcribing.bars import VoiceWriter, length_text, staff_text, tempo_text
from abcplay.notation.transcribing.lyrics import Verses
from abcplay.notation.transcribing.model import Bar, Music, Staff, Text, Voice
from abcplay.notation.transcribing.pitches import key_text
from abcplay.notation.transcribing.rhythm import Rhythm
from abcplay.notation.transcribing.text import field_text, one_line, quoted_in_field

_BARS_A_LINE = 4
_NOTES_A_LINE = 46  # with a bar line counted as one, and a long syllable as several
# Dynamics that abcm2ps draws only once they are defined.
_OTHER_DYNAMICS = {"sf", "fp", "sfp", "fz", "rfz", "sffz"}
# abc2midi refuses the invisible `[|]`.
_LINES = {"regular": "|", "dotted": ".|", "none": ".|", "light-light": "||"}
_LINES |= {"light-heavy": "|]", "heavy-light": "[|"}
# What a unit's text may cost, against an eighth's, and still be chosen.
_UNITS = {Fraction(1, 8): 1.0, Fraction(1, 4): 1.1, Fraction(1, 16): 1.2, Fraction(1, 2): 1.5}


def transcribe(music: Music, name: str) -> Source:
    """The music needs at least one bar and one voice. `name` is its file's."""
    return _Tune(music).source(name)


class _Tune:
    def __init__(self, music: Music) -> None:
        self._music, self._rhythm = music, Rhythm(music)
        self._voices = [VoiceWriter(voice, self._rhythm) for voice in music.voices]
        self._has_voices = len(music.voices) > 1 or bool(music.voices[0].name)
        self._ids = _ids(music.voices)
        self._parts: list[str] = []
        self._length = 0
        self._places: dict[tuple[int, int], int] = {}  # the offset of each voice's bars

    def source(self, name: str) -> Source:
        music, unit = self._music, self._unit()
        self._add("".join(f"{line}\n" for line in self._header(unit)))
        texts = [voice.texts(unit) for voice in self._voices]
        verses = [Verses() for _ in texts]
        for line in self._lines():
            if section := music.bars[line.start].section:
                self._add(f"P:{field_text(section)}\n")
            for number, voice in enumerate(self._voices):
                if self._has_voices and (len(texts) > 1 or line.start == 0):
                    self._add(f"V:{self._ids[number]}\n")
                if line.start == 0:
                    self._add("".join(f"{text}\n" for text in self._voice_opening(voice)))
                self._line(number, line, texts[number])
                for words in verses[number].lines(voice.bars[line.start : line.stop]):
                    self._add(f"{words}\n")
        self._add("".join(f"%%center {field_text(line)}\n" for line in music.rights))
        self._add("".join(f"W:{field_text(line)}\n" for line in music.words))
        source = Source("".join(self._parts), name)
        source.origin = self._origin()
        return source

    def _add(self, text: str) -> None:
        self._parts.append(text)
        self._length += len(text)

    def _origin(self) -> Origin:
        music = self._music
        voices = [
            one_line(voice.label or voice.name or f"voice {number}") + ", "
            for number, voice in enumerate(music.voices, 1)
        ]
        voices = voices if len(voices) > 1 else [""]
        bars = [one_line(bar.label) or str(number) for number, bar in enumerate(music.bars, 1)]
        remarks = [
            (0 if voice is None else self._places[voice, min(bar, len(bars) - 1)], name, text, help)
            for name, text, help, voice, bar in music.remarks
        ]
        places = [f"{voices[voice]}bar {bars[bar]}" for voice, bar in self._places]
        return Origin([*self._places.values()], places, remarks)

    def _unit(self) -> Fraction:
        """The one that gives the shortest text."""
        lengths = Counter(
            note.length * note.tuplet.notes // note.tuplet.time if note.tuplet else note.length
            for voice in self._voices
            for layers in voice.bars
            for layer in layers
            for note in layer
            if note.heads
        )

        def cost(unit: Fraction) -> float:
            ticks = 4 * self._music.quarter * unit
            total = -5.0 * min(lengths[int(ticks * 3 / 2)], lengths[int(ticks / 2)])  # as `A>B`
            for length, count in lengths.items():
                text = length_text(*(length / ticks).as_integer_ratio())
                total += count * (1 + len(text) + ("/" in text) + min(length // ticks, 8) / 10)
            return _UNITS[unit] * total

        return min(_UNITS, key=cost)

    def _header(self, unit: Fraction) -> Iterator[str]:
        music, first = self._music, self._voices[0]
        yield "X:1"
        yield from (f"T:{field_text(text)}" for text in music.titles or [""])
        yield from (f"C:{field_text(text)}" for text in music.composers)
        yield from (f"S:{field_text(text)}" for text in music.sources)
        yield from (f"N:{field_text(text)}" for text in music.comments)
        yield from (f"%%abc-copyright {field_text(text)}" for text in music.rights)
        yield from (f"% {field_text(remark.message)}" for remark in music.remarks)
        marks = (value for voice in music.voices for _, value in voice.marks)
        used = {value.text for value in marks if type(value) is Text and value.kind == "decoration"}
        yield from (f"%%deco {name} 6 pf 20 5 7 {name}" for name in sorted(used & _OTHER_DYNAMICS))
        yield f"M:{music.bars[0].meter.name}"
        yield f"L:{unit}"
        if music.order:
            yield f"P:{field_text(music.order)}"
        if tempo := next((voice.tempo for voice in self._voices if voice.tempo), None):
            yield f"Q:{tempo_text(tempo)}"
        if len(self._voices) > 1:
            yield f"%%score {self._staves()}"
        for number, voice in enumerate(self._voices if self._has_voices else ()):
            names = ("name", voice.voice.name), ("subname", voice.voice.short_name)
            words = [f"{key}={quoted_in_field(text)}" for key, text in names if text.strip()]
            yield " ".join([f"V:{self._ids[number]}", staff_text(voice.staff, None), *words])
        is_plain = self._has_voices or first.staff == Staff()
        yield f"K:{key_text(first.key)} {'' if is_plain else staff_text(first.staff, None)}".strip()

    def _staves(self) -> str:
        music, words = self._music, []
        shares = [voice.shares_staff for voice in music.voices[1:]] + [False]
        groups = sorted(music.groups, key=lambda group: (group.first, -group.last))
        for index in range(len(music.voices)):
            follows = index > 0 and shares[index - 1]
            word = (
                "(" * (shares[index] > follows) + self._ids[index] + ")" * (follows > shares[index])
            )
            for group in reversed(groups):
                opening, closing = "{}" if group.symbol == "brace" else "[]"
                word = opening * (group.first == index) + word + closing * (group.last == index)
            is_braced = any(g.symbol == "brace" and g.first < index <= g.last for g in groups)
            words += ["|", word] if is_braced and not follows else [word]
        return " ".join(words)

    def _voice_opening(self, voice: VoiceWriter) -> Iterator[str]:
        if voice.key != self._voices[0].key:
            yield f"K:{key_text(voice.key)}"
        if voice.drums:
            yield "%%MIDI channel 10"
        elif voice.program:
            yield f"%%MIDI program {voice.program.number}"
        for controller, value in ((7, voice.voice.volume), (10, voice.voice.pan)):
            if value is not None:
                yield f"%%MIDI control {controller} {value}"
        for note, head in voice.drums.values():
            yield f"%%percmap {note} {head.drum} {head.shape}".strip()

    def _lines(self) -> Iterator[range]:
        """Each section starts a line, and its pickup is not counted."""
        bars, start = self._music.bars, 0
        sizes = [self._size(index) for index in range(len(bars))]
        sizes[0] += max(len(voice.name) for voice in self._music.voices) // 2  # in the margin
        for end in range(1, len(bars) + 1):
            is_due = end - start > 2 and end < len(bars) and _ends_section(bars[end - 1], bars[end])
            if end < len(bars) and not is_due and not bars[end].section:
                continue
            has_pickup = end - start > 1 and bars[start].length < self._rhythm.full(bars[start])
            first = start + has_pickup
            cuts = [*range(first + _BARS_A_LINE, end - 2, _BARS_A_LINE)]
            if any(sum(sizes[a:b]) > _NOTES_A_LINE for a, b in pairwise([start, *cuts, end])):
                cuts = _fitted(sizes, start, first, end)
            yield from map(range, [start, *cuts], [*cuts, end])
            start = end

    def _size(self, index: int) -> int:
        """How much room a bar takes on the staff, in notes."""
        widths: dict[int, int] = {}
        layers = (layer for voice in self._voices for layer in voice.bars[index])
        for note in (note for layer in layers for note in layer):
            if note.syllables or note.start not in widths:
                letters = max((len(s.text) for s in (note.syllables or {}).values()), default=0)
                widths[note.start] = max(widths.get(note.start, 1), (letters + 2) // 2)
        return sum(widths.values()) + 1

    def _line(self, voice: int, line: range, texts: list[str]) -> None:
        bars = self._music.bars
        for index in line:
            bar = bars[index]
            opening = "|" + ":" * self._colons(index) if bar.opens_repeat else ""
            if index == line.start and opening:
                self._add(f"{opening} ")
            self._places[voice, index] = self._length
            ending = f"[{_passes_text(bar.ending)} " if bar.ending else ""
            closing = ":|" if bar.passes > 1 else _LINES[bar.style]
            if index + 1 < line.stop and bars[index + 1].opens_repeat:
                closing = ":" * (bar.passes > 1) + "|" + ":" * self._colons(index + 1)
                closing = "::" if closing == ":|:" else closing
            self._add(
                f"{ending}{texts[index]} {closing}" + (" " if index + 1 < line.stop else "\n")
            )

    def _colons(self, start: int) -> int:
        """One fewer than its passes. They are only at the start, as abc2midi misreads `::|`."""
        bars = self._music.bars
        for index in range(start, len(bars)):
            if index > start and bars[index].opens_repeat:
                break
            if bars[index].passes > 1:
                return bars[index].passes - 1
        return 1


def _ids(voices: list[Voice]) -> list[str]:
    """A voice with no name goes by its id, as in a file's name, so a piano's second is Piano2."""
    ids: list[str] = []
    first = 0
    for index, voice in enumerate(voices):
        first = index if voice.name else first
        word = re.search("[A-Za-z]{3,}", fold(voices[first].name).title())
        is_same_part = index > first and voice.label.startswith(voices[first].name)
        id = f"{word[0]}{index - first + 1}" if word and is_same_part else ""
        ids.append(id if id and id not in ids else str(index + 1))
    return ids


def _fitted(sizes: list[int], start: int, first: int, end: int) -> list[int]:
    """Where the lines start if each takes up to four bars, and as many as fit."""
    cuts = [start]
    for index in range(first + 1, end):
        is_full = sum(sizes[cuts[-1] : index + 1]) > _NOTES_A_LINE
        if is_full or index - max(cuts[-1], first) == _BARS_A_LINE:
            cuts.append(index)
    if len(cuts) > 1 and cuts[-1] == end - 1 > cuts[-2] + 2:  # no bar is left alone
        cuts[-1] -= sum(sizes[end - 2 : end]) <= _NOTES_A_LINE
    return cuts[1:]


def _passes_text(passes: tuple[int, ...]) -> str:
    is_run = len(passes) > 2 and passes[-1] - passes[0] == len(passes) - 1
    return f"{passes[0]}-{passes[-1]}" if is_run else ",".join(map(str, passes))


def _ends_section(bar: Bar, following: Bar) -> bool:
    is_marked = bar.passes > 1 or bar.style in ("light-light", "light-heavy")
    return (is_marked or following.opens_repeat) and not following.ending
