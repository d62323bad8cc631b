"""Repeat signs and endings."""

from collections.abc import Iterator

from abcplay.notation import limits
from abcplay.notation.ast import BarLine
from abcplay.notation.diagnostics import Log
from abcplay.records import NamedTuple
from abcplay.score.measures import Measure


class Section(NamedTuple):
    """Measures that are played some number of times, each time with the ending for that pass."""

    body: range
    passes: int = 1
    endings: tuple[tuple[frozenset[int], range], ...] = ()
    goes_back: bool = True  # false for endings with no repeat sign, which a part order chooses from

    def on_pass(self, number: int) -> list[int]:
        ending = next((bars for passes, bars in self.endings if number in passes), ())
        return [*self.body, *ending]


def find_sections(measures: list[Measure], span: range, log: Log) -> list[Section]:
    return list(_Reader(measures, span, log).sections())


class _Reader:
    def __init__(self, measures: list[Measure], span: range, log: Log) -> None:
        self._measures, self._log = measures, log
        self._done, self._stop = span.start, span.stop
        self._sign: BarLine | None = None  # an open start repeat, which stands at `_done`
        self._doubles: list[int] = []  # the measures since `_done` that follow a double bar

    def sections(self) -> Iterator[Section]:
        index = self._done
        while index < self._stop:
            measure = self._measures[index]
            if measure.opening:
                self._report_open_sign()
                yield Section(range(self._done, index))
                self._done, self._sign, self._doubles = index, measure.opening, []
            if measure.ending:
                yield from self._with_endings(index)
                index = self._done
                continue
            index += 1
            if measure.closing and measure.closing.closes:
                passes = self._passes(measure.closing.closes)
                yield from self._close(Section(range(self._start(measure), index), passes), index)
            elif measure.closing and measure.closing.double:
                self._doubles.append(index)
        self._report_open_sign()
        yield Section(range(self._done, self._stop))

    def _passes(self, closes: int) -> int:
        """Converters end a tune with `::|]`, so more than two passes need the opening sign too."""
        opens = self._sign.opens if self._sign else 0
        return max(opens, closes) if opens > 2 else 2

    def _close(self, section: Section, end: int) -> Iterator[Section]:
        yield Section(range(self._done, section.body.start))
        yield section
        self._done, self._sign, self._doubles = end, None, []

    def _start(self, last: Measure, limit: int | None = None) -> int:
        """Where a repeat goes back to from its last measure."""
        doubles = [index for index in self._doubles if index != limit]
        if self._sign or not doubles:
            return self._done
        before = doubles[-2] if len(doubles) > 1 else self._done
        set_off = sum(measure.length for measure in self._measures[before : doubles[-1]])
        only_a_pickup = set_off + last.phase + last.length == last.full and not last.meter.free
        return before if only_a_pickup else doubles[-1]

    def _with_endings(self, first: int) -> Iterator[Section]:
        endings: list[tuple[frozenset[int], range]] = []
        taken: set[int] = set()
        index = first
        while index < self._stop and (ending := self._measures[index].ending):
            if endings and (self._measures[index].opening or self._starts_anew(index, endings)):
                break
            if ending.passes <= taken | {0}:
                message = "no pass is left for this ending"
                self._log.add("bad-ending", ending, message, "played on the next pass")
                passes = frozenset({max(taken, default=0) + 1})
            else:
                passes = ending.passes - taken
            bars = range(index, self._end_of_ending(index, endings))
            endings.append((passes, bars))
            taken |= passes
            limits.check(max(taken), limits.PASSES, "passes through a repeat", ending.start)
            index = bars.stop

        repeats = [self._closes(bars.stop - 1) for _, bars in endings]
        last_of_first = self._measures[endings[0][1].stop - 1]
        body = range(self._start(last_of_first, first), first)
        count = max(taken)
        if len(endings) == 1 and repeats[0]:
            count = max(count + (1 in taken), min(repeats[0], self._passes(repeats[0])))
        elif len(endings) == 1 and 1 not in taken:
            self._report_ending(first, "this ending has no first ending before it", "played once")
            count, endings = 1, [(frozenset({1}), endings[0][1])]
        if len(endings) > 1 and (gaps := set(range(1, count)) - taken):
            self._report_ending(first, f"no ending is marked {min(gaps)}", "that pass has none")
        yield from self._close(Section(body, count, tuple(endings), any(repeats)), index)

    def _starts_anew(self, index: int, endings: list[tuple[frozenset[int], range]]) -> bool:
        ending = self._measures[index].ending
        return bool(ending and 1 in ending.passes and len(endings) > 1)

    def _end_of_ending(self, start: int, earlier: list[tuple[frozenset[int], range]]) -> int:
        """An ending runs to the next one, else to its repeat sign or double bar."""
        first_close = None
        index = start
        while index < self._stop:
            closing = self._measures[index].closing
            index += 1
            if closing and (closing.closes or closing.double):
                first_close = first_close or index
            following = self._measures[index] if index < self._stop else None
            if following and following.ending and 1 not in following.ending.passes:
                return index
            if not following or following.opening or following.ending or self._closes(index - 1):
                break
        if not earlier:
            return index if self._closes(index - 1) else first_close or index
        # Left unclosed before another repeat, a last ending is as long as the first.
        guess = start + len(earlier[0][1])
        runs_into_repeat = self._closes(index - 1) or (following and following.ending)
        if runs_into_repeat and (first_close or index) == index and index > guess + 1:
            return guess
        return first_close or index

    def _closes(self, index: int) -> int:
        closing = self._measures[index].closing
        return closing.closes if closing else 0

    def _report_open_sign(self) -> None:
        has_music = any(m.length for m in self._measures[self._done : self._done + 3])
        if self._sign and has_music:
            help = "played once; close it with :|"
            self._log.add("unclosed-repeat", self._sign, "this repeat is never closed", help)

    def _report_ending(self, index: int, message: str, help: str) -> None:
        if ending := self._measures[index].ending:
            self._log.add("bad-ending", ending, message, help)
