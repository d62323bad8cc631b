"""Choosing which voices share a channel, where an orchestra has more than MIDI's fifteen."""

from bisect import bisect_left, bisect_right
from collections import defaultdict

from abcplay.performance.sequence import Track
from abcplay.score.midi.channels import CHANNELS
from abcplay.score.midi.controllers import DRUMS, PROGRAM

_NEIGHBOURS = 4  # of each channel, in the order of their instruments, that it may share with


def share_channels(tracks: list[Track]) -> None:
    """Those share that have the same instrument, and least often strike a pitch that is held."""
    programs: dict[int, int] = {}
    for track in tracks:
        for control in track.controls:
            if control.kind == PROGRAM:
                programs.setdefault(control.channel, control.data[0])
    used = {channel for track in tracks for channel in track.channels()} - {DRUMS}
    order = sorted(used, key=lambda channel: (programs.get(channel, 0), channel))
    struck, held = _moments(tracks)
    pairs = sorted(
        (
            programs.get(second, 0) - programs.get(first, 0),
            len(struck[first] & held[second]) + len(struck[second] & held[first]),
            -first,
            -second,
        )
        for at, first in enumerate(order)
        for second in order[at + 1 : at + 1 + _NEIGHBOURS]
    )
    real = [channel for channel in CHANNELS if channel != DRUMS]
    leaders = {channel: channel for channel in used}
    for _, _, first, second in pairs:
        if len({*leaders.values()}) <= len(real):
            break
        kept, given_up = sorted((leaders[-first], leaders[-second]))
        leaders = {each: kept if lead == given_up else lead for each, lead in leaders.items()}
    free = (channel for channel in real if channel not in leaders.values())
    homes = {lead: lead if lead in real else next(free) for lead in sorted({*leaders.values()})}
    homes[DRUMS] = leaders[DRUMS] = DRUMS
    for track in tracks:
        track.notes = [(a, b, homes[leaders[c]], p, v, n) for a, b, c, p, v, n in track.notes]
        track.controls = [
            control._replace(channel=homes[control.channel])
            for control in track.controls
            if control.channel in homes
        ]
    _move_unisons(tracks, {home: programs.get(lead, 0) for lead, home in homes.items()})


def _move_unisons(tracks: list[Track], programs: dict[int, int]) -> None:
    """A note that would cut another short goes to the nearest instrument of its family."""
    programs.pop(DRUMS)
    places = [(note, track, at) for track in tracks for at, note in enumerate(track.notes)]
    sounding: dict[tuple[int, int], tuple[int, int]] = {}  # the start and end, by channel and pitch

    def is_busy(channel: int, pitch: int, tick: int) -> bool:
        start, end = sounding.get((channel, pitch), (0, 0))
        return start < tick < end

    for (start, end, channel, pitch, *rest), track, at in sorted(places, key=lambda p: p[0]):
        if channel in programs and is_busy(channel, pitch, start):
            own = programs[channel]
            family = [c for c in programs if programs[c] // 8 == own // 8]
            free = [c for c in family if not is_busy(c, pitch, start)]
            channel = min(free, key=lambda c: abs(programs[c] - own), default=channel)
            track.notes[at] = (start, end, channel, pitch, rest[0], rest[1])
        sounding[channel, pitch] = start, max(end, sounding.get((channel, pitch), (0, 0))[1])


def _moments(tracks: list[Track]) -> list[dict[int, set[tuple[int, int]]]]:
    """By channel, the pitches and ticks that it strikes, and those of any that it holds through."""
    notes = [note for track in tracks for note in track.notes]
    onsets = sorted({(note[3], note[0]) for note in notes})
    struck, held = defaultdict(set), defaultdict(set)
    for start, end, channel, pitch, _, _ in notes:
        struck[channel].add((pitch, start))
        first = bisect_right(onsets, (pitch, start))
        held[channel].update(onsets[first : min(bisect_left(onsets, (pitch, end)), first + 16)])
    return [struck, held]
