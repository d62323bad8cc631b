"""The road from a `Score` to a `Chart`."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from abcplay.engraving.chart.chords import Chords, as_they_sound, key_name
from abcplay.engraving.printed.bars import Bar, Bars
from abcplay.engraving.printed.jumps import jump_directions
from abcplay.engraving.printed.model import Jump, Words
from abcplay.score.beats import beats
from abcplay.score.form.order import visits_to
from abcplay.score.measures import Measure
from abcplay.score.score import Score
from abcplay.score.transposition import Transposition

BEAT, SAME = ".", "%"  # a beat with no new chord, and a bar like the one before
DOUBLE = ("light-light", "light-heavy", "heavy-light")

_MOST_BEATS = 16  # that are marked in a bar


class Slot(NamedTuple):
    place: float  # across its bar, from 0 to 1
    text: str  # a chord, `BEAT` or `SAME`


@dataclass(slots=True, eq=False)
class Cell:
    """A bar of the grid."""

    bar: Bar  # its time, repeat signs, ending and labels
    phase: int  # how far into a whole bar it starts
    is_pickup: bool = False
    slots: list[Slot] = field(default_factory=list)
    is_held: bool = False  # it only goes on with the one chord of the bar before
    before: list[str] = field(default_factory=list)  # words over its start
    after: list[str] = field(default_factory=list)  # and over its end
    spans: list[tuple[int, int]] = field(default_factory=list)  # of the source, in every voice


class Chart(NamedTuple):
    title: str
    facts: list[str]  # the key, the meter and the like
    cells: list[Cell]


def make_chart(score: Score, transposition: Transposition) -> Chart | None:
    """None for a tune with no chords."""
    if not any(bar.chords for voice in score.voices for bar in voice.bars):
        return None
    bars, chords = Bars(score), Chords(score, transposition)
    leader = score.voices[bars.leader]
    _cut_long_bars(bars, chords)
    cells = _cells(bars.all, {m.written: m.phase for m in leader.bars if m.length}, chords)
    if not any(chords.between(cell.bar.start, cell.bar.end) for cell in cells):
        return None
    if _is_padded_pickup(score, cells, chords):
        cells[1].bar.labels[:0] = cells[0].bar.labels
        del cells[0]
    _fill(cells, chords, chords.held(visits_to(leader.measures)) | chords.held(leader.visits))
    _add_places(score, cells)
    # The key is that of a voice with chords, and not of the drums or a bass that has none.
    voice = max(score.voices, key=lambda voice: sum(len(bar.chords) for bar in voice.bars))
    facts = _add_changes(cells, as_they_sound(voice), transposition, score)
    rhythm, order = score.piece.header.rhythm, score.piece.headings.part_order
    facts += [rhythm[:1].upper() + rhythm[1:], order and f"Play {order}"]
    facts += ["Suggested chords"] * chords.are_suggested
    return Chart(score.piece.title, [*filter(None, facts)], cells)


def _cut_long_bars(bars: Bars, chords: Chords) -> None:
    """So that a tune with few bar lines or none still goes into lines."""
    for bar in [bar for bar in bars.all if bar.end - bar.start >= 2 * bar.full]:
        start = bar.start
        for time in chords.between(bar.start + 1, bar.end):
            if time - start >= bar.full:
                bars.cut(start := time)


def starts_section(before: Bar, bar: Bar) -> bool:
    is_closed = before.passes or before.style in DOUBLE
    return bool(bar.opens_repeat or bar.labels or (is_closed and not bar.starts_volta))


def _cells(bars: list[Bar], phases: dict[int, int], chords: Chords) -> list[Cell]:
    """The pieces of one bar are joined. A pickup with no chord gives its signs to the next bar."""
    cells: list[Cell] = []
    for bar, following in zip(bars, [*bars[1:], None], strict=False):
        last = cells[-1].bar if cells else None
        cell = Cell(bar, phases.get(bar.start, 0))
        if bar.is_counted or bar.starts_volta or not cell.phase:
            cells.append(cell)
        elif last and not starts_section(last, bar):
            last.end, last.style, last.passes = bar.end, bar.style, bar.passes
            last.ends_volta = bar.ends_volta or last.ends_volta
        elif not following or following.starts_volta or bar.passes or bar.ends_volta:
            cells.append(cell)
        elif chords.between(bar.start, bar.end):
            cell.is_pickup = True
            bar.labels, following.labels = bar.labels + following.labels, []
            cells.append(cell)
        else:
            following.opens_repeat |= bar.opens_repeat
            following.labels[:0] = bar.labels
    if cells and cells[-1].bar.style not in DOUBLE:
        cells[-1].bar.style = "light-heavy"
    return cells


def _is_padded_pickup(score: Score, cells: list[Cell], chords: Chords) -> bool:
    """Score editors fill the first bar with rests, and it would push each phrase off its line."""
    bar = cells[0].bar
    if chords.between(0, bar.end) or not chords.between(bar.end, bar.end + 1) or not cells[1:]:
        return False
    visits = [
        [v.measure for v in voice.visits if v.measure.written < bar.end] for voice in score.voices
    ]
    starts = [m.written + note.offset for each in visits for m in each for note in m.notes]
    is_played_once = all(len(each) == len({*each}) for each in visits)
    return is_played_once and 2 * min(starts, default=0) >= bar.end


def _fill(cells: list[Cell], chords: Chords, held: dict[int, str]) -> None:
    before: list[Slot] = []
    for cell, length in zip(cells, _lengths(cells), strict=True):
        bar, names = cell.bar, {}
        sounding = first = held.get(bar.start, "")
        for time in chords.between(bar.start, bar.end):
            name, *others = chords.names[time]
            sounding = chords.after(sounding, time)
            name = sounding if name[0] == "/" else name
            names[time - bar.start] = name + "".join(f"({other.strip('()')})" for other in others)
        is_new = bool(names)
        cell.slots = _slots(cell, {0: first} | names if first else names, length)
        cell.is_held = not is_new and len(before) == 1 and cell.slots == before
        before = [] if cell.is_pickup else cell.slots


def _lengths(cells: list[Cell]) -> Iterator[int]:
    """The last bar of a section is filled up, unless a pickup that completes it is shown."""
    opening = cells[0]
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        bar, opening = cell.bar, cell if cell.bar.opens_repeat else opening
        then = opening if bar.passes else following
        is_last = not following or following.bar.start > bar.end or bar.passes
        is_filled = is_last and not cell.is_pickup and not (then and then.phase)
        yield max(bar.end - bar.start, bar.full - cell.phase if is_filled else 0)


def _slots(cell: Cell, names: dict[int, str], length: int) -> list[Slot]:
    """Beats are marked unless one chord fills a whole bar, or two share its beats equally."""
    bar, times, count = cell.bar, set(names), cell.bar.meter.numerator
    halves = {0, bar.full // 2} if len(beats(bar.meter, bar.full)) % 2 == 0 else {0}
    is_plain = times in ({0}, halves) and length == bar.full
    if names and not is_plain and not bar.meter.free and length < 2 * bar.full:
        finer = ([bar.full * n // parts for n in range(parts)] for parts in (count, 2 * count))
        grids = [
            {at for tick in grid for at in (tick - cell.phase, tick - cell.phase + bar.full)}
            for grid in (beats(bar.meter, bar.full), *finer)
            if len(grid) <= _MOST_BEATS
        ]
        grid = next((grid for grid in grids if times - {0} <= grid), grids[0] if grids else times)
        times |= {time for time in grid if 0 <= time < length}
    across = length if cell.is_pickup else max(length, bar.full)
    return [Slot(time / across, names.get(time, BEAT)) for time in sorted(times)]


def _add_places(score: Score, cells: list[Cell]) -> None:
    """Jumps, titles within the tune, and source spans. A dropped pickup's go to the next bar."""
    ends = [cell.bar.end for cell in cells]

    def at(time: int, trailing: bool = False) -> Cell:
        return cells[min((bisect_left if trailing else bisect_right)(ends, time), len(cells) - 1)]

    for cell in cells:
        if cell.bar.passes > 2 and not cell.bar.ends_volta:
            cell.after.append(f"{cell.bar.passes} times")
    for jump in jump_directions(score):
        cell, marking = at(jump.start, jump.trailing), jump.marking
        words = cell.after if jump.trailing else cell.before
        if isinstance(marking, Jump):
            words.append(marking.words or marking.kind.title())
        elif isinstance(marking, Words):
            words.append(marking.text.strip())
    measures = [bar for voice in score.voices for bar in voice.bars if bar.length]
    for measure in measures:
        at(measure.written).spans.append((measure.start, measure.end))
    places = sorted((measure.start, measure.written) for measure in measures)
    for offset, title in score.piece.headings.sections:
        if title and (index := bisect_left(places, (offset,))) < len(places):
            at(places[index][1]).bar.labels.insert(0, title)


def _add_changes(
    cells: list[Cell], measures: list[Measure], transposition: Transposition, score: Score
) -> list[str]:
    """Of key and meter. Return those at the start."""
    starts = [measure.written for measure in measures]
    states = []
    for cell in cells:
        measure, meter = measures[bisect_right(starts, cell.bar.start) - 1], cell.bar.meter
        key = key_name(measure, transposition, score.naming)
        time = f"{'+'.join(map(str, meter.groups))}/{meter.denominator}"
        states.append([key and f"Key: {key}", "Free time" if meter.free else time])
    for cell, old, new in zip(cells[1:], states, states[1:], strict=False):
        cell.before += [words for words in new if words and words not in old]
    return states[0]
