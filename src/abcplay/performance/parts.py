"""Part labels, and the order that the header gives them."""

import re
from itertools import pairwise

from abcplay.notation import limits
from abcplay.notation.ast import Mark
from abcplay.notation.diagnostics import Log
from abcplay.performance.measure import Measure, boundary, written_length


def delay_late_voices(voices: list[list[Measure]]) -> None:
    """A voice that is first named under a later part, and just fills it, rests until that part."""
    lead = voices[0]
    labels = [(index, measure.part) for index, measure in enumerate(lead) if measure.part]
    ends = {lead[index].written for index, _ in labels} | {written_length(lead)}
    for measures in voices[1:] if labels else ():
        first = next((measure for measure in measures if measure.length), measures[0])
        index = max((index for index, label in labels if label.start < first.start), default=0)
        delay = lead[index].written
        if delay and delay + written_length(measures) in ends and not measures[0].part:
            for measure in measures:
                measure.written += delay
            measures[:0] = [measure.silenced() for measure in lead[:index]]
            limits.check(sum(map(len, voices)), limits.BARS, "bars")


def share_labels(voices: list[list[Measure]]) -> None:
    """A label written in one voice marks the same moment in the others."""
    labels: dict[str, tuple[int, Mark]] = {}
    for measures in voices:
        for measure in measures:
            if measure.part:
                labels.setdefault(measure.part.text, (measure.written, measure.part))
    for measures in voices:
        own = {measure.part.text for measure in measures if measure.part}
        for text, (tick, label) in labels.items():
            if text not in own and (index := boundary(measures, tick)) < len(measures):
                measures[index].part = measures[index].part or label


def find_parts(measures: list[Measure], lettered: bool) -> dict[str, range]:
    """The measures under each label, and under "" those before the first.

    Old files use `P:` for any remark, so `lettered` takes only labels like `B` and `B alt`.
    """
    starts = [("", 0)] + [
        (measure.part.text, index)
        for index, measure in enumerate(measures)
        if measure.part and (not lettered or re.match(r"[A-Z](?![\w']|\.\w)", measure.part.text))
    ]
    parts: dict[str, range] = {}
    for (label, start), (_, stop) in pairwise([*starts, ("", len(measures))]):
        parts.setdefault(label, range(start, stop))
    for label, span in list(parts.items()) if lettered else ():
        parts.setdefault(label[:1], span)
    return parts


def ordered_parts(measures: list[Measure], order: Mark | None, log: Log) -> list[range]:
    """The stretches to play, one after another."""
    if order is None:
        return [range(len(measures))]
    parts = find_parts(measures, lettered=True)
    if missing := sorted(set(order.text) - set(parts)):
        found = len(missing) < len(set(order.text))
        help = "left out" if found else "the tune is played as written"
        message = f"the tune has no part {', '.join(missing)}"
        log.add("missing-part", order, message, f"{help}; mark it with a line P:{missing[0]}")
        if not found:
            return [range(len(measures))]
    spans = [parts[""], *(parts[label] for label in order.text if label in parts)]
    for span in set(parts.values()) - set(spans):
        if label := measures[span.start].part:
            log.add("unplayed-part", label, "the header's P: leaves this part out", "not played")
    return spans
