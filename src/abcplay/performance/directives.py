"""Following the `%%MIDI` directives of each voice through its playing order."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.fields import Directive
from abcplay.performance.measure import Measure, Visit
from abcplay.performance.setup import Message, Setup, obey

# In a header, which every voice starts with, these are meant once.
_FOR_ONE_VOICE = re.compile(r"channel|drumon|droneon")
_NAMES_VOICE = re.compile(r"voice\s+(?!mute\b)([^\s=]+)(?:\s+[^\s=]|$)")
_CHANNEL = re.compile(r"channel\s*([0-9]{1,2})\b")


class Following(NamedTuple):
    setups: list[Setup]  # one for each visit
    messages: list[tuple[int, Setup, Message]]


def route(voices: list[list[Measure]], ids: list[str]) -> None:
    """Give each directive to the voice it is meant for, at the start of a measure."""
    seen: set[int] = set()
    forwarded: list[tuple[str, Change]] = []
    for id, measures in zip(ids, voices, strict=True):
        for measure in (measure for measure in measures if measure.events):
            unwanted = set()
            for _, change, directive in list(_directives(measure)):
                is_shared = change.start in seen
                seen.add(change.start)
                named = _NAMES_VOICE.match(directive.text)
                if named and named[1] != id:
                    forwarded.append((named[1], change))
                if (named and named[1] != id) or (
                    is_shared and _FOR_ONE_VOICE.match(directive.text)
                ):
                    unwanted.add(change.start)
            if unwanted:
                measure.events = [
                    (offset, event)
                    for offset, event in measure.events
                    if not (isinstance(event, Change) and event.start in unwanted)
                ]
        measures[:] = [piece for measure in measures for piece in _split_at_directives(measure)]
    for id, change in forwarded:
        if id in ids:
            voices[ids.index(id)][0].events.append((0, change))


def named_channels(measures: list[Measure]) -> list[tuple[int, int]]:
    """The written tick and the channel, from 0, of each `%%MIDI channel`."""
    return [
        (measure.written, int(match[1]) - 1)
        for measure in measures
        if measure.events
        for _, _, directive in _directives(measure)
        if (match := _CHANNEL.match(directive.text)) and 1 <= int(match[1]) <= 16
    ]


def follow(measures: list[Measure], visits: list[Visit], setup: Setup, log: Log) -> Following:
    """`measures` is the voice as written, for the directives before a passage that starts late."""
    following = Following([], [])
    on_entry: dict[Measure, Setup] = {}
    if visits and visits[0].measure.written:
        for measure in measures[: measures.index(visits[0].measure)]:
            on_entry[measure] = setup
            setup = _obey_all(measure, 0, setup, following, log)
    before = None
    for measure, start, _ in visits:
        # Going back restores the setup, unless by way of a part that holds only directives.
        if before and before.length and measure.length and measure.written <= before.written:
            setup = on_entry.get(measure, setup)
        on_entry[measure] = setup
        if measure.events:
            setup = _obey_all(measure, start, setup, following, log)
        following.setups.append(setup)
        before = measure
    return following


def _obey_all(measure: Measure, tick: int, setup: Setup, following: Following, log: Log) -> Setup:
    meter = measure.meter.numerator, measure.meter.denominator
    for _, change, directive in _directives(measure):
        try:
            setup, message = obey(setup, directive.text, directive.unit, meter)
        except Mistake as mistake:
            log.mistake(mistake, change)
        else:
            if message:
                following.messages.append((tick, setup, message))
    return setup


def _directives(measure: Measure) -> Iterator[tuple[int, Change, Directive]]:
    for offset, event in measure.events:
        if isinstance(event, Change) and isinstance(event.value, Directive):
            yield offset, event, event.value


def _split_at_directives(measure: Measure) -> list[Measure]:
    if not measure.events:
        return [measure]
    offsets = sorted({offset for offset, _, _ in _directives(measure) if offset}, reverse=True)
    limits.check(len(offsets), limits.DIRECTIVES, "directives within one bar", measure.start)
    return [measure, *reversed([measure.split(offset) for offset in offsets])]
