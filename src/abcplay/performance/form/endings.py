"""Endings that are written in words, or in one voice only."""

from dataclasses import replace

from abcplay.notation.diagnostics import Log
from abcplay.notation.source.escapes import fold
from abcplay.performance.measures import Measure, boundary


def settle_endings(voices: list[list[Measure]], log: Log) -> None:
    marked = [measures for measures in voices if _keep_paired_words(measures, log)]
    for measures in voices if 0 < len(marked) < len(voices) else ():
        if not any(measures is other for other in marked) and _form(measures) == _form(marked[0]):
            for model in marked[0]:
                if model.ending and (index := boundary(measures, model.written)) < len(measures):
                    measures[index].ending = model.ending


def _form(measures: list[Measure]) -> tuple[set[int], set[int], int]:
    """Where the repeat signs stand, and the length. One at the very start says nothing."""
    opens = {m.written for m in measures if m.opening and m.written}
    closes = {m.written + m.length for m in measures if m.closing and m.closing.closes}
    return opens - closes, closes, measures[-1].written + measures[-1].length


def _keep_paired_words(measures: list[Measure], log: Log) -> bool:
    """Words are endings only if they pair up around a repeat sign. True if endings are left."""
    places = [index for index, measure in enumerate(measures) if measure.ending]
    paired: set[int] = set()
    for first, second in zip(places, places[1:], strict=False):  # noqa: RUF007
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
