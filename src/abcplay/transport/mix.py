"""The mixer: each voice, and the backing as one, read from the settings and written to them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from abcplay.errors import AbcplayError
from abcplay.performance.midi.mix import find_tracks
from abcplay.performance.options import Mix
from abcplay.performance.sequence import BACKING, Role, Track
from abcplay.performance.timeline import Timeline
from abcplay.transport.commands import ChoosePart, MixChange, SetInstrument, SetLevel, ToggleSolo


class Part(NamedTuple):
    name: str
    tracks: list[Track]  # a voice's own has its `visits`, and so its notes
    is_backing: bool
    is_muted: bool
    is_solo: bool
    is_front: bool
    level: float  # percent
    program: int | None  # `None` for the tune's own


class Mutes:
    """What the options have muted, as the keys have changed it."""

    def __init__(self, timeline: Timeline) -> None:
        self._tracks = timeline.sequence.tracks
        roles = [track.role for track in self._tracks]
        # The nth track of a role is the same one in the next version.
        self._keys = {t: (t.role, roles[:n].count(t.role)) for n, t in enumerate(self._tracks)}
        self.learners: Track | None = None  # the voice that is left to them
        self._toggled: dict[tuple[Role, int], bool] = {}

    def is_muted(self, track: Track) -> bool:
        return self._toggled.get(self._keys[track], track.muted)

    def numbers(self, has_metronome: bool) -> frozenset[int]:
        return frozenset(
            number
            for number, track in enumerate(self._tracks)
            if (not has_metronome if track.role == "metronome" else self.is_muted(track))
            or track is self.learners
        )

    def toggle(self, tracks: list[Track]) -> None:
        is_muted = not all(map(self.is_muted, tracks))
        self._toggled |= {self._keys[track]: is_muted for track in tracks}

    def toggled_voices(self) -> list[int]:
        return [
            rank for (role, rank), is_muted in self._toggled.items() if role == "voice" and is_muted
        ]

    def take_up(self, earlier: "Mutes", has_learner: bool) -> None:
        own = earlier._keys[earlier.learners] if earlier.learners and has_learner else None
        self.learners = next((track for track, key in self._keys.items() if key == own), None)
        self._toggled = dict(earlier._toggled)

    def give_way_to_solo(self, has_soloists: bool) -> None:
        """A soloist is heard, and the rest are not."""
        heard = {self._keys[track] for track in self._tracks if has_soloists and not track.muted}
        self._toggled = {key: True for key, on in self._toggled.items() if on and key not in heard}


def tracks_of_parts(timeline: Timeline) -> list[list[Track]]:
    backing = [track for track in timeline.sequence.tracks if track.role in BACKING]
    return [[voice] for voice in timeline.voices] + [backing] * bool(backing)


def parts_of(timeline: Timeline, mix: Mix, muted: frozenset[int]) -> list[Part]:
    silent = {timeline.sequence.tracks[number] for number in muted}
    soloists = {track for name in mix.solo for track in _named(timeline, name)}
    levels = {t: percent for name, percent in mix.volumes for t in _named(timeline, name)}
    instruments = sorted(mix.instruments, key=lambda choice: choice[0] is not None)
    programs = {t: program for name, program in instruments for t in _named(timeline, name)}
    return [
        Part(
            name=first.shown_name if first.role == "voice" else "Backing",
            tracks=tracks,
            is_backing=first.role != "voice",
            is_muted=silent.issuperset(tracks),
            is_solo=not soloists.isdisjoint(tracks),
            is_front=number == mix.front and first.role == "voice",
            level=levels.get(first, 100),
            program=next((programs[track] for track in tracks if track in programs), None),
        )
        for number, tracks in enumerate(tracks_of_parts(timeline))
        for first in tracks[:1]
    ]


def changes(timeline: Timeline, mix: Mix, change: MixChange) -> dict[str, Any]:
    """To the fields of the mix."""
    if isinstance(change, ChoosePart):
        is_voice = change.number in range(len(timeline.voices))
        return {"front": change.number if is_voice else None}
    tracks = dict(enumerate(tracks_of_parts(timeline))).get(change.number, [])
    names = _names(tracks)

    def is_another(name: str | None) -> bool:
        return name is None or set(tracks).isdisjoint(_named(timeline, name))

    match change:
        case ToggleSolo():
            others = tuple(filter(is_another, mix.solo))
            solo = (*others, *names) if others == mix.solo else others
            return {"solo": solo, "mute": tuple(filter(is_another, mix.mute))}
        case SetLevel(_, percent):
            volumes = [choice for choice in mix.volumes if is_another(choice[0])]
            volumes += [(name, percent) for name in names if percent != 100]
            return {"volumes": tuple(volumes)}
        case SetInstrument(_, program):
            instruments = [choice for choice in mix.instruments if is_another(choice[0])]
            # A bass line on a fiddle is not what anyone means by the backing's instrument.
            own = _names([t for t in tracks if t.role in ("voice", "chords")])
            instruments += [(name, program) for name in own if program is not None]
            return {"instruments": tuple(instruments)}


def with_mutes(timeline: Timeline, mix: Mix, muted: frozenset[int]) -> Mix:
    """A mix that silences just the tracks that the keys have left silent."""
    tracks = [track for part in tracks_of_parts(timeline) for track in part]
    silent = [track for track in tracks if timeline.sequence.tracks.index(track) in muted]
    if silent == [track for track in tracks if track.muted]:
        return mix
    sounding = [track for track in tracks if track not in silent]
    solo = _names(sounding) if mix.solo else ()
    return mix._replace(solo=solo, mute=_names(silent))


def _names(tracks: Iterable[Track]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(track.id for track in tracks))


def _named(timeline: Timeline, name: str | None) -> list[Track]:
    tracks = timeline.sequence.tracks
    if timeline.sequence.is_set and (own := [track for track in tracks if track.id == name]):
        return own
    try:
        return timeline.voices if name is None else find_tracks(tracks, name)
    except AbcplayError:  # a name that only a later tune of the set has
        return []
