"""The bars that all parts share: their lengths, meters, bar lines, repeats and endings."""

import re
from itertools import pairwise, zip_longest
from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.parts import Form, Habits, Measure, Omissions, Part
from abcplay.importing.musicxml.values import whole, words
from abcplay.notation import limits
from abcplay.notation.ast import BarStyle
from abcplay.notation.fields.meter import FREE_METER, Meter
from abcplay.notation.transcribing.model import Bar

_STYLES: dict[str, BarStyle] = {
    "dotted": "dotted", "dashed": "dotted", "none": "none", "light-light": "light-light",
    "light-heavy": "light-heavy", "heavy-light": "heavy-light", "heavy-heavy": "light-light",
    "heavy": "light-light",
}  # fmt: skip


def read_bar_line(line: Element, before: Form, after: Form, own: Form) -> None:
    """`own` is whichever of the two measures has the element."""
    repeat, ending = line.find("repeat"), line.find("ending")
    style = _STYLES.get(words(line.find("bar-style")), before.style)
    if repeat is None and (style != "none" or own is before):  # the line before is still drawn
        before.style = style
    for repeat in line.findall("repeat"):
        if repeat.get("direction") == "forward":
            after.opens_repeat = True
        else:
            before.passes = whole(repeat.get("times"), 2, limits.PASSES, 2)
    if ending is not None and ending.get("type") == "start":
        own.ending = _passes(ending.get("number", "")) or _passes(words(ending)) or (0,)
    elif ending is not None:
        own.closes_ending = True


def _passes(text: str) -> tuple[int, ...]:
    passes: set[int] = set()
    for first, last in re.findall(r"([0-9]{1,2})(?:\.? ?[-\u2013] ?([0-9]{1,2}))?", text[:100]):
        passes.update(range(int(first), int(last or first) + 1))
    return tuple(sorted(passes - {0}))


def shared_bars(parts: list[Part], habits: Habits, omissions: Omissions) -> list[Bar]:
    bars: list[Bar] = []
    closings = set()
    meter, quarter = FREE_METER, habits.quarter
    for row in zip_longest(*(part.measures for part in parts)):
        measures: list[Measure] = [measure for measure in row if measure]
        meters = [measure.meter for measure in measures if measure.meter]
        meter = meters[0] if meters else meter
        if len({each.length for each in meters}) > 1:
            omissions.part, omissions.bar = parts[0], len(bars)
            omissions.add("a meter that is one part's alone", "all have the top part's")
        length = _length(measures, meter, quarter, is_first=not bars)
        if habits.is_from_abcplay:  # whose rests are as long as they say
            length = max(max(each.length, each.padded) for each in measures) or length
        forms = [measure.form for measure in measures]
        bar = Bar(length, meter, measures[0].number[:10])
        bar.opens_repeat = any(form.opens_repeat for form in forms)
        bar.passes = max(form.passes for form in forms)
        bar.ending = max(form.ending for form in forms)
        bar.style = next((form.style for form in forms if form.style != "regular"), "regular")
        if any(form.closes_ending for form in forms):
            closings.add(len(bars))
        bars.append(bar)
    _settle_repeats(bars, closings)
    _drop_open_repeats(bars, parts[0], omissions)
    for bar, following in pairwise(bars):
        is_rest_of_it = following.label == bar.label or not following.label.isdecimal()
        is_one = bar.length + following.length == 4 * quarter * bar.meter.length
        if is_rest_of_it and is_one and bar.style == "regular" and not bar.meter.free:
            bar.style = "dotted"  # cut in two for a line break, and counted once
    return bars


def _length(measures: list[Measure], meter: Meter, quarter: int, is_first: bool) -> int:
    """Rests do not overfill a bar that has notes, and one for a whole bar may be a pickup."""
    full = max(int(4 * quarter * meter.length), 1)
    lengths = [measure.length for measure in measures if any(n.heads for n, _, _ in measure.notes)]
    lengths = lengths or [measure.length for measure in measures if measure.length % full]
    if max(lengths, default=0) % (quarter // 16) and not meter.free:  # rests that were rounded
        sounding = max((n.end for m in measures for n, _, _ in m.notes if n.heads), default=0)
        lengths = [min(length, max(full, sounding)) for length in lengths]
    for measure in measures:
        if measure.length or not (is_first and any(each.length for each in measures)):
            reach = max(measure.length, measure.padded)
            lengths.append(reach if meter.free else min(reach, full))
    return max(lengths, default=0) or full


def _drop_open_repeats(bars: list[Bar], part: Part, omissions: Omissions) -> None:
    """An excerpt may stop before its repeat does."""
    for index in reversed(range(len(bars))):
        if bars[index].passes or bars[index].ending:
            return
        if bars[index].opens_repeat:
            bars[index].opens_repeat = False
            omissions.part, omissions.bar = part, index
            omissions.add("a repeat sign that nothing closes", "the music is played once")


def _settle_repeats(bars: list[Bar], closings: set[int]) -> None:
    """In ABC a repeat goes back only as far as a double bar, and a last ending runs to one."""
    start, is_open, in_ending, last_pass = 0, False, False, 0
    for index, bar in enumerate(bars):
        if bar.opens_repeat:
            start, is_open, last_pass = index, True, 0
        if index in closings and bar.passes and not (in_ending or bar.ending) and index > start:
            bar.ending = (0,)  # some programs write only the end of a first ending
        if bar.ending:
            bar.ending = (last_pass + 1,) if bar.ending == (0,) else bar.ending
            in_ending, last_pass = True, bar.ending[-1]
        follows_ending = index + 1 < len(bars) and bars[index + 1].ending
        if bar.passes:
            bar.passes = 2 if in_ending else bar.passes
            if not is_open and not bars[start].ending:
                has_double = any("-" in earlier.style for earlier in bars[start:index])
                bars[start].opens_repeat = has_double or bar.passes > 2 or start > 0
            is_open = bool(in_ending and follows_ending)
            start, last_pass = (start, last_pass) if is_open else (index + 1, 0)
            in_ending = False
        elif in_ending and index in closings and not follows_ending and last_pass > 1:
            if "-" not in bar.style:
                bar.style = "light-light"
            start, is_open, in_ending, last_pass = index + 1, False, False, 0
