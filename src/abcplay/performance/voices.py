"""The track of each voice, or of each part where two are written as the chords of one voice."""

from itertools import pairwise

from abcplay.notation import limits
from abcplay.performance.context import Context
from abcplay.performance.midi.channels import program_changes
from abcplay.performance.player import Player
from abcplay.performance.sequence import Control, Track
from abcplay.score.choir import Part, only
from abcplay.score.midi.channels import Channels
from abcplay.score.score import ScoredVoice


def voice_tracks(voices: list[ScoredVoice], parts: list[Part], context: Context) -> list[Track]:
    tracks: list[Track] = []
    for name, index, notes in parts:
        voice = voices[index]
        track = Track(voice.name if notes is None else name, "voice")
        track.id, track.shown_name, track.voice = voice.id, name, voice.written
        if notes is not None:
            is_lower = bool(tracks) and tracks[-1].voice is voice.written
            track.id = f"{voice.id}.{1 + is_lower}"
            voice = only(voice, notes, has_words=not is_lower)
            voice = voice._replace(messages=[]) if is_lower else voice
        _play(track, voice, context)
        tracks.append(track)
        limits.check(sum(map(Track.count, tracks)), limits.NOTES, "notes as played")
    return tracks


def _play(track: Track, voice: ScoredVoice, context: Context) -> None:
    track.visits = voice.visits
    player = Player(context, voice)
    track.notes = player.play()
    track.fits_one_channel = player.fits_one_channel
    track.controls = program_changes(voice, lambda settings: settings.program)
    for tick, settings, (target, kind, data) in voice.messages:
        if target == "voice" or isinstance(target, int):
            channel = target if isinstance(target, int) else settings.channel
            track.sent.append(Control(tick, channel, kind, data))
    track.muted = any(settings.muted for settings in voice.distinct_settings())


def separate_parts(tracks: list[Track], pool: Channels) -> None:
    """A lower part gets channels of its own, set up as the upper's, so that it can be mixed."""
    for upper, lower in pairwise(tracks):
        if lower.voice and lower.voice is upper.voice:
            own = {channel: pool.take() for channel in sorted(lower.channels())}
            lower.notes = [(a, b, own[c], p, v, n) for a, b, c, p, v, n in lower.notes]
            lower.controls = [
                c._replace(channel=own[c.channel]) for c in upper.controls if c.channel in own
            ]
