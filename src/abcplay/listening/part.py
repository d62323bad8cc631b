"""The learner's part in a performance, and what abcplay sounds around it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.listening.notes import apart
from abcplay.notation.diagnostics import Log
from abcplay.performance.midi.mix import find_tracks
from abcplay.performance.sequence import Clock, Sequence, Track
from abcplay.score.measures import TimedNote, Visit
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.ties import follow_ties
from abcplay.score.words.decorations import ORNAMENTS, TREMOLOS


class PartNote(NamedTuple):
    """A note or a chord, with all that is tied to it."""

    start: float  # seconds of the sequence
    end: float
    pitches: tuple[int, ...]  # the highest last
    bar: int = 0
    tune: int = 0  # in the sequence's `tunes`
    span: tuple[int, int] = (0, 0)  # in the source
    bar_times: tuple[float, float] = (0, 0)
    place: float = 0  # in its beat, from 0 to 1
    ornaments: frozenset[int] = frozenset()  # the pitches that its graces and signs ask for
    fifths: int = 0  # the sharps of its key, or below 0 the flats

    def distance(self, pitch: float) -> float:
        """In semitones, to the nearest note of a chord, in any octave."""
        return min(abs(apart(pitch, own)) for own in self.pitches)


class SoundedNote(NamedTuple):
    start: float
    end: float
    pitch: int
    channel: int
    velocity: int


def followed_voice(sequence: Sequence, solo: tuple[str, ...], mute: tuple[str, ...]) -> int:
    """The index of a track: the first voice that is soloed, or else muted, or else the first."""
    named = [track for name in (*solo, *mute) for track in _tracks_named(sequence, name)]
    return next((sequence.tracks.index(track) for track in named if track.role == "voice"), 0)


def _tracks_named(sequence: Sequence, name: str) -> list[Track]:
    try:
        return find_tracks(sequence.tracks, name)
    except AbcplayError:  # a set's tracks keep only the first tune's names
        return []


class Lesson:
    def __init__(
        self,
        sequence: Sequence,
        voice: int,
        muted: frozenset[int] = frozenset(),
        transpose: int = 0,
    ) -> None:
        """`muted` and `transpose` are those of the sequencer."""
        self._sequence, self._voice = sequence, voice
        self._muted, self._transpose = muted, transpose
        self._clock = Clock(sequence)

    @cached_property
    def notes(self) -> list[PartNote]:
        """In playing order. Where there are echoes, each phrase's notes lie in the gap after it."""
        visits = self._sequence.tracks[self._voice].visits
        delays = _delays(self._sequence.bars)
        notes = []
        for (tick, at), chord in groupby(self._struck(visits), itemgetter(0, 1)):
            delay = delays[bisect_right(delays, tick, key=itemgetter(0)) - 1][1]
            visit = visits[at]._replace(start=visits[at].start + delay)
            notes.append(self._part_note(visit, [(note, length) for _, _, note, length in chord]))
        return notes

    def notes_between(self, start: float, end: float) -> list[PartNote]:
        """Those that start there."""
        first, last = (bisect_left(self.notes, at, key=attrgetter("start")) for at in (start, end))
        return self.notes[first:last]

    def sounding(self, start: float, end: float) -> list[SoundedNote]:
        """What abcplay plays at any moment of that time."""
        notes, latest_ends = self._sounded
        last = bisect_right(notes, end, key=attrgetter("start"))
        return [note for note in notes[bisect_left(latest_ends, start) : last] if note.end >= start]

    @cached_property
    def _sounded(self) -> tuple[list[SoundedNote], list[float]]:
        seconds = self._clock.seconds
        notes = sorted(
            SoundedNote(seconds(on), seconds(off), pitch + shift, channel, velocity)
            for number, track in enumerate(self._sequence.tracks)
            if number not in self._muted
            for on, off, channel, pitch, velocity, _ in track.notes
            for shift in [0 if channel == DRUMS else self._transpose]
        )
        return notes, [*accumulate((note.end for note in notes), max)]

    def _struck(self, visits: list[Visit]) -> list[tuple[int, int, TimedNote, int]]:
        """Each note that no tie leads to: its tick, its visit, and its length with its ties."""
        played = [at for at, visit in enumerate(visits) if not visit.measure.is_echo]
        lengths: dict[tuple[int, int], int] = {}
        for chain in follow_ties(visits, Log(self._sequence.tunes[0].piece.source)):
            lengths |= dict.fromkeys(chain, 0)
            lengths[chain[0]] = sum(visits[at].measure.notes[index].length for at, index in chain)
        struck = [
            (visits[at].start + note.offset, at, note, length)
            for at in played
            for index, note in enumerate(visits[at].measure.notes)
            if (length := lengths.get((at, index), note.length))
        ]
        return sorted(struck, key=lambda entry: (entry[0], entry[1], entry[2].pitch))

    def _part_note(self, visit: Visit, chord: list[tuple[TimedNote, int]]) -> PartNote:
        sequence, seconds, (measure, start, _) = self._sequence, self._clock.seconds, visit
        top, length = chord[-1]
        tick = start + top.offset
        shift = sequence.tune_at(tick).transposition.semitones + self._transpose
        beat = sequence.ticks_per_quarter
        if measure.meter.compound:
            beat = 12 * beat // measure.meter.denominator
        return PartNote(
            seconds(tick),
            seconds(tick + length),
            tuple(dict.fromkeys(round(note.pitch) + shift for note, _ in chord)),
            measure.number,
            max(bisect_right(sequence.tunes, tick, key=attrgetter("tick")) - 1, 0),
            (top.written.start, top.written.end),
            (seconds(start), seconds(start + measure.length)),
            (measure.phase + top.offset) % beat / beat,
            frozenset(round(pitch) + shift for note, _ in chord for pitch in _ornaments(note)),
            (measure.key.fifths + 7 * shift + 5) % 12 - 5 if shift % 12 else measure.key.fifths,
        )


def _delays(bars: list[Visit]) -> list[tuple[int, int]]:
    """From each tick on, how much later the learner plays: the length of the next echo's gap."""
    delays = [(0, 0)]
    for is_echo, run in groupby(bars, lambda visit: visit.measure.is_echo):
        if is_echo:
            gap = list(run)
            end = gap[-1].start + gap[-1].measure.length
            delays[-1:] = (delays[-1][0], end - gap[0].start), (end, 0)
    return delays


def _ornaments(note: TimedNote) -> Iterator[float]:
    if extras := note.embellishment:
        yield from (float(pitch) for pitch, _ in (*extras.graces, *extras.after))
        yield from map(float, extras.alternation)
        if extras.marks & ORNAMENTS:
            yield from map(float, (extras.above, extras.below))
        if extras.marks & {*ORNAMENTS, *TREMOLOS}:
            yield float(note.pitch)
