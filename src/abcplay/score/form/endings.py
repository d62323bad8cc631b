"""Endings that are written in words, or in one voice only."""

from dataclasses import replace
from itertools import pairwise

from abcplay.notation.diagnostics import Log
from abcplay.notation.source.escapes import fold
from abcplay.score.measures import Measure, boundary


def settle_endings(voices: list[list[Measure]], log: Log) -> None:
    marked = [measures for measures in voices if _keep_paired_words(measures, log)]
    for measures in voices if marked else ():
        if measures is not marked[0] and _lines_up(measures, marked[0]):
            _borrow_endings(measures, marked[0])
        for before, measure in pairwise(measures):
            # In `::2`, the second ending is also the start of the next repeat.
            if (
                measure.ending
                and measure.opening
                and before.closing
                and before.closing.closes
                and 1 not in measure.ending.passes
            ):
                measure.ending = None


def _lines_up(measures: list[Measure], model: list[Measure]) -> bool:
    """Whether a voice has the repeat signs and the bars of another, but not all of its endings."""
    (own_endings, *own_signs), (endings, *signs) = _form(measures), _form(model)
    own_end, end = (each[-1].written + each[-1].length for each in (measures, model))
    return own_endings < endings and own_signs == signs and abs(own_end - end) < model[-1].full


def _form(measures: list[Measure]) -> tuple[set[int], set[int], set[int]]:
    """Where the endings and the repeat signs stand. A sign at the very start says nothing."""
    opens = {m.written for m in measures if m.opening and m.written}
    closes = {m.written + m.length for m in measures if m.closing and m.closing.closes}
    return {m.written for m in measures if m.ending}, opens - closes, closes


def _borrow_endings(measures: list[Measure], model: list[Measure]) -> None:
    """With the double bars, which say where a last ending stops."""
    doubles = {m.written + m.length: m.closing for m in model if m.closing and m.closing.double}
    for other in model:
        if other.ending and (index := boundary(measures, other.written)) < len(measures):
            measures[index].ending = measures[index].ending or other.ending
    for measure in measures:
        if measure.length and not (measure.closing and measure.closing.closes):
            measure.closing = doubles.get(measure.written + measure.length, measure.closing)


def _keep_paired_words(measures: list[Measure], log: Log) -> bool:
    """Words are endings only if they pair up around a repeat sign. True if endings are left."""
    places = [index for index, measure in enumerate(measures) if measure.ending]
    paired: set[int] = set()
    for first, second in pairwise(places):
        before, after = measures[first].ending, measures[second].ending
        if before and after and before.passes and _repeat_between(measures[first:second]):
            words = fold(after.words or "").strip(" .").split()
            if words[:1] in (["last"], ["final"]) and words[1:] in ([], ["time"], ["ending"]):
                after = replace(after, passes=frozenset({max(before.passes) + 1}))
                measures[second].ending = after
            if after.passes - before.passes and 1 not in after.passes:
                paired |= {first, second}
    for index in places:
        if (ending := measures[index].ending) and ending.words is not None and index not in paired:
            help = (
                "the notes are played on every pass; write [1 before a repeat sign and [2 after it"
            )
            log.add("bad-ending", ending, f"cannot follow the ending `{ending.words}`", help)
            measures[index].ending = None
    return any(measures[index].ending for index in places)


def _repeat_between(measures: list[Measure]) -> bool:
    """Whether the only repeat sign of an ending is the one that closes it."""
    closes = [bool(m.closing and m.closing.closes) for m in measures if m.length]
    return closes[-1:] == [True] and sum(closes) == 1 and not any(m.opening for m in measures[1:])
