"""Following the `%%MIDI` directives of each voice through its playing order."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.fields.clefs import Clef
from abcplay.notation.fields.directives import Directive
from abcplay.performance.sequence import PROGRAM, Control
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.settings import Message, MidiSettings, apply_clef, apply_directive

# In a header, which every voice starts with, these are meant once.
_FOR_ONE_VOICE = ("channel", "drumon", "droneon")
_NAMES_VOICE = r"voice\s+(?!mute\b)([^\s=]+)(?:\s+[^\s=]|$)"
_CHANNEL = r"channel\s*([0-9]{1,2})\b"


class VoiceSettings(NamedTuple):
    settings_by_visit: list[MidiSettings]  # one for each visit
    messages: list[tuple[int, MidiSettings, Message]]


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
                named = re.match(_NAMES_VOICE, directive.text)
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
        if eventful:
            measures[:] = [piece for measure in measures for piece in _split_at_directives(measure)]
    for id, change in forwarded:
        if id in ids:
            voices[ids.index(id)][0].events.append((0, change))
        else:
            log.add("unplayed-midi", change, f"this tune has no voice `{id}`", "ignored")


def named_channels(measures: list[Measure]) -> list[tuple[int, int]]:
    """The written tick and the channel, from 0, of each `%%MIDI channel`."""
    return [
        (measure.written, int(match[1]) - 1)
        for measure in measures
        if measure.events
        for _, _, directive in _directives(measure)
        if (match := re.match(_CHANNEL, directive.text)) and 1 <= int(match[1]) <= 16
    ]


def follow(
    measures: list[Measure], visits: list[Visit], settings: MidiSettings, log: Log
) -> VoiceSettings:
    """`measures` is the voice as written, for the directives before a passage that starts late."""
    found = VoiceSettings([], [])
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
        found.settings_by_visit.append(settings)
        before = measure
    return found


def program_changes(
    visits: list[Visit],
    settings_by_visit: list[MidiSettings],
    program: Callable[[MidiSettings], int],
    channel: int | None = None,
) -> list[Control]:
    """A control for each change of a track's program, or of its channel where none is given."""
    controls = []
    last_settings, current = None, None
    for visit, settings in zip(visits, settings_by_visit, strict=True):
        if settings is not last_settings and visit.measure.length:
            last_settings = settings
            chosen = settings.channel if channel is None else channel, program(settings)
            if chosen != current:
                current = chosen
                controls.append(Control(visit.start, chosen[0], PROGRAM, chosen[1:]))
    return controls


def _apply_all(
    measure: Measure, tick: int, settings: MidiSettings, found: VoiceSettings, log: Log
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
                log.mistake(mistake, change)
            else:
                found.messages.extend([(tick, settings, message)] if message else [])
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
    offsets = sorted({offset for offset, _ in _settings_in(measure) if offset}, reverse=True)
    limits.check(len(offsets), limits.DIRECTIVES, "directives within one bar", measure.start)
    return [measure, *reversed([measure.split(offset) for offset in offsets])]
