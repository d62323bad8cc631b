"""The bar lines of the score. They are the longest voice's, whose numbers `--bars` uses too."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from abcplay.engraving.printed.model import Entry, Heading, Item, entries_in
from abcplay.notation.ast import BarStyle, Ending
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.meter import Meter
from abcplay.score.form.parts import find_parts
from abcplay.score.form.repeats import Section, find_sections
from abcplay.score.measures import Measure
from abcplay.score.score import Score

_NOTES_BETWEEN_BREAKS = 8  # in a bar that is too long for one line
_MOST_BARS_OF_REST = 1000  # that are written out one by one, as score editors expect them
_LONGEST_ENDING = 7  # bars; more are a strain of their own
_USUAL_DENOMINATORS = 64, 48
_START = attrgetter("start")


class Volta(NamedTuple):
    passes: tuple[int, ...]
    label: str
    shared_start: int  # where the first ending of its repeat starts


@dataclass(slots=True, eq=False)
class Bar:
    """A bar, or the piece of one that a repeat sign, a key or a line break cuts off."""

    start: int
    end: int
    number: int
    meter: Meter
    whole: int  # the ticks in a whole note
    is_counted: bool  # the first to bear its number
    style: BarStyle = "none"  # of the line at its end
    opens_repeat: bool = False
    passes: int = 0  # through the repeat that it closes
    starts_volta: Volta | None = None
    ends_volta: Volta | None = None
    labels: list[str] = field(default_factory=list)
    headings: list[Heading] = field(default_factory=list)
    starts_line: bool = False
    rests: int = 0  # how many bars from here are drawn as one rest

    @property
    def is_many(self) -> bool:
        """It stands for all the bars of its rest."""
        return self.rests > 0 and self.end - self.start > self.full

    @property
    def full(self) -> int:
        """The length of a whole bar of its meter."""
        return self.whole * self.meter.numerator // self.meter.denominator


class Bars:
    def __init__(self, score: Score) -> None:
        self._whole = 4 * score.ticks_per_quarter
        lengths = [voice.bars[-1].written + voice.bars[-1].length for voice in score.voices]
        self.leader = lengths.index(max(lengths))
        self.all: list[Bar] = []
        measures = score.voices[self.leader].bars
        for measure in measures:
            self._add(measure)
        has_order = score.piece.header.part_order
        parts = find_parts(measures, lettered=True).values() if has_order else ()
        bounds = sorted({0, len(measures), *(span.start for span in parts)})
        for start, stop in pairwise(bounds):
            for section in find_sections(measures, range(start, stop), Log(score.piece.source)):
                self._mark_repeat(section, measures)
        labels = ((m.written, m.part.text) for voice in score.voices for m in voice.bars if m.part)
        for tick, label in dict.fromkeys(labels):
            self.at(tick).labels.append(label)

    def index(self, time: int, trailing: bool = False) -> int:
        """The bar that holds a moment. At a bar line, that is the later one unless `trailing`."""
        search = bisect_left if trailing else bisect_right
        return max(search(self.all, time, key=_START) - 1, 0)

    def at(self, time: int, trailing: bool = False) -> Bar:
        return self.all[self.index(time, trailing)]

    def cut(self, time: int) -> None:
        """Start a bar at this moment, behind a line that is not drawn."""
        index = self.index(time)
        bar = self.all[index]
        if bar.start < time < bar.end:
            tail = Bar(time, bar.end, bar.number, bar.meter, bar.whole, False, bar.style)
            tail.passes, tail.ends_volta = bar.passes, bar.ends_volta
            bar.end, bar.style, bar.passes, bar.ends_volta = time, "none", 0, None
            self.all.insert(index + 1, tail)

    def start_line(self, time: int) -> Bar:
        self.cut(time)
        bar = self.at(time)
        bar.starts_line = bar is not self.all[0]
        return bar

    def break_lines(self, entries: list[Entry]) -> None:
        """Follow the lines of the source, in mid-bar too, but never cut a tuplet in two."""
        is_due = False
        for before, entry in pairwise(entry for entry in entries if entry.length):
            is_due |= entry.starts_line
            if is_due and not (
                _in_one_tuplet(before, entry) and self.at(entry.start).start < entry.start
            ):
                self.start_line(entry.start)
                is_due = False

    def cut_long_bars(self, entries: list[Entry]) -> None:
        """Let a line end inside a very long bar."""
        by_bar: dict[Bar, list[Entry]] = {}
        for entry in entries:
            if entry.length:
                by_bar.setdefault(self.at(entry.start), []).append(entry)
        for bar, own in by_bar.items():
            excess = bar.end - bar.start - bar.full
            if excess > bar.full and len(own) > 2 * _NOTES_BETWEEN_BREAKS:
                self._cut_long_bar(own)
            elif excess > 0 and all(n * excess % bar.whole for n in _USUAL_DENOMINATORS):
                # Programs take so odd an excess for a rounding error, and lose the time.
                inside = [e for e in own if e.start - bar.start <= bar.full]
                self.cut(next((e for e in inside[:0:-1] if not e.joined), inside[-1]).start)

    def join_rests(self, items: list[Item], changes: set[int]) -> None:
        """Find the runs of bars in which nothing happens, at no moment of any voice."""
        entries = entries_in(items)
        edges = changes | {item.start for item in items} | {entry.end for entry in entries}
        busy: set[Bar] = set()
        for entry in entries:
            first, last = self.index(entry.start), self.index(entry.end, trailing=True)
            if entry.heads:
                busy.update(self.all[first : last + 1])
            elif (self.all[first].start, self.all[last].end) != (entry.start, entry.end):
                busy.update((self.all[first], self.all[last]))
        runs = [self.all[:1]]
        for before, bar in pairwise(self.all):
            if bar.start in edges or before in busy or bar in busy or not _are_alike(before, bar):
                runs.append([])
            runs[-1].append(bar)
        self.all, room = [], _MOST_BARS_OF_REST
        for run in runs:
            run[0].rests = len(run) if run[1:] else 0
            if run[0].rests > room:
                run[0].end, run[0].style = run[-1].end, run[-1].style
                run[0].passes, run[0].ends_volta = run[-1].passes, run[-1].ends_volta
                del run[1:]
            room -= len(run) - 1
            self.all += run

    def _cut_long_bar(self, entries: list[Entry]) -> None:
        count = 0
        for before, entry in pairwise(entries):
            count += 1
            is_bound = entry.joined or _in_one_tuplet(before, entry)
            if count >= _NOTES_BETWEEN_BREAKS * (4 if is_bound else 1):
                self.cut(entry.start)
                count = 0

    def _add(self, measure: Measure) -> None:
        bars, line = self.all, measure.closing
        if measure.length:
            start, end = _span([measure])
            is_counted = measure.number > (bars[-1].number if bars else 0)
            bars.append(Bar(start, end, measure.number, measure.meter, self._whole, is_counted))
            bars[-1].opens_repeat = measure.opening is not None
        if bars and line:
            bars[-1].style = line.style
            bars[-1].passes = 2 if line.closes else bars[-1].passes

    def _mark_repeat(self, section: Section, measures: list[Measure]) -> None:
        """A repeat gets the start sign that its writer left out, so the eye goes with the ear."""
        start, end = _span(measures[section.body.start : section.body.stop])
        if section.passes > 1 and section.goes_back and 0 < start < end:
            self.at(start).opens_repeat = True
        if section.passes > 2 and not section.endings and start < end:
            self.at(end, trailing=True).passes = section.passes
        for passes, span in section.endings:
            first = section.endings[0][1]
            # A last ending with no line to close it gets a bracket as long as the first.
            stop = span.stop if _is_closed(measures, span) else span.start + len(first)
            start, end = _span(measures[span.start : min(span.stop, stop)])
            if start < end and (ending := measures[span.start].ending):
                shared_start = measures[first.start].written
                volta = Volta(tuple(sorted(passes - {0})) or (1,), _label(ending), shared_start)
                last = self.at(end, trailing=True)
                self.at(start).starts_volta = last.ends_volta = volta
                if last.passes and (returns := len(passes - {section.passes})):
                    last.passes = returns + 1
                elif last.passes:  # a sign that is not taken would send the reader round again
                    last.passes, last.style = (
                        0,
                        "light-light" if last is not self.all[-1] else "light-heavy",
                    )


def _are_alike(first: Bar, second: Bar) -> bool:
    """Two whole bars, with only a plain line between them."""
    return (
        first.end - first.start == second.end - second.start == first.full
        and (first.style, first.meter) == ("regular", second.meter)
        and not (first.passes or first.ends_volta or second.opens_repeat or second.starts_volta)
        and not (second.labels or second.starts_line)
    )


def _in_one_tuplet(first: Entry, second: Entry) -> bool:
    return second.tuplet.place is not None and second.tuplet == first.tuplet


def _is_closed(measures: list[Measure], ending: range) -> bool:
    line = measures[ending.stop - 1].closing
    is_before_repeat = any(measure.opening for measure in measures[ending.stop : ending.stop + 1])
    is_marked = is_before_repeat or bool(line and line.double)
    return bool(line and line.closes) or (is_marked and len(ending) <= _LONGEST_ENDING)


def _span(measures: list[Measure]) -> tuple[int, int]:
    return (measures[0].written, measures[-1].written + measures[-1].length) if measures else (0, 0)


def _label(ending: Ending) -> str:
    passes = sorted(ending.passes)
    if ending.words:
        return ending.words
    if len(passes) > 2 and passes[-1] - passes[0] == len(passes) - 1:
        return f"{passes[0]}\u2013{passes[-1]}."
    return ", ".join(map(str, passes)) + "."
