"""The road from a `Score` to the music as it is printed."""

from bisect import bisect_left, insort_left
from collections.abc import Iterator
from itertools import chain, pairwise
from statistics import fmean
from typing import NamedTuple

from abcplay.engraving.printed.bars import Bar, Bars
from abcplay.engraving.printed.clefs import Place, StaffClef, choose_clefs, drop_cancelled_octaves
from abcplay.engraving.printed.jumps import jump_directions
from abcplay.engraving.printed.model import (
    Direction,
    Entry,
    Head,
    Heading,
    Item,
    Jump,
    Ottava,
    Side,
    Words,
    entries_in,
)
from abcplay.engraving.printed.rhythm import cut_into_bars, notate
from abcplay.engraving.printed.spelling import Setting
from abcplay.engraving.printed.staves import Group, arrange
from abcplay.engraving.printed.ties import join_ties
from abcplay.engraving.printed.voices import WrittenVoice
from abcplay.notation.ast import Piece
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.limits import Tally
from abcplay.notation.notes import Semitones
from abcplay.score.choir import CHOIR, parts_of
from abcplay.score.score import Score
from abcplay.score.transposition import Transposition
from abcplay.score.words.signs import JUMPS

_MOST_NOTES = 100_000  # on the page, rests and the parts of a tied note included


class Strand(NamedTuple):
    """One layer of one voice, within one bar."""

    number: int  # among the layers of its staff, from 0
    words_side: Side
    items: list[Item]


class Staff(NamedTuple):
    voices: list[WrittenVoice]
    settings: dict[int, Setting]
    clefs: dict[int, StaffClef]
    bars: list[list[Strand]]

    @property
    def names(self) -> list[str]:
        return [*dict.fromkeys(name for voice in self.voices for name in voice.names)]


class Printed(NamedTuple):
    bars: list[Bar]
    staves: list[Staff]
    groups: list[Group]
    text_before: list[Heading]  # the lines of `%%text` above the first staff
    text_after: list[Heading]

    def items(self) -> Iterator[Item]:
        strands = (strand for staff in self.staves for bar in staff.bars for strand in bar)
        return (item for strand in strands for item in strand.items)


def print_score(score: Score, transposition: Transposition) -> Printed:
    piece, bars = score.piece, Bars(score)
    notes = sum(len(v.grace_pitches) + sum(len(m.notes) for m in v.bars) for v in score.voices)
    Tally(_MOST_NOTES, "notes to draw").add(notes)
    voices = [WrittenVoice(score, voice, transposition) for voice in score.voices]
    by_staff, groups = arrange(piece, voices)
    if piece.header.tempo and isinstance(tempo := piece.header.tempo.value, Tempo):
        by_staff[0][0].layers[0].insert(0, Direction(0, score.meant(tempo)))
    _drop_shared_tempos([voice for staff in by_staff for voice in staff])
    for first, *_ in by_staff:
        for time, _ in first.settings:
            bars.cut(time)
    top = by_staff[0][0].layers[0]
    _add_jumps(score, top, bars)
    longest = entries_in(voices[bars.leader].layers[0])
    bars.break_lines(_setting_the_lines(entries_in(top), longest))
    bars.cut_long_bars(longest)
    texts = _add_headings(piece, voices, bars)
    if any(voice.has_long_rest for voice in voices):
        changes = (chain(v.clefs, v.held_bar_lines, dict(v.settings)) for v in voices)
        items = [item for voice in voices for layer in voice.layers for item in layer]
        bars.join_rests(items, {*chain(*changes)})
    if bars.all[-1].style in ("none", "regular"):
        bars.all[-1].style = "light-heavy"
    _name_parts(score, voices, groups)
    places: dict[int, Place] = {len(by_staff) - 1: "lowest", 0: "other"}
    places |= {group.staves[-1]: "left hand" for group in groups if group.symbol == "brace"}
    count = Tally(_MOST_NOTES, "notes and rests to draw")
    staves = [_staff(own, places.get(n, "other"), bars, count) for n, own in enumerate(by_staff)]
    return Printed(bars.all, staves, groups, *texts)


