"""Which bars go on which line: as typed wherever they fit, and else in even shares."""

from collections.abc import Collection
from itertools import pairwise
from math import inf
from statistics import median
from typing import NamedTuple
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.markup import top_measures
from abcplay.engraving.drawing.widths import ROOMY, TIGHT, Width, bar_widths

_SMALLEST = 0.8  # the share of its size to which a staff shrinks, to keep its lines as typed
_NARROW = 16_000  # on a page like a phone's, the staff is small enough already
_FULLEST = 1.35  # a line that is broken here has at most so much music, at roomy spacing
_CROWDED = 3  # how much worse that is than a line that is as much too empty
# What a line's ending adds to the square of its empty share.
_AFTER_PICKUP, _IN_PHRASE, _AT_DOUBLE_BAR = 1.0, 0.07, -0.1


class Line(NamedTuple):
    bars: range
    width: float  # less than the page's, where its music is too little to be stretched so far
    spacing: float


class Layout(NamedTuple):
    lines: list[Line]
    scale: float  # of the staff. The lines' widths are before it.


def lay_out(musicxml: Element, width: float, headed: Collection[int]) -> Layout:
    """The `headed` bars have text above them, and so start a line in any case."""
    measures = top_measures(musicxml)
    widths = bar_widths(musicxml)
    typed = [n for n, bar in enumerate(measures) if bar.find("print[@new-system]") is not None]
    spans = _spans({*typed, *headed}, len(measures))
    if _is_a_bar_a_line(spans, widths, width):
        spans = _spans(headed, len(measures))
    needs = [_total(widths, span).tight / width for span in spans]
    may_squeeze = bool(typed) and width > _NARROW
    scale = _scale(needs) if may_squeeze else 1
    width /= scale
    parts = []
    for span, need in zip(spans, needs, strict=True):
        is_airy = _total(widths, span).roomy < width * _FULLEST
        fits = need * scale < 1.001 and (may_squeeze or is_airy)
        parts += [span] if fits else _broken(span, measures, widths, width)
    return Layout(_justified(parts, widths, width), scale)


def _spans(starts: Collection[int], count: int) -> list[range]:
    return [range(*ends) for ends in pairwise(sorted({0, *starts, count}))]


def _total(widths: list[Width], span: range) -> Width:
    bars = widths[span.start : span.stop]
    ends = bars[0].opening + sum(bar.change for bar in widths[span.stop : span.stop + 1])
    return Width(ends + sum(bar.tight for bar in bars), ends + sum(bar.roomy for bar in bars))


def _is_a_bar_a_line(spans: list[range], widths: list[Width], width: float) -> bool:
    """Some programs write ABC so, and mean no layout by it."""
    lone = [s for s in spans if len(s) == 1 and _total(widths, s).roomy < width / 2]
    return len(lone) > max(0.75 * len(spans), 4)


def _scale(needs: list[float]) -> float:
    """No smaller than helps, and not smaller at all where most lines must be broken anyway."""
    within_reach = [need for need in needs if need <= 1 / _SMALLEST]
    return 1 / max(1, *within_reach) if 2 * len(within_reach) > len(needs) else 1


def _broken(span: range, measures: list[Element], widths: list[Width], width: float) -> list[range]:
    """The lines whose costs add up to the least."""
    best = {span.start: (0.0, span.start)}  # for each end of a line: the cost so far, and its start
    for stop in range(span.start + 1, span.stop + 1):
        ending = _cost_of_break(measures, stop) if stop < span.stop else 0
        best[stop] = inf, stop - 1
        for start in reversed(range(span.start, stop)):
            tight, roomy, *_ = _total(widths, range(start, stop))
            if stop - start > 1 and (tight > width or roomy > width * _FULLEST):
                break
            misfit = (1 - roomy / width) ** 2 * (_CROWDED if roomy > width else 1)
            cost = best[start][0] + misfit + ending
            best[stop] = min(best[stop], (cost, start))
    lines, stop = [], span.stop
    while stop > span.start:
        lines.append(range(best[stop][1], stop))
        stop = best[stop][1]
    return lines[::-1]


def _cost_of_break(measures: list[Element], index: int) -> float:
    before, after = measures[index - 1], measures[index]
    style = before.findtext("barline[@location='right']/bar-style", "regular")
    if after.find("barline/ending[@type='start']") is not None:
        return _IN_PHRASE
    if style not in ("regular", "none") or after.find("barline[@location='left']") is not None:
        return _AT_DOUBLE_BAR
    if before.get("implicit"):
        return _AFTER_PICKUP
    number = int(before.get("number", "0"))
    return _IN_PHRASE * (bool(number % 4) + number % 2)


def _justified(spans: list[range], widths: list[Width], width: float) -> list[Line]:
    """A line far emptier than the rest stops short, and the last does so sooner."""
    totals = [_total(widths, span) for span in spans]
    stretches = [width / total.roomy for total in totals]
    usual = median(stretches[:-1] or [1.4])
    lines = []
    for span, (tight, roomy, *_), stretch in zip(spans, totals, stretches, strict=True):
        is_short = stretch > max(usual, 1) * (1.7 if span is spans[-1] else 2.6)
        spare = (width - tight) / max(roomy - tight, 1)
        spacing = TIGHT + (ROOMY - TIGHT) * min(max(spare, 0), 1)
        # One bar can be too long for any line. It is drawn whole, and then shrunk.
        lines.append(Line(span, roomy * max(usual, 1) if is_short else max(width, tight), spacing))
    return lines
