"""Fitting the tracks into MIDI's sixteen channels, so that no note cuts another short."""

from collections import defaultdict
from collections.abc import Callable

from abcplay.performance.sequence import Control, MidiNote, Track
from abcplay.score.midi.channels import CHANNELS, Channels
from abcplay.score.midi.controllers import BEND, DRUMS, PROGRAM
from abcplay.score.midi.settings import MidiSettings
from abcplay.score.score import ScoredVoice


def fit(tracks: list[Track], channels: Channels) -> None:
    if max(channels.taken) not in CHANNELS:
        from abcplay.performance.midi.sharing import share_channels

        share_channels(tracks)
    for track in tracks:
        if track.phrases:  # the backing never bends a note or doubles a pitch
            continue
        track.notes.sort()
        if not track.fits_one_channel and _needs_more_channels(track.notes):
            _spread(track, channels)
    settle_shared(tracks)


def settle_shared(tracks: list[Track]) -> None:
    """Where tracks share a channel, keep one's release from cutting another's note short."""
    users = defaultdict(list)
    for track in tracks if tracks[1:] else ():
        for channel in track.channels() if not track.muted else ():
            users[channel].append(track)
    for channel, sharing in users.items():
        if len(sharing) > 1:
            _restrike(sharing, channel)


def _needs_more_channels(notes: list[MidiNote]) -> bool:
    ends = [0] * 128
    for start, end, _, pitch, _, bend in notes:
        if bend or start < ends[pitch]:
            return True
        ends[pitch] = end
    return False


class _Lane:
    """A channel, with the notes and the bend that it has so far."""

    def __init__(self, channel: int) -> None:
        self.channel = channel
        self.bend = self.busy_until = 0
        self.ends: dict[int, int] = {}

    def has_room(self, start: int, pitch: int, bend: int) -> bool:
        in_tune = bend == self.bend or self.busy_until <= start
        return in_tune and self.ends.get(pitch, 0) <= start


def _spread(track: Track, channels: Channels) -> None:
    """Move a note to a spare channel where its own is busy with that pitch, or another bend."""
    lanes: dict[int, list[_Lane]] = {}
    controls = list(track.controls)
    # Of notes that are struck together on one pitch, the longest sorts last and is kept.
    notes = {(start, c, pitch, bend): (end, v) for start, end, c, pitch, v, bend in track.notes}
    track.notes = []
    for (start, channel, pitch, bend), (end, velocity) in notes.items():
        own = lanes.setdefault(channel, [_Lane(channel)])
        lane = next((lane for lane in own if lane.has_room(start, pitch, bend)), None)
        if lane is None and channels.free and channel != DRUMS:
            own.append(lane := _Lane(channels.take()))
            copies = [control for control in controls if control.channel == channel]
            track.controls += [control._replace(channel=lane.channel) for control in copies]
        lane = lane or own[0]
        if bend != lane.bend:
            track.controls.append(_bend(start, lane.channel, bend))
        lane.bend, lane.busy_until, lane.ends[pitch] = bend, max(lane.busy_until, end), end
        track.notes.append((start, end, lane.channel, pitch, velocity, bend))
    for channel, own in lanes.items():
        _restrike([track], channel)
        for lane in own:
            if any(c.kind == BEND and c.channel == lane.channel for c in track.controls):
                track.controls.insert(0, _bend(0, lane.channel, 0))  # for a loop, and a seek


def _bend(tick: int, channel: int, amount: int) -> Control:
    high, low = divmod(8192 + amount, 128)
    return Control(tick, channel, BEND, (low, high))


def _restrike(tracks: list[Track], channel: int) -> None:
    """Where two notes must share a pitch and a channel, the later takes over from the earlier."""
    places = sorted(
        (note[0], number, index)
        for number, track in enumerate(tracks)
        for index, note in enumerate(track.notes)
        if note[2] == channel
    )
    sounding: dict[int, list[tuple[list[MidiNote], int]]] = {}
    for start, number, index in places:
        notes = tracks[number].notes
        end, pitch = notes[index][1], notes[index][3]
        together = [(notes, index)]
        for others, at in sounding.get(pitch, ()):
            began, ends = others[at][:2]
            end = max(end, ends)
            if began == start:
                together.append((others, at))
            elif ends >= start:
                # Tracks are merged in no set order, so the release must come a tick earlier.
                release = start if others is notes else max(start - 1, began + 1)
                others[at] = (began, release, *others[at][2:])
        for others, at in together:
            others[at] = (start, end, *others[at][2:])
        sounding[pitch] = together


def program_changes(
    voice: ScoredVoice, program: Callable[[MidiSettings], int], channel: int | None = None
) -> list[Control]:
    """A control for each change of a track's program, or of its channel where none is given."""
    controls = []
    last_settings, current = None, None
    is_constant = not voice.distinct_settings()[1:]
    for visit, settings in zip(voice.visits, voice.settings, strict=True):
        if settings is not last_settings and visit.measure.length:
            last_settings = settings
            chosen = settings.channel if channel is None else channel, program(settings)
            if chosen != current:
                current = chosen
                controls.append(Control(visit.start, chosen[0], PROGRAM, chosen[1:]))
            if is_constant:
                break
    return controls
