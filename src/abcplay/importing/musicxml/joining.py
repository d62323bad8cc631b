"""Giving each voice its marks, and keeping the slurs that have both their ends."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate

from abcplay.importing.musicxml.parts import Omissions, Part, PlacedMark
from abcplay.importing.musicxml.ties import settle_ties
from abcplay.importing.musicxml.voices import StaffVoice, has_words
from abcplay.notation import limits
from abcplay.notation.transcribing.model import (
    Bar,
    KeySignature,
    Mark,
    Metronome,
    Program,
    Staff,
    Text,
    Voice,
)


class Joiner:
    def __init__(self, bars: list[Bar], quarter: int, omissions: Omissions) -> None:
        self._bars, self._quarter, self._omissions = bars, quarter, omissions
        self._starts = [*accumulate((bar.length for bar in bars), initial=0)]
        self._for_score: dict[tuple[int, object], Mark] = {}
        self._onsets: dict[int, list[int]] = {}  # by the id of a voice

    def join(self, part: Part, voices: list[StaffVoice]) -> None:
        self._omissions.part = part
        settle_ties([voice for _, voice in voices], self._bars, self._starts, self._omissions)
        for _, voice in voices:
            self._onsets[id(voice)] = [note.start for note in (voice.layers or [[]])[0]]
        self._keep_slurs(part, voices)
        for placed in self._marks(part):
            start, value = placed.mark
            if placed.is_for_score:
                self._add_for_score(placed.mark)
            elif isinstance(value, Text):
                on_staff = [each for each in voices if each.source.staff == placed.staff] or voices
                own = [each for each in on_staff if each.source.voice == placed.voice] or on_staff
                own[0].voice.marks.append(Mark(self._time_of(start, value, own[0].voice), value))
            else:
                for source, voice in voices:
                    is_own = placed.staff in (0, source.staff) and placed.voice in (
                        "",
                        source.voice,
                    )
                    if is_own and not _is_drums(voice):
                        voice.marks.append(Mark(start, _pitched(value)))
        if not any(has_words(voice) for _, voice in voices):
            _gather_dynamics([voice for _, voice in voices])
        for _, voice in voices:
            if _is_drums(voice):
                voice.marks.append(Mark(0, Staff("perc")))

    def _marks(self, part: Part) -> Iterator[PlacedMark]:
        """What stands at the end of a bar stays in it, unless it is for the notes to come."""
        for measure, bar, start in zip(part.measures, self._bars, self._starts, strict=False):
            for placed in measure.marks:
                time, value = placed.mark
                leads_on = not isinstance(value, Text) or value.kind == "chord" or _is_line(value)
                time = min(time, bar.length if leads_on else bar.length - 1)
                yield placed._replace(mark=Mark(start + time, value))

    def _time_of(self, time: int, text: Text, voice: Voice) -> int:
        """In ABC the end of a line is marked on the last note under it."""
        if text.kind == "chord" and not self._strikes(voice, time):  # it may have been nudged
            start, grid = self._starts[bisect_right(self._starts, time) - 1], self._quarter // 2
            return start + round((time - start) / grid) * grid
        if not _is_line(text):
            return time
        onsets = self._onsets[id(voice)]
        index = (bisect_left if text.text[-1] == ")" else bisect_right)(onsets, time) - 1
        is_in_note = index >= 0 and voice.layers[0][index].end >= time + (text.text[-1] == "(")
        time = onsets[index] if is_in_note else time
        opening = Text("decoration", text.text[:-1] + "(")
        recent = voice.marks[-50:] if text.text[-1] == ")" else []
        return max([time, *[start for start, value in recent if value == opening][-1:]])

    def _add_for_score(self, mark: Mark) -> None:
        """Each part may repeat it, and a tempo's words may come apart from its number."""
        start, value = mark
        key = start, Metronome if isinstance(value, Metronome) else value
        earlier = self._for_score.setdefault(key, mark).value
        if isinstance(earlier, Metronome) and isinstance(value, Metronome):
            self._for_score[key] = Mark(start, earlier._replace(words=earlier.words or value.words))

    def finish(self, voices: list[Voice]) -> None:
        """A tempo goes to the top voice that has a note or rest at its time."""
        tempo, sections = None, 0
        for mark in sorted(self._for_score.values(), key=lambda mark: mark.start):
            carrier, index = voices[0], bisect_right(self._starts, mark.start) - 1
            kind, text = mark.value if isinstance(mark.value, Text) else ("", "")
            if kind == "section" and self._starts[index] == mark.start and sections < limits.LABELS:
                self._bars[index].section, sections = text, sections + 1
                continue
            if isinstance(mark.value, Metronome):
                if mark.value == tempo and not mark.value.words:
                    continue
                tempo = mark.value
                if self._starts[index] != mark.start:
                    carrier = next((v for v in voices if self._strikes(v, mark.start)), carrier)
            carrier.marks.append(mark)

    def _strikes(self, voice: Voice, time: int) -> bool:
        onsets = self._onsets[id(voice)]
        return bisect_left(onsets, time) < bisect_right(onsets, time)

    def _keep_slurs(self, part: Part, voices: list[StaffVoice]) -> None:
        layers = [(layer, layer is v.layers[0]) for _, v in voices for layer in v.layers]
        places = {id(n): at for at, (layer, _) in enumerate(layers) for n in layer}
        for first, last in part.slurs:
            bar, last_bar = (bisect_right(self._starts, note.start) for note in (first, last))
            place = places.get(id(first))
            is_together = place is not None and place == places.get(id(last))
            if (
                is_together
                and first.start < last.start
                and (layers[place or 0][1] or bar == last_bar)
            ):
                first.slurs_opened += 1
                last.slurs_closed += 1
            elif place is not None:
                self._omissions.bar = bar - 1
                self._omissions.add("a slur from one voice to another")


def _is_line(text: Text) -> bool:
    return text.kind == "decoration" and text.text.endswith(("(", ")"))


def _gather_dynamics(voices: list[Voice]) -> None:
    """In ABC a hand with dynamics of its own keeps to those, so a few stray ones join the rest."""

    def is_dynamic(mark: Mark) -> bool:
        kind, name = mark.value if isinstance(mark.value, Text) else ("", "")
        return kind == "decoration" and bool(re.fullmatch("[pf]+|m[pf]|s?fp|[<>][()]", name))

    own = [[*filter(is_dynamic, voice.marks)] for voice in voices]
    most = max(range(len(voices)), key=lambda index: len(own[index]))
    taken = {mark.start for mark in own[most]}
    for voice, marks in zip(voices, own, strict=True):
        if 2 * len(marks) < len(own[most]):
            voices[most].marks += [mark for mark in marks if mark.start not in taken]
            voice.marks = [mark for mark in voice.marks if not is_dynamic(mark)]


def _is_drums(voice: Voice) -> bool:
    first = next((note for layer in voice.layers for note in layer if note.heads), None)
    return first is not None and first.heads[0].drum is not None


def _pitched(
    value: KeySignature | Staff | Metronome | Program,
) -> KeySignature | Staff | Metronome | Program:
    """In ABC, a percussion clef would turn the notes into drums."""
    is_percussion = isinstance(value, Staff) and value.clef == "perc"
    return value._replace(clef="treble") if isinstance(value, Staff) and is_percussion else value
