"""Joining tunes into one performance."""

from contextlib import suppress

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.performance.midi.mix import find_tracks
from abcplay.performance.options import Options
from abcplay.performance.practice.passes import period, shifted_controls, shifted_notes
from abcplay.performance.sequence import Control, Role, Sequence, Track
from abcplay.score.measures import Visit
from abcplay.score.midi.controllers import VOLUME, undoing


def join(sequences: list[Sequence]) -> Sequence:
    """The sequences must have the same ticks per quarter."""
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
            # The nth voice of every tune is one track, so that one key mutes it throughout.
            rank = sum(other.role == track.role for other in sequence.tracks[:number])
            own = tracks.setdefault((track.role, rank, track.muted), Track(track.name, track.role))
            own.shown_name = own.shown_name if own.visits else track.shown_name
            own.muted, own.first_verse = track.muted, track.first_verse
            own.visits += _shifted(track.visits, at, end)
            own.notes.extend(shifted_notes(track, at, end))
            own.controls += shifted_controls(track, at, end)
            own.controls += _undoing(track, at + end) if following else []
        joined.length = at + end
        limits.check(sum(map(Track.count, tracks.values())), limits.NOTES, "notes in a set")
    joined.tracks = sorted(tracks.values(), key=lambda track: track.role != "voice")
    return joined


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


def narrowed(options: Options, tracks: list[Track], verses: int, suited: set[str | int]) -> Options:
    """Without the voices and the verse that this tune lacks. `suited` gathers those that it has."""

    def has(name: str | None) -> bool:
        with suppress(AbcplayError):
            if name is not None:
                find_tracks(tracks, name)
                suited.add(name)
            return True
        return False

    mix, passage = options.mix, options.passage
    verse = passage.verse if (passage.verse or 0) <= max(verses, 1) else None
    suited.add(verse or 0)
    mix = mix._replace(
        instruments=tuple(choice for choice in mix.instruments if has(choice[0])),
        volumes=tuple(choice for choice in mix.volumes if has(choice[0])),
        mute=tuple(filter(has, mix.mute)),
    )
    return options._replace(mix=mix, passage=passage._replace(verse=verse))


def check_suited(options: Options, suited: set[str | int]) -> None:
    for name in options.mix._replace(solo=()).named_voices:
        if name not in suited:
            raise AbcplayError(f"no tune of the set has a voice `{name}`")
    if (verse := options.passage.verse) and verse not in suited:
        raise AbcplayError(f"no tune of the set has a verse {verse}")
