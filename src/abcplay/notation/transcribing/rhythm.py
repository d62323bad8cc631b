"""Fitting notes into bars, in values that can be drawn, with their rests, tuplets and beams."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from math import gcd

from abcplay.notation.fields.meter import Meter
from abcplay.notation.transcribing.model import Bar, Layer, Music, Note, Tuplet


class Rhythm:
    def __init__(self, music: Music) -> None:
        self.quarter, self.bars = music.quarter, music.bars
        self.starts = [*accumulate((bar.length for bar in music.bars), initial=0)]
        # Halving a quarter note again and again gives only multiples of this.
        self._plain = music.quarter // (music.quarter & -music.quarter)

    def bar_at(self, time: int) -> int:
        return min(max(bisect_right(self.starts, time), 1), len(self.bars)) - 1

    def by_bar(self, layer: Layer) -> dict[int, Layer]:
        """The notes of each bar that has any, tied over the bar lines."""
        bars: dict[int, Layer] = {}
        index, starts = 0, self.starts
        for note in layer:
            while note.start < starts[-1]:
                if note.start >= starts[index + 1]:
                    index = self.bar_at(note.start)
                if note.start + note.length <= starts[index + 1]:
                    bars.setdefault(index, []).append(note)
                    break
                first, note = cut(note, starts[index + 1])
                bars.setdefault(index, []).append(first)
        return bars

    def drawn(self, notes: Layer, index: int, hides_gaps: bool) -> Layer:
        """A full bar, in which every note has one value."""
        start, end = self.starts[index : index + 2]
        if not notes or (len(notes) == 1 and not notes[0].heads and notes[0].length == end - start):
            rest = notes[0] if notes else Note(start, end - start, hidden=hides_gaps)
            is_full = rest.length == self.full(self.bars[index]) and not self.bars[index].meter.free
            if (is_full or self._is_one_value(rest.length)) and not rest.tuplet:
                return [rest]
        origin, beat = self.origin(index), self.beat(self.bars[index].meter)
        pieces: Layer = []
        time, has_tuplets = start, False
        for note in [*notes, None]:
            if (gap := (note.start if note else end) - time) > 0:
                pieces += self._values(Note(time, gap, hidden=hides_gaps), origin, beat, True)
                has_tuplets = has_tuplets or gap % self._plain > 0
            if note:
                if note.tuplet or note.length % self._plain:
                    has_tuplets = True
                if not note.tuplet and self._is_one_value(note.length):
                    pieces.append(note)
                else:
                    pieces += self._values(note, origin, beat, False)
                time = note.start + note.length
        if has_tuplets:
            return self._with_tuplets(pieces)
        return pieces

    def origin(self, index: int) -> int:
        """Where the bar's first beat is, which for a pickup is before its start."""
        bar = self.bars[index]
        missing = self.full(bar) - bar.length
        is_pickup = index == 0 or self.bars[index - 1].length == missing
        if missing > 0 and is_pickup and len(self.bars) > 1 and missing % self._plain == 0:
            return self.starts[index] - missing
        return self.starts[index]

    def full(self, bar: Bar) -> int:
        return 4 * self.quarter * bar.meter.numerator // bar.meter.denominator

    def beat(self, meter: Meter) -> int:
        is_dotted = meter.compound or (meter.numerator == 3 and meter.denominator > 4)
        beat = 4 * self.quarter * (3 if is_dotted else 1) // meter.denominator
        return beat if beat and beat % self._plain == 0 else self.quarter

    def _is_one_value(self, length: int) -> bool:
        """With two dots at most, and no longer than a dotted breve."""
        count, rest = divmod(length, self._plain)
        return not rest and count // (count & -count) in (1, 3, 7) and length <= 12 * self.quarter

    def _values(self, note: Note, origin: int, beat: int, is_gap: bool) -> Iterator[Note]:
        while True:
            length = self._first_value(note, note.start - origin, beat, is_gap)
            if length >= note.length:
                yield note
                return
            first, note = cut(note, note.start + length)
            yield first

    def _first_value(self, note: Note, offset: int, beat: int, is_gap: bool) -> int:
        length, plain = note.length, self._plain
        if note.tuplet:
            return length
        to_beat = -offset % beat
        if length % plain or offset % plain:  # it is in a tuplet, or reaches into one
            common = gcd(length, plain)
            count = length // common
            if count & (count - 1) == 0 and not (is_gap and 0 < to_beat < length):
                return length
            if 0 < to_beat < length:
                return to_beat
            if length < beat or offset % plain:
                return length
            length -= length % beat
        elif self._is_one_value(length) and not is_gap:
            return length
        elif 0 < to_beat < length:
            if is_gap and not self._is_plain_value(to_beat):
                return plain * (to_beat // plain & -(to_beat // plain))
            length = to_beat
        elif length > beat:
            length -= length % beat
        return self._longest_value(length, offset, beat, is_gap)

    def _longest_value(self, length: int, offset: int, beat: int, is_gap: bool) -> int:
        if length >= beat:
            # A rest starts on a multiple of its own length.
            for count in (8, 6, 4, 3, 2, 1):
                value = count * beat
                is_placed = not is_gap or (count % 3 > 0 and offset % value == 0) or count == 1
                if value <= length and is_placed and self._is_one_value(value):
                    return value
        if self._is_one_value(length) and not is_gap:
            return length
        return min(self._plain << (length // self._plain).bit_length() - 1, 8 * self.quarter)

    def _is_plain_value(self, length: int) -> bool:
        return (length // self._plain).bit_count() == 1

    def _with_tuplets(self, notes: Layer) -> Layer:
        """Each note gets its tuplet, and the first of each group is marked."""
        result: Layer = []
        at = 0
        while at < len(notes):
            first, last = notes[at], at + 1
            if not first.tuplet and first.length % self._plain == 0:
                result.append(first)
                at += 1
                continue
            while last < len(notes) and self._goes_on(notes, at, last):
                last += 1
            group = notes[at:last]
            odd = self._plain // gcd(self._plain, *(note.length for note in group))
            tuplet = first.tuplet or Tuplet(odd, 1 << odd.bit_length() - 1)
            pieces = [piece for note in group for piece in self._in_tuplet(note, tuplet)]
            for piece in pieces:
                result.append(replace(piece, tuplet=tuplet, starts_tuplet=piece is pieces[0]))
            at = last
        return result

    def _goes_on(self, notes: Layer, first: int, index: int) -> bool:
        opening, note = notes[first], notes[index]
        is_whole = (note.start - opening.start) % self._plain == 0
        if not opening.tuplet:
            return not note.tuplet and not is_whole
        if note.tuplet:
            is_short = index - first < note.tuplet.notes
            is_open = not is_whole or (
                is_short and (opening.starts_tuplet or note.tuplet.notes % 2 == 0)
            )
            return note.tuplet == opening.tuplet and not note.starts_tuplet and is_open
        return not is_whole and note.length % self._plain > 0 and self._fits(note, opening.tuplet)

    def _fits(self, note: Note, tuplet: Tuplet) -> bool:
        return note.length * tuplet.notes % (tuplet.time * self._plain) == 0

    def _in_tuplet(self, note: Note, tuplet: Tuplet) -> Iterator[Note]:
        while self._fits(note, tuplet):
            written = note.length * tuplet.notes // tuplet.time
            value = self._plain << (written // self._plain).bit_length() - 1
            length, rest = divmod(value * tuplet.time, tuplet.notes)
            if rest or value == written or self._is_one_value(written):
                break
            first, note = cut(note, note.start + length)
            yield first
        yield note

    def beams(self, notes: Layer, index: int) -> list[bool]:
        """For each note, whether it joins the one before."""
        quarter = self.quarter
        joins = [False]
        for at, (before, note) in enumerate(pairwise(notes)):
            if note.beamed is not None:
                joins.append(note.beamed)
            elif (
                note.starts_tuplet
                or note.tuplet != before.tuplet
                or not (note.heads and before.heads)
                or _value(note) >= quarter
            ):
                joins.append(False)
            else:
                joins.append(
                    _value(before) < quarter
                    and (
                        bool(note.tuplet)
                        or self._share_beam(before, note, notes[max(at - 3, 0) : at + 5], index)
                    )
                )
        return joins

    def _share_beam(self, before: Note, note: Note, notes: Layer, index: int) -> bool:
        meter = self.bars[index].meter
        origin, unit = self.origin(index), 4 * self.quarter // meter.denominator or 1
        if meter.denominator > 4 and (groups := _beam_groups(meter)):
            bounds = [unit * count for count in accumulate(groups)]
            first, second = (bisect_right(bounds, n.start - origin) for n in (before, note))
            return first == second
        span = self.beat(meter) if meter.denominator > 4 else self.quarter
        if meter.numerator * unit % (4 * self.quarter) == 0 and span == self.quarter:
            half = (note.start - origin) // (2 * span)
            around = [n for n in notes if (n.start - origin) // (2 * span) == half]
            if all(2 * n.length == span and n.heads for n in around):  # four plain eighths
                span *= 2
        return (before.start - origin) // span == (note.start - origin) // span


def _beam_groups(meter: Meter) -> tuple[int, ...]:
    if len(meter.groups) > 1:
        return meter.groups
    count = meter.numerator
    return () if count % 3 == 0 else (2,) * (count // 2 - count % 2) + (3,) * (count % 2)


def _value(note: Note) -> int:
    return note.length * note.tuplet.notes // note.tuplet.time if note.tuplet else note.length


def cut(note: Note, time: int) -> tuple[Note, Note]:
    """Two notes that are tied, with the marks of its start on one and of its end on the other."""
    at_end = tuple(name for name in note.decorations if name in ("fermata", "breath", "staccato"))
    first = replace(
        note,
        length=time - note.start,
        heads=tuple(head._replace(tied=True) for head in note.heads),
        decorations=tuple(name for name in note.decorations if name not in at_end),
        graces_after=(),
        slurs_closed=0,
    )
    heads = tuple(head._replace(shows_accidental=False) for head in note.heads)
    second = Note(time, note.end - time, heads, None, at_end, (), note.graces_after)
    second.slurs_closed, second.tuplet, second.hidden = note.slurs_closed, note.tuplet, note.hidden
    return first, second
