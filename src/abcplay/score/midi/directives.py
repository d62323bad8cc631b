"""Following the `%%MIDI` directives of each voice through its playing order."""

import re
from collections.abc import Iterator

from abcplay.notation import limits
from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.fields.clefs import Clef
from abcplay.notation.fields.directives import Directive
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.channels import Channels
from abcplay.score.midi.settings import PIPES, Message, MidiSettings, apply_clef, apply_directive

# In a header, which every voice starts with, these are meant once.
_FOR_ONE_VOICE = ("channel", "drumon", "droneon")
_NAMES_VOICE = r"voice\s+(?!mute\b)([^\s=]+)(?:\s+[^\s=]|$)"
_CHANNEL = r"channel\s*([0-9]{1,2})\b"


TimedMessage = tuple[int, MidiSettings, Message]


def route(voices: list[list[Measure]], ids: list[str], log: Log) -> None:
    """Give each directive to the voice it is meant for, at the start of a measure."""
    seen: set[int] = set()
    forwarded: list[tuple[str, Change]] = []
    for id, measures in zip(ids, voices, strict=True):
        eventful = [measure for measure in measures if measure.events]
        for measure in eventful:
            unwanted = set()
            for _, change, directive in list(_directives(measure)):
                is_shared = change.start in seen
                seen.add(change.start)
                named = directive.text[:5] == "voice" and re.match(_NAMES_VOICE, directive.text)
                if named and named[1] != id:
                    forwarded.append((named[1], change))
                if (named and named[1] != id) or (
                    is_shared and directive.text.startswith(_FOR_ONE_VOICE)
                ):
                    unwanted.add(change.start)
            if unwanted:
                measure.events = [
                    (offset, event)
                    for offset, event in measure.events
                    if not (isinstance(event, Change) and event.start in unwanted)
                ]
        if any(offset for measure in eventful for offset, _ in _settings_in(measure)):
            measures[:] = [piece for measure in measures for piece in _split_at_directives(measure)]
    for id, change in forwarded:
        if id in ids:
            voices[ids.index(id)][0].events.append((0, change))
        else:
            log.add("unplayed-midi", change, f"this tune has no voice `{id}`", "ignored")


def first_settings(voices: list[list[Measure]]) -> tuple[list[MidiSettings], frozenset[int]]:
    """What each voice starts with, and all the channels that they use."""
    named = [_named_channels(measures) for measures in voices]
    pool = Channels(channel for changes in named for _, channel in changes)
    firsts = []
    for number, (measures, changes) in enumerate(zip(voices, named, strict=True)):
        channel = changes[0][1] if changes and not changes[0][0] else pool.take()
        if measures[0].key.pipes:
            firsts.append(PIPES._replace(channel=channel, drone_on=not number))
        else:
            firsts.append(MidiSettings(channel))
    return firsts, frozenset(pool.taken)


def _named_channels(measures: list[Measure]) -> list[tuple[int, int]]:
    """The written tick and the channel, from 0, of each `%%MIDI channel`."""
    return [
        (measure.written, int(match[1]) - 1)
        for measure in measures
        if measure.events
        for _, _, directive in _directives(measure)
        if directive.text.startswith("channel")
        if (match := re.match(_CHANNEL, directive.text)) and 1 <= int(match[1]) <= 16
    ]


def follow(
    measures: list[Measure], visits: list[Visit], settings: MidiSettings, log: Log | None
) -> tuple[list[MidiSettings], list[TimedMessage]]:
    """`measures` is the voice as written, for the directives before a passage that starts late."""
    if not any(type(e) is Change for m in measures if m.events for _, e in m.events):
        return [settings] * len(visits), []
    by_visit = []
    found: list[TimedMessage] = []
    on_entry: dict[Measure, MidiSettings] = {}
    if visits and visits[0].measure.written:
        for measure in measures[: measures.index(visits[0].measure)]:
            on_entry[measure] = settings
            settings = _apply_all(measure, 0, settings, found, log)
    before = None
    for measure, start, _ in visits:
        # Going back restores the settings, unless by way of a part that holds only directives.
        if before and before.length and measure.length and measure.written <= before.written:
            settings = on_entry.get(measure, settings)
        on_entry[measure] = settings
        if measure.events:
            settings = _apply_all(measure, start, settings, found, log)
        by_visit.append(settings)
        before = measure
    return by_visit, found


def _apply_all(
    measure: Measure, tick: int, settings: MidiSettings, found: list[TimedMessage], log: Log | None
) -> MidiSettings:
    meter = measure.meter.numerator, measure.meter.denominator
    for _, change in _settings_in(measure):
        if isinstance(change.value, Clef):
            settings = apply_clef(settings, change.value.is_percussion)
        elif isinstance(directive := change.value, Directive):
            text = directive.text if directive.name == "MIDI" else f"percmap {directive.text}"
            try:
                settings, message = apply_directive(settings, text, directive.unit, meter)
            except Mistake as mistake:
                if log:
                    log.mistake(mistake, change)
            else:
                found.extend([(tick, settings, message)] if message else [])
    return settings


def _settings_in(measure: Measure) -> Iterator[tuple[int, Change]]:
    """Directives, and clefs that go to or from percussion."""
    for offset, event in measure.events:
        if isinstance(event, Change) and isinstance(event.value, Directive | Clef):
            yield offset, event


def _directives(measure: Measure) -> Iterator[tuple[int, Change, Directive]]:
    for offset, event in measure.events:
        if isinstance(event, Change) and isinstance(event.value, Directive):
            yield offset, event, event.value


def _split_at_directives(measure: Measure) -> list[Measure]:
    if not measure.events:
        return [measure]
    offsets = sorted({offset for offset, _ in _settings_in(measure) if offset})
    limits.check(len(offsets), limits.DIRECTIVES, "directives within one bar", measure.start)
    return measure.cut(offsets) if offsets else [measure]
