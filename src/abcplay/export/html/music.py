"""What the page's script is told of the music. `music.js` has the same shapes as types."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from copy import copy
from itertools import groupby, pairwise
from statistics import median_low

from abcplay.export.html.notes import Kind, Note, notes_of_tracks
from abcplay.export.html.recordings import RELEASE_STEP, Recording, record
from abcplay.performance.midi.volume import BEHIND, FRONT
from abcplay.performance.places import Places
from abcplay.performance.practice.set_parts import stand_in
from abcplay.performance.practice.verses import count_verses
from abcplay.performance.sequence import BACKING, Sequence, Track
from abcplay.performance.timeline import Timeline
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.playback.output import OutputChoice
from abcplay.setlist.values import LOUDEST

_OTHER_PARTS = {"Backing": BACKING, "Clicks": ("count-in", "metronome")}

Json = dict[str, object]
Row = tuple[float, ...]
Sounds = dict[Kind, tuple[int, Recording]]  # each with its place in the list


def music_data(
    sequences: list[Sequence], choice: OutputChoice, slowest: float, show: Callable[[float], object]
) -> Json:
    """The tunes share their sounds. `show` is given the share of the work that is done."""
    played = [_heard(sequence) for sequence in sequences]
    kinds: dict[Kind, list[Note]] = defaultdict(list)
    for note in (note for tracks in played for notes in tracks.values() for note in notes):
        kinds[note.kind].append(note)
    sounds: Sounds = {}
    with hiding_c_stderr():
        for number, (kind, notes) in enumerate(kinds.items()):
            sounds[kind] = number, record(kind, notes, slowest, choice)
            show(len(sounds) / len(kinds))
    return {
        "releaseStep": RELEASE_STEP,
        "levels": {"front": round(100 * FRONT), "behind": round(100 * BEHIND), "loudest": LOUDEST},
        "sounds": [
            {"mp3": r.mp3, "release": r.release, "loop": r.loop} for _, r in sounds.values()
        ],
        "tunes": [
            _tune(Timeline(sequence), tracks, sounds)
            for sequence, tracks in zip(sequences, played, strict=True)
        ],
    }


def _heard(sequence: Sequence) -> dict[Track, list[Note]]:
    """A muted voice is there to be turned up. A muted backing is left out."""
    notes = notes_of_tracks(sequence)
    return {
        track: notes[number]
        for number, track in enumerate(sequence.tracks)
        if track.role == "voice" or (notes[number] and not track.muted)
    }


def _tune(timeline: Timeline, tracks: dict[Track, list[Note]], sounds: Sounds) -> Json:
    """A set has a staff for each of its tunes, and they may differ in their voices."""

    def part(name: str, notes: list[Note]) -> Json:
        return {"name": name, "notes": [_note(note, *sounds[note.kind]) for note in notes]}

    scores = {tune.piece: tune.score for tune in timeline.sequence.tunes}
    counts = [count_verses(scores[piece]) for piece in timeline.pieces]
    verses = range(max(counts)) if max(counts) > 1 else ()
    versions = [timeline, *(_in_verse(timeline, verse) for verse in verses)]
    syllables = [[*Places(each).syllables.values()] for each in versions]
    follows = [*_follows(timeline)]
    voices = [
        part(_name(voice, timeline), tracks[voice])
        | {
            "isMuted": voice.muted,
            "volumes": _volumes(tracks[voice], timeline),
            "follows": follows[number],
            "written": sorted(_written(voice, timeline)),
            "sung": [[*_sung(each[number], timeline)] for each in syllables],
        }
        for number, voice in enumerate(timeline.voices)
    ]
    others = {
        name: [note for track in tracks if track.role in roles for note in tracks[track]]
        for name, roles in _OTHER_PARTS.items()
    }
    return {
        "length": _seconds(timeline.sequence.length, timeline),
        "voices": voices,
        "others": [part(name, notes) for name, notes in others.items() if notes],
        "bars": [*_bars(timeline)],
        "rests": sorted({row for voice in timeline.voices for row in _rests(voice, timeline)}),
        "verses": counts,
    }


def _in_verse(timeline: Timeline, verse: int) -> Timeline:
    """With the same verse on every pass."""
    twin = copy(timeline)
    twin.voices = [*map(copy, timeline.voices)]
    for voice in twin.voices:
        voice.visits, voice.first_verse = [v._replace(turn=0) for v in voice.visits], verse
    return twin


def _follows(timeline: Timeline) -> Iterator[list[int | None]]:
    """For each voice, and each staff: the voice that is in front there when it is chosen."""
    voices = timeline.voices
    pieces = [{timeline.piece_at(visit.start) for visit in voice.visits} for voice in voices]
    staves = [[n for n, own in enumerate(pieces) if piece in own] for piece in timeline.pieces]
    for number, voice in enumerate(voices):
        places = (
            there.index(number)
            if number in there
            else stand_in(voice.id, [voices[n].id for n in there])
            for there in staves
        )
        yield [None if at is None else there[at] for at, there in zip(places, staves, strict=True)]


def _volumes(notes: list[Note], timeline: Timeline) -> list[float]:
    """The usual one on each staff."""
    volumes = defaultdict(list)
    for note in notes:
        volumes[timeline.piece_at(timeline.clock.tick(note.start))].append(note.volume)
    return [round(median_low(volumes[piece] or [1]), 3) for piece in timeline.pieces]


def _written(voice: Track, timeline: Timeline) -> Iterator[Row]:
    for measure, start, _ in voice.visits:
        for note in measure.notes:
            tick = start + note.offset
            end = _seconds(tick + note.length, timeline)
            yield _seconds(tick, timeline), end, note.written.start


def _rests(voice: Track, timeline: Timeline) -> Iterator[Row]:
    """The bars that have no notes. Those of one long rest are one, as they are drawn."""
    silent = (v for v in voice.visits if not (v.measure.notes or v.measure.is_echo))
    for _, run in groupby(silent, lambda v: (v.measure.start, v.start - v.measure.written)):
        if visits := [visit for visit in run if visit.measure.length]:
            (first, start, _), (last, at, _) = visits[0], visits[-1]
            times = _seconds(start, timeline), _seconds(at + last.length, timeline)
            yield *times, first.start, last.end


def _sung(syllables: list[tuple[int, int, int]], timeline: Timeline) -> Iterator[Row]:
    """A syllable is held until the next, but for two bars at most."""
    last = timeline.sequence.length, 0, 0
    for (tick, offset, verse), (following, _, _) in pairwise([*syllables, last]):
        end = min(following, tick + 2 * timeline.visit_at(tick).measure.full)
        yield _seconds(tick, timeline), _seconds(end, timeline), offset, verse


def _bars(timeline: Timeline) -> Iterator[Row]:
    staves = {piece: number for number, piece in enumerate(timeline.pieces)}
    for bar, tick, turn in timeline.bars:
        staff = staves[timeline.piece_at(tick)]
        yield _seconds(tick, timeline), staff, bar.start, bar.number, turn, int(bar.is_echo)


def _seconds(tick: int, timeline: Timeline) -> float:
    return round(timeline.clock.seconds(tick), 3)


def _name(voice: Track, timeline: Timeline) -> str:
    if not voice.shown_name.isdecimal():
        return voice.shown_name
    return f"Voice {voice.shown_name}" if timeline.voices[1:] else "Tune"


def _note(note: Note, number: int, recording: Recording) -> list[object]:
    """General MIDI makes the gain the square of the velocity, and of the volume."""
    gain = recording.gain * (note.volume * note.velocity / recording.velocity) ** 2
    bends = ((round(at, 3), round(cents, 1)) for at, cents in note.bends)
    times = round(note.start, 3), round(note.end, 3)
    return [*times, number, float(f"{gain:.3g}"), round(note.pan, 2), *bends]
