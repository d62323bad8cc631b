"""Which bars go on which line: as typed wherever they fit, and else evenly and by phrases."""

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
_AFTER_PICKUP, _IN_PHRASE, _AS_TYPED, _AT_DOUBLE_BAR = 1.0, 0.07, -0.05, -0.1
# And what its bars add: one alone at the end of a strain, or a piece of one strain with another.
_LONE_LAST_BAR, _ACROSS_STRAINS = 0.3, 0.35


class Line(NamedTuple):
    bars: range
    width: float  # less than the page's, where its music is too little to be stretched so far
    spacing: float


class Layout(NamedTuple):
    lines: list[Line]
    scale: float  # of the staff. The lines' widths are before it.


class _Place(NamedTuple):
    """Where a line may end."""

    cost: float
    ends_strain: bool
    bars: int  # before it, without pickups
    strain: int  # the index of the latest place that ends one


def lay_out(musicxml: Element, width: float, headed: Collection[int], as_typed: bool) -> Layout:
    """The `headed` bars have text above them, and so start a line in any case."""
    measures = top_measures(musicxml)
    widths = bar_widths(musicxml)
    typed = {n for n, bar in enumerate(measures) if bar.find("print") is not None}
    spans = _spans({*typed, *headed}, len(measures))
    if _is_a_bar_a_line(spans, widths, width):
        spans, typed = _spans(headed, len(measures)), set()
    needs = [_total(widths, span).tight / width for span in spans]
    may_squeeze = as_typed and bool(typed) and width > _NARROW
    scale = _scale(needs) if may_squeeze else 1
    width /= scale
    fitting = {
        span
        for span, need in zip(spans, needs, strict=True)
        if need * scale < 1.001 and (may_squeeze or _total(widths, span).roomy < width * _FULLEST)
    }
    if not as_typed or (not may_squeeze and 2 * len(fitting) < len(spans)):
        spans, fitting = _spans(headed, len(measures)), set()
    places = _places(measures, typed) if len(fitting) < len(spans) else []
    parts = []
    for span in spans:
        parts += [span] if span in fitting else _broken(span, places, widths, width)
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


def _broken(span: range, places: list[_Place], widths: list[Width], width: float) -> list[range]:
    """The lines whose costs add up to the least."""
    best = {span.start: (0.0, span.start)}  # for each end of a line: the cost so far, and its start
    for stop in range(span.start + 1, span.stop + 1):
        is_last = stop == span.stop
        best[stop] = inf, stop - 1
        tight = roomy = sum(bar.change for bar in widths[stop : stop + 1])
        for start in reversed(range(span.start, stop)):
            tight, roomy = tight + widths[start].tight, roomy + widths[start].roomy
            room = width - widths[start].opening
            fill = 1 + (roomy - room) / width
            bars = places[stop].bars - places[start].bars
            is_least = stop - start <= 1 + (bars == 1 and places[start].ends_strain)  # and a pickup
            if not is_least and (tight > room or fill > _FULLEST):
                break
            cost = (1 - fill) ** 2 * (_CROWDED if fill > 1 else 1)
            if bars < 2 and (is_last or places[stop].ends_strain):
                cost += _LONE_LAST_BAR
            is_whole = places[start].ends_strain and (is_last or places[stop].ends_strain)
            cost += _ACROSS_STRAINS * (places[stop - 1].strain > start and not is_whole)
            cost += best[start][0] + (0 if is_last else places[stop].cost)
            best[stop] = min(best[stop], (cost, start))
    lines, stop = [], span.stop
    while stop > span.start:
        lines.append(range(best[stop][1], stop))
        stop = best[stop][1]
    return lines[::-1]


def _places(measures: list[Element], typed: Collection[int]) -> list[_Place]:
    """Before each measure, and after the last. Phrases are counted from the start of a strain."""
    places = [_Place(0, True, 0, 0)]
    bars = strain = 0
    for index, (before, after) in enumerate(pairwise([*measures, measures[-1]]), 1):
        is_pickup = bool(before.get("implicit")) and places[-1].ends_strain
        bars += not before.get("implicit")
        style = before.findtext("barline[@location='right']/bar-style", "regular")
        is_double = style not in ("regular", "dotted", "none")
        starts_ending = after.find("barline/ending[@type='start']") is not None
        ends_strain = not starts_ending and (
            is_double
            or before.find("barline/ending[@type='discontinue']") is not None
            or after.find("barline/repeat[@direction='forward']") is not None
        )
        if ends_strain:
            cost, strain = _AT_DOUBLE_BAR, index
        elif is_pickup:
            cost = _AFTER_PICKUP
        elif starts_ending:
            cost = _IN_PHRASE * (1 + is_double)
        elif style == "none":
            cost = _AS_TYPED if index in typed else 3 * _IN_PHRASE
        else:
            into = bars - places[strain].bars
            cost = _IN_PHRASE * (bool(into % 4) + 2 * (into % 2))
            cost += _IN_PHRASE * bool(before.get("implicit"))
            cost = _AS_TYPED + cost / 3 if index in typed else cost
        places.append(_Place(cost, ends_strain, bars, strain))
    return places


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
