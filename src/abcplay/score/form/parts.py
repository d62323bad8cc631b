"""Part labels, and the order that the header gives them."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise

from abcplay.notation import limits
from abcplay.notation.ast import PartLabel
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.staves import Grouping
from abcplay.score.measures import Measure, boundary

_SECTIONS = r"(?i)coda|end|turn"  # names of parts, which elsewhere are instructions


def rest_absent_voices(by_id: dict[str, list[Measure]], groupings: Sequence[Grouping]) -> None:
    """A voice rests through a part, or from one `%%score` to the next, if it has no music there."""
    if len(by_id) == 1:
        return
    voices = [*by_id.values()]
    if starts := _regroupings(by_id, groupings):
        _rest(voices, [_by_place(measures, starts) for measures in voices])
    uses = Counter(m.part.start for measures in voices for m in measures if m.part)
    if shared := sorted(start for start, count in uses.items() if count > 1):
        _rest(voices, [_by_label(measures, shared) for measures in voices])


def _regroupings(voices: dict[str, list[Measure]], groupings: Sequence[Grouping]) -> list[int]:
    """Where each `%%score` stands that starts a new passage.

    One that only stands between the blocks of its voices does not.
    """
    places = {id: [m.start for m in own if m.length] for id, own in voices.items() if groupings}
    starts = []
    for grouping in groupings:
        earlier = {id for id, own in places.items() if own and own[0] < grouping.start}
        later = {id for id, own in places.items() if own and own[-1] > grouping.start}
        if earlier and later and (earlier & later or not grouping.names(earlier)):
            starts.append(grouping.start)
    limits.check(len(starts), limits.LABELS, "changes of staves")
    return starts


def _by_place(measures: list[Measure], starts: list[int]) -> list[list[Measure]]:
    """The measures before the first of some offsets, and those after each."""
    stretches: list[list[Measure]] = [[] for _ in range(len(starts) + 1)]
    index = 0
    for measure in measures:
        index = max(index, bisect_right(starts, measure.start))
        stretches[index].append(measure)
    return stretches


def _rest(voices: list[list[Measure]], divided: list[list[list[Measure]]]) -> None:
    """Fill each empty stretch with silent copies of another voice's bars, repeats and all."""
    bars = sum(map(len, voices))
    for alike in zip(*divided, strict=True):
        lead = max(alike, key=_length)
        if not _length(lead):
            continue
        for own in alike:
            if not _length(own):
                bars += len(lead)
                limits.check(bars, limits.BARS, "bars as played")
                rests = [measure.silenced() for measure in lead]
                rests[0].events = [event for measure in own for event in measure.events]
                own[:] = rests
    for measures, stretches in zip(voices, divided, strict=True):
        measures[:] = chain.from_iterable(stretches)
        tick = 0
        for measure in measures:
            measure.written, tick = tick, tick + measure.length


def _by_label(measures: list[Measure], starts: list[int]) -> list[list[Measure]]:
    """The measures before the first of some labels, and those under each."""
    places = {start: index for index, start in enumerate(starts, 1)}
    stretches: list[list[Measure]] = [[] for _ in range(len(starts) + 1)]
    index = 0
    for measure in measures:
        index = places.get(measure.part.start, index) if measure.part else index
        stretches[index].append(measure)
    return stretches


def _length(measures: list[Measure]) -> int:
    return sum(measure.length for measure in measures)


def share_labels(voices: list[list[Measure]]) -> None:
    """A label written in one voice marks the same moment in the others."""
    labels: dict[str, tuple[int, PartLabel]] = {}
    for measures in voices:
        for measure in measures:
            if measure.part:
                labels.setdefault(measure.part.text, (measure.written, measure.part))
    limits.check(len(labels), limits.LABELS, "part labels")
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


def ordered_parts(measures: list[Measure], order: PartLabel | None, log: Log) -> list[range]:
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


def report_instructions(voices: list[list[Measure]], log: Log) -> None:
    """Old files use `P:` for any words above the staff, such as `P:Up an octave`."""
    for label in (m.part for measures in voices for m in measures if m.part):
        if len(label.text) < 2:
            continue
        from abcplay.score.words.vocabulary import is_instruction

        if is_instruction(label.text) and not re.fullmatch(_SECTIONS, label.text):
            help = 'it only labels a part; write a sign in quotes, as in "D.C."'
            log.add("unplayed-text", label, f"abcplay does not act on `{label.text}`", help)