def _setting_the_lines(top: list[Entry], longest: list[Entry]) -> list[Entry]:
    """The top voice's entries, and the longest voice's wherever the top one is absent."""
    if top == longest or not any(entry.starts_line for entry in top):
        return longest
    gaps = [(a.end, b.start) for a, b in pairwise(top) if a.end < b.start]
    gaps += (0, top[0].start), (top[-1].end, longest[-1].end)
    others = (entry for entry in longest if any(a <= entry.start <= b for a, b in gaps))
    return sorted([*top, *others], key=lambda entry: entry.start)


def _add_jumps(score: Score, layer: list[Item], bars: Bars) -> None:
    """With the number of times, where a repeat has more than two and no endings to say so."""
    jumps = jump_directions(score)
    if any(isinstance(jump.marking, Jump) and jump.marking.kind in JUMPS for jump in jumps):
        for jump in jumps:  # score editors jump only at bar lines
            bars.cut(jump.start)
    for bar in bars.all:
        if bar.passes > 2 and not bar.ends_volta:
            jumps.append(Direction(bar.end, Words(f"{bar.passes}\u00d7"), trailing=True))
    for jump in reversed(jumps):
        insort_left(layer, jump, key=lambda item: (item.start, not item.trailing))


def _name_parts(score: Score, voices: list[WrittenVoice], groups: list[Group]) -> None:
    """Soprano and so on, but not for a keyboard: that is a brace with no words to sing."""
    parts = [part for part in parts_of(score) if part.name in CHOIR]
    own = [voices[part.voice] for part in parts]
    is_sung = any(entry.lyrics for voice in own for entry in voice.entries())
    is_all = len({*own}) == len(voices) and all(group.symbol != "brace" for group in groups)
    if (is_sung or is_all) and not any(voice.voice.name for voice in own):
        for part, voice in zip(parts, own, strict=True):
            voice.names.append(part.name)


def _add_headings(
    piece: Piece, voices: list[WrittenVoice], bars: Bars
) -> tuple[list[Heading], list[Heading]]:
    """Start a line at each `T:` and `%%text` in the music. Return the text before and after it."""
    headings = [(at, Heading(title, "title")) for at, title in piece.headings.sections]
    for at, lines, centered in piece.headings.paragraphs + piece.headings.earlier_words:
        headings.append((at, Heading("\n".join(lines), "center" if centered else "text")))
    entries = (entry for voice in voices for entry in voice.entries()) if headings else ()
    times = sorted((entry.place, entry.start) for entry in entries if entry.place)
    before: list[Heading] = []
    after: list[Heading] = []
    first_at: dict[tuple[int, Heading], int] = {}  # what another voice repeats is drawn once
    for offset, heading in sorted(headings):
        index = bisect_left(times, (offset,))
        if index == len(times):
            after.append(heading)
        elif not times[index][1] and heading.style != "title":
            before.append(heading)
        elif heading.text.strip():
            bar = bars.start_line(times[index][1])
            bar.headings += [heading] * (first_at.setdefault((bar.start, heading), index) == index)
    return before, after


def _drop_shared_tempos(voices: list[WrittenVoice]) -> None:
    """A tempo holds for all, and is drawn once."""
    seen: set[tuple[int, Tempo]] = set()
    for layer in (layer for voice in voices for layer in voice.layers):
        for item in [item for item in layer if isinstance(item, Direction)]:
            if isinstance(item.marking, Tempo):
                if (item.start, item.marking) in seen:
                    layer.remove(item)
                seen.add((item.start, item.marking))


def _staff(voices: list[WrittenVoice], place: Place, bars: Bars, count: Tally) -> Staff:
    settings = dict(voices[0].settings)
    names = {time: name for voice in reversed(voices) for time, name in voice.clefs.items()}
    entries = [voice.entries() for voice in voices]
    clefs = choose_clefs(
        names, settings, [*chain(*entries)], [bar.start for bar in bars.all], place
    )
    drop_cancelled_octaves(clefs, settings, [*chain(*entries)])
    singers = [v for v, own in zip(voices, entries, strict=True) if any(e.lyrics for e in own)]
    layers: list[tuple[WrittenVoice, dict[int, list[Item]]]] = []
    for voice, own in zip(voices, entries, strict=True):
        join_ties(own, bars)
        layers += [(voice, cut_into_bars(layer, bars, count)) for layer in voice.layers]
    _drop_shared_ottavas([by_bar for _, by_bar in layers])
    staff = Staff(voices, settings, clefs, [])
    accidentals = _Accidentals()
    for index, bar in enumerate(bars.all):
        present = [number for number, (_, by_bar) in enumerate(layers) if index in by_bar] or [0]
        strands = []
        for number in present:
            voice, by_bar = layers[number]
            items = notate(by_bar.get(index, []), bar, number == present[0], count)
            is_above = len(singers) > 1 and voice is singers[0]
            strands.append(Strand(number, "above" if is_above else "below", items))
            _place_dynamics(items, "above" if singers else "below")
        _point_stems(strands, by_pitch=len({layers[number][0] for number in present}) == 1)
        accidentals.show(strands, settings.get(bar.start), bar)
        staff.bars.append(strands)
    return staff


