"""Cutting a layer into bars and note values, and joining these with brackets and beams."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise

from abcplay.engraving.printed.bars import Bar, Bars
from abcplay.engraving.printed.model import (
    NO_TUPLET,
    Beam,
    Entry,
    Item,
    NoteValue,
    Tuplet,
    entries_in,
)
from abcplay.notation.limits import Tally

_LONGEST, _SHORTEST = -2, 10  # halvings of a whole note: a long, and a 1024th
_QUARTER = 2
_VALUES = {
    Fraction(2) ** -halvings * (2 - Fraction(1, 2**dots)): NoteValue(halvings, dots)
    for dots in range(4)
    for halvings in range(_LONGEST, _SHORTEST + 1 - dots)
}


@lru_cache(maxsize=1024)
def value_of(length: int, whole: int) -> NoteValue | None:
    return _VALUES.get(Fraction(length, whole))


def cut_into_bars(layer: list[Item], bars: Bars, count: Tally) -> dict[int, list[Item]]:
    """The items by the index of their bar. A note that crosses a bar line is tied over it."""
    by_bar: dict[int, list[Item]] = defaultdict(list)
    for item in layer:
        index = bars.index(item.start, item.trailing)
        while isinstance(item, Entry) and item.end > bars.all[index].end:
            if index + 1 == len(bars.all):  # a chord's long note outlasts the piece
                bars.all[index].end = item.end
                break
            count.add()
            by_bar[index].append(item)
            item, index = item.split(bars.all[index].end - item.start), index + 1
        by_bar[index].append(item)
    return by_bar


def notate(items: list[Item], bar: Bar, is_first: bool, count: Tally) -> list[Item]:
    """Give one layer of a bar its note values. The first on a staff is filled up with rests."""
    notated: list[Item] = []
    time = bar.start
    for item in items:
        if item.start > time:
            notated += _in_values(Entry(time, item.start - time, visible=False), bar, count)
            time = item.start
        if isinstance(item, Entry) and item.length:
            time = item.end
            notated += _in_values(item, bar, count)
        else:
            notated.append(item)
    if is_first and time < bar.end:
        notated += _in_values(Entry(time, bar.end - time, visible=time == bar.start), bar, count)
    entries = entries_in(notated)
    timed = [entry for entry in entries if entry.length]
    _pair_tremolos(entries, bar.whole)
    _beam(_beam_groups(timed, _bracket(timed, bar.whole)))
    for is_grace, run in groupby(entries, key=lambda entry: not entry.length):
        if is_grace:
            _beam(_beam_groups(list(run), []))
    return notated


def _in_values(entry: Entry, bar: Bar, count: Tally) -> list[Entry]:
    count.add()
    fills_bar = entry.length == bar.full == bar.end - bar.start and not bar.meter.free
    if (fills_bar and not entry.heads and entry.visible) or bar.is_many:
        entry.tuplet = NO_TUPLET
        return [entry]
    if not entry.heads and entry.length == bar.end - bar.start in (bar.whole, 2 * bar.whole):
        # Alone in its bar, such a rest would be read as a whole bar of the meter.
        tail = entry.split(entry.length // 2)
        return [*_in_values(entry, bar, count), *_in_values(tail, bar, count)]
    if entry.tuplet is NO_TUPLET and (value := value_of(entry.length, bar.whole)):
        entry.value = value
        return [entry]
    entry.tuplet = tuplet = _with_odd_length(entry.tuplet, Fraction(entry.length, bar.whole))
    scale = Fraction(tuplet.actual, tuplet.normal * bar.whole)
    entries = [entry]
    while True:
        shown = entry.length * scale
        first, entry.value = _first_value(shown, bar.meter.compound)
        if first >= shown or (first / scale).denominator > 1:
            return entries
        count.add()
        entries.append(entry := entry.split(first // scale))


def _with_odd_length(tuplet: Tuplet, length: Fraction) -> Tuplet:
    """A length such as a third of a quarter note is a tuplet, with or without the sign."""
    below = (length * tuplet.actual / tuplet.normal).denominator
    odd = below // (below & -below)
    if odd == 1:
        return NO_TUPLET if tuplet.actual == tuplet.normal else tuplet
    return Tuplet(tuplet.actual * odd, tuplet.normal * 2 ** (odd.bit_length() - 1), tuplet.place)


@lru_cache(maxsize=1024)
def _first_value(length: Fraction, is_compound: bool) -> tuple[Fraction, NoteValue]:
    """The first of the tied notes for a length. In a compound meter, that is whole beats."""
    fitting = [part for part, value in _VALUES.items() if part < length and value.dots < 2]
    if length in _VALUES or not fitting:
        return length, _VALUES.get(length, NoteValue(_SHORTEST))
    beats = [part for part in fitting if is_compound and _VALUES[part].dots and 4 * part > 1]
    first = max(beats or fitting)
    return first, _VALUES[first]


def _pair_tremolos(entries: list[Entry], whole: int) -> None:
    """Both notes of a tremolo are drawn with the length of the two together."""
    if not any(map(_is_tremolo, entries)):
        return
    strokes = {entry: [line for line in entry.lines if line.kind == "tremolo"] for entry in entries}
    for entry in (entry for entry in entries if strokes[entry]):
        entry.lines = [line for line in entry.lines if line.kind != "tremolo"]
    for first, second in pairwise(entries):
        edges = [line.edge for line in strokes[first] + strokes[second]]
        is_plain = first.heads and second.heads and first.tuplet is second.tuplet is NO_TUPLET
        if edges == ["start", "stop"] and is_plain and first.length == second.length:
            for entry in (first, second) if (value := value_of(2 * first.length, whole)) else ():
                entry.lines += strokes[entry]
                entry.value, entry.tuplet = value, Tuplet(2, 1)


def _is_tremolo(entry: Entry) -> bool:
    return bool(entry.lines) and any(line.kind == "tremolo" for line in entry.lines)


def _bracket(entries: list[Entry], whole: int) -> list[list[Entry]]:
    """Mark the ends of each tuplet. One with no sign ends as soon as it adds up to plain values."""
    groups: list[list[Entry]] = []
    for tuplet, run in groupby(entries, key=lambda entry: entry.tuplet):
        group: list[Entry] = []
        for entry in run if tuplet is not NO_TUPLET else ():
            if _is_tremolo(entry):
                continue
            if not group:
                groups.append(group)
            group.append(entry)
            length = Fraction(entry.end - group[0].start, whole)
            if tuplet.place is None and length.denominator.bit_count() == 1:
                group = []
    for group in groups:
        group[0].bracket.append("start")
        group[-1].bracket.append("stop")
        unit = value_of(group[-1].end - group[0].start, whole * group[0].tuplet.normal)
        for entry in group if any(entry.value != unit for entry in group) else ():
            entry.unit = unit
    return groups


def _flags(entry: Entry) -> int:
    return max(entry.value.halvings - _QUARTER, 0) if entry.value and not _is_tremolo(entry) else 0


def _beam_groups(entries: list[Entry], tuplets: list[list[Entry]]) -> list[list[Entry]]:
    """Short notes with no space between them. A beam takes in all of a tuplet or stays inside."""
    bound = {
        second
        for first, second in pairwise(entries)
        if second.joined and _flags(first) and _flags(second) and first.visible and second.visible
    }
    following = dict(pairwise(entries))
    for tuplet in tuplets:
        if not (bound.issuperset(tuplet[1:]) and tuplet[0].heads and tuplet[-1].heads):
            bound -= {tuplet[0], following.get(tuplet[-1])}
    groups: list[list[Entry]] = []
    for entry in entries:
        if entry not in bound:
            groups.append([])
        groups[-1].append(entry)
    return groups


def _beam(groups: list[list[Entry]]) -> None:
    for group in groups:
        notes = [entry for entry in group if entry.heads]
        flags = [0, *map(_flags, notes), 0]
        for index, entry in enumerate(notes if len(notes) > 1 else ()):
            before, own, after = flags[index : index + 3]
            # A part beam points to the note that it makes up a beat with.
            is_after_dot = index and (value := notes[index - 1].value) and value.dots
            hook: Beam = "backward hook" if is_after_dot or not after else "forward hook"
            for level in range(own):
                if level < before:
                    entry.beams.append("continue" if level < after else "end")
                else:
                    entry.beams.append("begin" if level < after else hook)
