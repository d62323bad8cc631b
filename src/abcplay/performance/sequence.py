"""A performance as events in integer ticks, ready for a port, a synthesizer or a file."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import itemgetter
from typing import Literal, TypeAlias

from abcplay.notation.ast import Piece, Syllable, Voice
from abcplay.records import NamedTuple
from abcplay.score.measures import Visit
from abcplay.score.score import Score
from abcplay.score.transposition import Transposition

# In quarter notes a minute. A MIDI file's 24-bit tempo cannot be slower.
SLOWEST, FASTEST = 3.58, 100_000

# Start, end, channel, pitch, velocity and bend (4096 to the semitone).
# A plain tuple, because a book has millions.
MidiNote: TypeAlias = tuple[int, int, int, int, int, int]
PatternNote: TypeAlias = tuple[int, int, int, int]  # start, end, pitch and velocity


class PatternBar:
    """A bar of the backing. A few of them come again and again, so a file encodes each only once.

    They are told apart by identity, which is quicker to hash than their notes.
    """

    __slots__ = ("notes",)

    def __init__(self, notes: Iterable[PatternNote]) -> None:
        self.notes = [note for note in notes if note[3] and 0 <= note[2] <= 127]


Phrase: TypeAlias = tuple[int, int, PatternBar]  # its tick and channel, and the bar


def expand_phrase(origin: int, channel: int, bar: PatternBar) -> list[MidiNote]:
    return [(origin + on, origin + off, channel, pitch, v, 0) for on, off, pitch, v in bar.notes]


class Control(NamedTuple):
    """Any channel message but a note."""

    tick: int
    channel: int
    kind: int
    data: tuple[int, ...]


Role: TypeAlias = Literal["voice", "chords", "bass", "drums", "drone", "count-in", "metronome"]
BACKING: tuple[Role, ...] = ("chords", "bass", "drums", "drone")


class Track:
    """A voice, a part of the backing, or clicks."""

    def __init__(self, name: str, role: Role) -> None:
        self.name, self.role = name, role
        self.id: str = role
        self.shown_name = name  # `name` is for files
        self.voice: Voice | None = None  # two parts may share one
        self._notes: list[MidiNote] = []
        # Instead of notes. They are on one channel, and each ends before the next starts.
        self.phrases: list[Phrase] = []
        self.controls: list[Control] = []
        self.sent: list[Control] = []  # to any channel, until `mix` gives them to its track
        self.visits: list[Visit] = []
        self.fits_one_channel = False  # it is known to bend no note and to double no pitch
        self.muted = False
        self.first_verse = 0

    @property
    def notes(self) -> list[MidiNote]:
        """Asking for them expands any phrases, for good, since the caller may change them."""
        if self.phrases:
            self.notes = [note for phrase in self.phrases for note in expand_phrase(*phrase)]
        return self._notes

    @notes.setter
    def notes(self, notes: list[MidiNote]) -> None:
        self._notes, self.phrases = notes, []

    def count(self) -> int:
        return len(self._notes) + sum([len(bar.notes) for _, _, bar in self.phrases])

    def channels(self) -> set[int]:
        return {self.phrases[0][1]} if self.phrases else {*map(itemgetter(2), self._notes)}

    def lyrics(self) -> Iterator[tuple[int, Syllable]]:
        """The syllables as sung: each pass has its own verse, and then the verses come round."""
        for measure, start, turn in self.visits:
            if not measure.events:
                continue
            here = [(at, event) for at, event in measure.events if isinstance(event, Syllable)]
            sung = [(at, s) for at, s in here if s.verse == (turn + self.first_verse) % s.verses]
            if here and not sung and measure.in_ending:
                sung = [(at, s) for at, s in here if s.verse == here[0][1].verse]
            yield from ((start + at, syllable) for at, syllable in sung)


class TempoChange(NamedTuple):
    """The tempo from a tick on."""

    tick: int
    quarters_a_minute: float
    beat: Fraction  # the note in which to show it
    stretch: float = 1  # by how much a fermata has slowed it


class TuneStart(NamedTuple):
    tick: int
    score: Score
    transposition: Transposition

    @property
    def piece(self) -> Piece:
        return self.score.piece


class Sequence:
    def __init__(self, title: str, ticks_per_quarter: int) -> None:
        self.title, self.ticks_per_quarter = title, ticks_per_quarter
        self.composer = ""
        self.is_set = False
        self.length = 0
        self.tunes: list[TuneStart] = []  # several in a set
        self.tracks: list[Track] = []
        self.tempos: list[TempoChange] = []
        self.bars: list[Visit] = []  # the playing order of the longest voice
        self.loop_start: int | None = None  # where to go on from at the end, for ever

    def markers(self) -> list[tuple[int, str]]:
        """Where each tune of a set starts, and each part. A repeat in a part is no new start."""
        markers: list[tuple[int, str]] = []
        for measure, start, turn in [visit for visit in self.bars if visit.measure.part]:
            text = measure.part.text if measure.part else ""
            if not (turn % measure.passes and markers and markers[-1][1] == text):
                markers.append((start, text))
        titles = [(t.tick, t.piece.title or "Untitled") for t in self.tunes if self.is_set]
        return sorted(titles + markers, key=itemgetter(0))

    def tune_at(self, tick: int) -> TuneStart:
        return self.tunes[max(bisect_right(self.tunes, tick, key=itemgetter(0)) - 1, 0)]

    def sounding_bars(self) -> list[Visit]:
        return [visit for visit in self.bars if visit.measure.length]

    def seconds(self) -> float:
        return Clock(self).seconds(self.length)


class Clock:
    """Converts between ticks and seconds."""

    def __init__(self, sequence: Sequence) -> None:
        self._ticks = [tempo.tick for tempo in sequence.tempos]
        self._rates = [
            60 / p.quarters_a_minute / sequence.ticks_per_quarter for p in sequence.tempos
        ]
        self._seconds = [0.0]
        for start, end, rate in zip(self._ticks, self._ticks[1:], self._rates, strict=False):
            self._seconds.append(self._seconds[-1] + (end - start) * rate)

    def seconds(self, tick: int) -> float:
        at = bisect_right(self._ticks, tick) - 1
        return self._seconds[at] + (tick - self._ticks[at]) * self._rates[at]

    def tick(self, seconds: float) -> int:
        at = max(bisect_right(self._seconds, seconds) - 1, 0)
        return self._ticks[at] + round((seconds - self._seconds[at]) / self._rates[at])