def _drop_shared_ottavas(layers: list[dict[int, list[Item]]]) -> None:
    """The line would seem to move all on the staff, so there notes are drawn as they sound."""
    for by_bar in layers if len(layers) > 1 else ():
        ends = [
            (index, item)
            for index, items in sorted(by_bar.items())
            for item in items
            if isinstance(item, Direction) and isinstance(item.marking, Ottava)
        ]
        for (first, start), (last, stop) in zip(ends[::2], ends[1::2], strict=True):
            others = (other for other in layers if other is not by_bar)
            if any(index in other for other in others for index in range(first, last + 1)):
                by_bar[first].remove(start)
                by_bar[last].remove(stop)


def _place_dynamics(items: list[Item], side: Side) -> None:
    for item in items:
        if isinstance(item, Direction):
            item.side = item.side or side


def _point_stems(strands: list[Strand], by_pitch: bool) -> None:
    """On a shared staff the first voice's stems go up, and of overlays the highest one's."""
    sounding = [entries_in(strand.items) for strand in strands]
    sounding = [own for own in sounding if any(entry.visible for entry in own)]
    if len(sounding) < 2:
        return
    if by_pitch:
        sounding.sort(key=_height, reverse=True)
    for rank, entries in enumerate(sounding):
        for entry in entries:
            entry.stem = entry.stem or ("down" if rank % 2 or entries is sounding[-1] else "up")
            if entry.stem == "down" and "fermata" in entry.decorations:
                entry.decorations[entry.decorations.index("fermata")] = "invertedfermata"


def _height(entries: list[Entry]) -> float:
    return fmean([head.pitch.step for entry in entries for head in entry.heads] or [0])


class _Accidentals:
    """Shows an accidental where the ABC has one, and wherever a reader could be in doubt."""

    def __init__(self) -> None:
        self._key: tuple[Semitones, ...] = ()
        # By step, for the staff (`None`) and for each layer. An alter of `None` is in doubt.
        self._in_force: dict[int | None, dict[int, Semitones | None]] = {}

    def show(self, strands: list[Strand], setting: Setting | None, bar: Bar) -> None:
        self._key = setting.signature.alters if setting else self._key
        entries = [(entry, s.number) for s in strands for entry in entries_in(s.items)]
        if len(strands) > 1:
            entries.sort(key=lambda pair: (pair[0].start, bool(pair[0].length)))
        for entry, number in entries:
            if not self._in_force and not any(map(self._is_outside_key, entry.heads)):
                continue  # as are most
            views = self._in_force.setdefault(None, {}), self._in_force.setdefault(number, {})
            for head in entry.heads:
                step, alter = head.pitch
                if head.tie_in != "joined":
                    head.has_accidental |= any(self._expected(v, step) != alter for v in views)
                for view in views:
                    if head.has_accidental:
                        view[step] = alter
                    elif self._expected(view, step) != alter:
                        view[step] = None
        # A line of the page may end at a bar line that is not drawn.
        is_hidden = bar.style in ("none", "dotted") and not bar.passes
        self._in_force = {
            number: dict.fromkeys(view) for number, view in self._in_force.items() if is_hidden
        }

    def _is_outside_key(self, head: Head) -> bool:
        return head.has_accidental or head.pitch.alter != self._key[head.pitch.step % 7]

    def _expected(self, in_force: dict[int, Semitones | None], step: int) -> Semitones | None:
        if step in in_force:
            return in_force[step]
        usual = self._key[step % 7]
        in_other_octaves = (alter for other, alter in in_force.items() if (other - step) % 7 == 0)
        return usual if all(alter == usual for alter in in_other_octaves) else None
