"""The tracks that go with a voice: bass, chords, drums and drone."""

from collections.abc import Callable, Iterator
from itertools import compress
from operator import attrgetter

from abcplay.notation import limits
from abcplay.performance import patterns
from abcplay.performance.accompaniment import Part, accompany
from abcplay.performance.band import playable
from abcplay.performance.channels import Channels
from abcplay.performance.directives import Following
from abcplay.performance.measure import Measure, Visit
from abcplay.performance.sequence import DRUMS, PROGRAM, Control, Stroke, Track, spelled_out
from abcplay.performance.setup import Setup
from abcplay.performance.stage import Stage


def backing_tracks(
    stage: Stage,
    measures: list[Measure],
    visits: list[Visit],
    following: Following,
    channels: Channels,
) -> Iterator[Track]:
    setups = following.setups
    bass, chords = accompany(stage, measures, visits, setups) if stage.options.chords else ([], [])
    drone = [(0, playable([*_drone(visits, setups, stage.options.transpose)]))]
    pitched: list[tuple[str, str, Part, Callable[[Setup], int]]] = [
        ("bass", "bass", bass, attrgetter("bass_program")),
        ("chords", "chord", chords, attrgetter("chord_program")),
        ("drone", "drone", drone, lambda setup: setup.drone[0]),
    ]
    for role, target, part, program in pitched:
        if any(strokes for _, strokes in part):
            channel = channels.take()
            track = _track(role, channel, part)
            track.controls = program_changes(visits, setups, lambda s: (channel, program(s)))  # noqa: B023
            track.controls += [
                Control(tick, channel, message.kind, message.data)
                for tick, _, message in following.messages
                if message.target == target
            ]
            yield track
    if drums := playable(_drums(stage, visits, setups)):
        yield _track("drums", DRUMS, [(0, drums)])


def program_changes(
    visits: list[Visit], setups: list[Setup], instrument: Callable[[Setup], tuple[int, int]]
) -> list[Control]:
    """A control for each time that a part's channel and program change."""
    controls = []
    last_setup, current = None, None
    for visit, setup in zip(visits, setups, strict=True):
        if setup is not last_setup and visit.measure.length:
            last_setup = setup
            if (chosen := instrument(setup)) != current:
                current = chosen
                controls.append(Control(visit.start, chosen[0], PROGRAM, chosen[1:]))
    return controls


def _track(role: str, channel: int, part: Part) -> Track:
    track = Track(role.title(), role)
    phrases = [(origin, channel, strokes) for origin, strokes in part if strokes]
    if len(phrases) > 1:
        track.phrases = phrases
    else:  # one long run, as of drums or a drone, has nothing to reuse
        track.tones = spelled_out(*phrases[0])
    return track


def _switched_on(
    switch: str, visits: list[Visit], setups: list[Setup]
) -> Iterator[tuple[Visit, Setup]]:
    return compress(zip(visits, setups, strict=True), map(attrgetter(switch), setups))


def _drums(stage: Stage, visits: list[Visit], setups: list[Setup]) -> list[Stroke]:
    strokes: list[Stroke] = []
    bars, playing = 0, None
    for (measure, start, _), setup in _switched_on("drums_on", visits, setups):
        if not measure.length:
            continue
        if playing != (setup.drum, setup.drum_strokes):
            bars, playing = -1 if measure.phase else 0, (setup.drum, setup.drum_strokes)
        elif not measure.phase:
            bars += 1
        cycle = measure.full * setup.drum_bars
        pattern = patterns.hits(setup.drum, cycle, stage.lilt(measure))
        phase = measure.phase + bars * measure.full
        for on, off, index in patterns.hits_within(pattern, cycle, phase, measure.length):
            strokes.append((start + on, start + off, *setup.drum_strokes[index]))
        limits.check(len(strokes), limits.NOTES, "notes as played")
    return strokes


def _drone(visits: list[Visit], setups: list[Setup], transpose: int) -> Iterator[Stroke]:
    spans: list[tuple[int, int, tuple[int, ...]]] = []
    for (measure, start, _), setup in _switched_on("drone_on", visits, setups):
        if measure.length:
            end = start + measure.length
            if spans and spans[-1][1:] == (start, setup.drone):
                start = spans.pop()[0]
            spans.append((start, end, setup.drone))
    for start, end, (_, first, second, first_velocity, second_velocity) in spans:
        yield start, end, first + transpose, first_velocity
        yield start, end, second + transpose, second_velocity
