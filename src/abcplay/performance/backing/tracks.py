"""The tracks that go with a voice: bass, chords, drums and drone."""

from collections.abc import Callable, Iterator
from operator import attrgetter

from abcplay.performance.backing.bass_and_chords import Part, bass_and_chords
from abcplay.performance.context import Context
from abcplay.performance.midi.channels import program_changes
from abcplay.performance.sequence import Control, PatternBar, Role, Track, expand_phrase
from abcplay.score.midi.channels import Channels
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.midi.settings import MidiSettings, Target
from abcplay.score.score import ScoredVoice


def backing_tracks(
    context: Context, voice: ScoredVoice, channels: Channels, has_chords: bool
) -> Iterator[Track]:
    bass, chords = bass_and_chords(context, voice) if has_chords else ([], [])
    distinct = voice.distinct_settings()
    drone: Part = []
    if any(settings.drone_on for settings in distinct):
        from abcplay.performance.backing.drone import drone_notes

        drone = [(0, PatternBar(drone_notes(voice, context.transpose)))]
    pitched: list[tuple[Role, Target | None, Part, Callable[[MidiSettings], int]]] = [
        ("bass", "bass", bass, attrgetter("bass_program")),
        ("chords", "chord", chords, attrgetter("chord_program")),
        ("drone", None, drone, lambda settings: settings.drone[0]),
    ]
    for role, target, part, program in pitched:
        if any(bar.notes for _, bar in part):
            channel = channels.take()
            track = _track(role, channel, part)
            track.controls = program_changes(voice, program, channel)
            track.controls += [
                Control(tick, channel, message.kind, message.data)
                for tick, _, message in voice.messages
                if message.target == target
            ]
            yield track
    if any(settings.drums_on for settings in distinct):
        from abcplay.performance.backing.drums import drum_notes

        drums = PatternBar(drum_notes(context, voice))
        yield from [_track("drums", DRUMS, [(0, drums)])] if drums.notes else []


def _track(role: Role, channel: int, part: Part) -> Track:
    track = Track(role.title(), role)
    phrases = [(origin, channel, bar) for origin, bar in part if bar.notes]
    if len(phrases) > 1:
        track.phrases = phrases
    else:  # one long run, as of drums or a drone, has nothing to reuse
        track.notes = expand_phrase(*phrases[0])
    return track
