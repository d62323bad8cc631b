"""Joining tunes into one performance."""

from contextlib import suppress
from fractions import Fraction
from math import lcm

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.performance.midi.mix import find_tracks
from abcplay.performance.options import Options
from abcplay.performance.practice.passes import period, shifted_controls, shifted_notes
from abcplay.performance.practice.set_parts import SetParts
from abcplay.performance.practice.verses import count_verses
from abcplay.performance.sequence import Control, Role, Sequence, Track
from abcplay.score.measures import Visit
from abcplay.score.midi.controllers import VOLUME, undoing
from abcplay.score.score import Score

_BACKING_BASS = "backing bass"  # its id, in a set that has basses who sing


class SetPlan:
    """What the tunes of a set must agree on before they are performed."""

    def __init__(self, scores: list[Score], is_live: bool = False) -> None:
        limits.check(len(scores), limits.SET, "tunes in a set")
        self.is_live = is_live
        self.ticks_per_quarter = lcm(*(score.ticks_per_quarter for score in scores))
        self.parts = SetParts(scores)
        self.places: dict[Track, int] = {}  # the part of each voice that has been performed
        self.beats: dict[object, Fraction] = {}  # what `--tempo` counts, by rhythm and meter
        self.suited: set[str | int] = set()  # the voices and the verse that some tune has


def join(sequences: list[Sequence], plan: SetPlan) -> Sequence:
    """Each part is one track, so that one key mutes it throughout."""
    first = sequences[0]
    titles = " / ".join(sequence.title or "Untitled" for sequence in sequences)
    joined = Sequence(titles, first.ticks_per_quarter)
    joined.composer = ", ".join(dict.fromkeys(filter(None, (s.composer for s in sequences))))
    joined.is_set = True
    tracks: dict[tuple[Role, int, bool], Track] = {}
    for sequence, following in zip(sequences, [*sequences[1:], None], strict=True):
        at = joined.length
        end = (
            period(sequence, following.sounding_bars()[0].measure) if following else sequence.length
        )
        joined.tunes.append(sequence.tunes[0]._replace(tick=at))
        joined.tempos += [t._replace(tick=at + t.tick) for t in sequence.tempos if t.tick < end]
        joined.bars += _shifted(sequence.bars, at, end)
        for number, track in enumerate(sequence.tracks):
            rank = sum(other.role == track.role for other in sequence.tracks[:number])
            key = track.role, plan.places.get(track, rank), track.muted
            own = tracks.setdefault(key, Track(track.name, track.role))
            own.muted, own.first_verse = track.muted, max(own.first_verse, track.first_verse)
            own.visits += _shifted(track.visits, at, end)
            own.notes.extend(shifted_notes(track, at, end))
            own.controls += shifted_controls(track, at, end)
            own.controls += _undoing(track, at + end) if following else []
        joined.length = at + end
        limits.check(sum(map(Track.count, tracks.values())), limits.NOTES, "notes in a set")
    joined.tracks = _voices(tracks, plan.parts.names)
    for track in (track for track in tracks.values() if track.role != "voice"):
        if track.role == "bass" and plan.parts.called("bass") >= 0:
            track.id = _BACKING_BASS
        joined.tracks.append(track)
    return joined


def _voices(tracks: dict[tuple[Role, int, bool], Track], names: list[str]) -> list[Track]:
    """In the parts' order. A part that only some tunes mute has a second track after them all."""
    own: list[list[Track]] = [[] for _ in names]
    for (role, part, _), track in tracks.items():
        if role == "voice":
            own[part].append(track)
    for name, found in zip(names, own, strict=True):
        found += [] if found else [Track(name, "voice")]  # its tune could not be played
        for track in found:
            track.id = name
            track.name = track.shown_name = name if names[1:] else track.name
    return [found[0] for found in own] + [track for found in own for track in found[1:]]


def _shifted(visits: list[Visit], at: int, end: int) -> list[Visit]:
    return [visit._replace(start=at + visit.start) for visit in visits if visit.start < end]


def _undoing(track: Track, next_tune: int) -> list[Control]:
    """Put back what a tune has set, a tick early, since tracks are merged in no set order."""
    undone = {
        Control(next_tune - 1, channel, kind, back): None
        for _, channel, kind, data in track.controls
        if (back := undoing(kind, data[0])) and back[0] != VOLUME  # every tune sets its own
    }
    return list(undone)


def for_one_tune(options: Options, score: Score, tracks: list[Track], plan: SetPlan) -> Options:
    """In this tune's own names, and without the voices and the verse that it lacks."""
    mix, passage, parts = options.mix, options.passage, plan.parts
    roles: set[str] = {track.role for track in tracks}
    soloists = [parts.called(name) for name in mix.solo if name not in roles]
    places = parts.places(score, soloists if mix.front is None else [mix.front, *soloists])
    plan.places.update(zip(tracks, places, strict=False))

    def own(name: str, may_be_absent: bool = True) -> list[str]:
        """A part's exact name means that part alone. Any other is also what it is in the tune."""
        names = [tracks[at].id for at, part in enumerate(places) if part == parts.called(name)]
        names += ["bass"] if name == _BACKING_BASS and "bass" in roles else []
        with suppress(AbcplayError):
            if name not in parts.names:
                find_tracks(tracks, name, may_be_absent)
                names.append(name)
        plan.suited.update([name] if names else [])
        return names

    solo = tuple(each for name in mix.solo for each in own(name, may_be_absent=False))
    mute = tuple(each for name in mix.mute for each in own(name))
    if mix.solo and not solo:  # a mixer leaves the tune silent, and a file says what it lacks
        solo, mute = ((), (*(t.id for t in tracks),)) if plan.is_live else (mix.solo, mute)
    mix = mix._replace(
        instruments=tuple(
            (each, program)
            for name, program in mix.instruments
            for each in ([None] if name is None else own(name))
        ),
        volumes=tuple((each, percent) for name, percent in mix.volumes for each in own(name)),
        mute=mute,
        solo=solo,
        front=places.index(mix.front) if mix.front in places else None,
    )
    verse = passage.verse if (passage.verse or 0) <= max(count_verses(score), 1) else None
    plan.suited.add(verse or 0)
    return options._replace(mix=mix, passage=passage._replace(verse=verse))


def check_suited(options: Options, plan: SetPlan) -> None:
    for name in options.mix.named_voices:
        if name not in plan.suited:
            raise AbcplayError(f"no tune of the set has a voice `{name}`")
    if (verse := options.passage.verse) and verse not in plan.suited:
        raise AbcplayError(f"no tune of the set has a verse {verse}")
