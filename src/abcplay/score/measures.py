"""A written bar laid out in ticks, worked out once however often it is played."""

from bisect import bisect_right
from copy import copy
from math import inf
from typing import Any, TypeAlias

from abcplay.notation.ast import Bar, Change, Mark, Note, Syllable
from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.meter import Meter
from abcplay.notation.notes import Semitones
from abcplay.records import NamedTuple
from abcplay.score.words.signs import Goal, SignKind
from abcplay.score.words.tempo_words import TempoWords


class Embellishment(NamedTuple):
    """What a note needs for its ornaments, with the key and the bar's accidentals applied."""

    marks: frozenset[str]
    graces: tuple[tuple[Semitones, float], ...] = ()  # pitch and relative length
    slashed: bool = False
    above: Semitones = 0
    below: Semitones = 0
    rank: int = 0  # in its chord, from the lowest note
    leading: bool = True  # the one note of a chord that is ornamented
    after: tuple[tuple[Semitones, float], ...] = ()  # graces that no note follows
    alternation: tuple[Semitones, ...] = ()  # the two pitches of a tremolo between notes


class TimedNote:
    """A written note with its time and pitch."""

    __slots__ = (
        "embellishment",
        "length",
        "level",
        "offset",
        "pitch",
        "slurred",
        "transpose",
        "written",
    )

    def __init__(
        self,
        written: Note,
        offset: int,
        length: int,
        pitch: Semitones,
        transpose: int,
        level: int,
        slurred: bool,
    ) -> None:
        self.written = written
        self.offset = offset
        self.length = length
        self.pitch = pitch
        self.transpose = transpose  # how much of the pitch is from that, which drums do not follow
        self.level = level  # its velocity before any stress
        self.slurred = slurred  # into the next note
        self.embellishment: Embellishment | None = None

    def at(self, offset: int) -> "TimedNote":
        """A copy."""
        rest = self.length, self.pitch, self.transpose, self.level, self.slurred
        note = TimedNote(self.written, offset, *rest)
        note.embellishment = self.embellishment
        return note

    def embellish(self, *marks: str, **changes: Any) -> None:
        old = self.embellishment or Embellishment(frozenset())
        self.embellishment = old._replace(marks=old.marks.union(marks), **changes)


class Fermata(NamedTuple):
    length: int
    on_bar_line: bool = False


class Pedal(NamedTuple):
    is_down: bool


class Plucking(NamedTuple):
    is_plucked: bool


class Sign(NamedTuple):
    """Segno, Fine and the like, with the length of the note that it stands on, if any."""

    kind: SignKind
    goal: Goal | None
    mark: Mark
    length: int


class BrokenPair(NamedTuple):
    """Two notes joined by `>` or `<`, placed at the offset where they meet."""

    first: int
    second: int


Event: TypeAlias = Change | Syllable | Fermata | Pedal | Plucking | Sign | BrokenPair | TempoWords


class Measure:
    """A bar, or a piece of one. Offsets count from its start."""

    __slots__ = (
        *("opening", "closing", "ending", "part", "written", "meter", "key", "transpose", "start"),
        *("end", "length", "full", "phase", "number", "notes", "chords", "events", "has_ties"),
        *("splits_tuplet", "in_ending", "passes", "is_echo", "starts_tune"),
    )

    def __init__(self, bar: Bar, written: int, meter: Meter, key: Key, transpose: int) -> None:
        self.opening, self.closing = bar.opening, bar.closing
        self.ending, self.part = bar.ending, bar.part
        self.written = written  # its start, were no repeat taken
        self.meter, self.key, self.transpose = meter, key, transpose
        self.start = self.end = 0  # in the source
        self.length = 0
        self.full = 0  # the length of a whole bar of its meter
        self.phase = 0  # how far into a whole bar it starts: above 0 for a pickup
        self.number = 0
        self.notes: list[TimedNote] = []
        self.chords: list[tuple[int, str, int]] = []  # offset, quoted text, transposition
        self.events: list[tuple[int, Event]] = []
        self.has_ties = False
        self.splits_tuplet: tuple[int, int] | None = None  # the span of that tuplet's sign
        self.in_ending = False
        self.passes = 1  # how often one playing of its part comes here
        self.is_echo = False  # silence, for a learner to play a phrase back
        self.starts_tune = False  # a second one, run together with the first

    def __copy__(self) -> "Measure":
        twin = object.__new__(Measure)
        for name in self.__slots__:
            setattr(twin, name, getattr(self, name))
        return twin

    def silenced(self) -> "Measure":
        rest = copy(self)
        rest.notes, rest.chords, rest.events = [], [], []
        return rest

    def excerpt(self, start: int, end: int | None) -> "Measure":
        """A copy of what lies between two offsets. With no `end`, it takes in the bar line."""
        part, low, high = copy(self), start or -inf, inf if end is None else end
        if start:
            part.opening = part.ending = part.part = None
            part.starts_tune = False
        part.closing = self.closing if end is None else None
        part.written, part.phase = self.written + start, self.phase + start
        part.length = (self.length if end is None else end) - start
        part.notes = [n.at(n.offset - start) for n in self.notes if low <= n.offset < high]
        part.chords = [(at - start, text, by) for at, text, by in self.chords if low <= at < high]
        part.events = [(at - start, event) for at, event in self.events if low <= at < high]
        return part

    def cut(self, offsets: list[int]) -> list["Measure"]:
        return [*map(self.excerpt, [0, *offsets], [*offsets, None])]


class Visit(NamedTuple):
    """One playing of a measure. A voice's list of visits is its playing order."""

    measure: Measure
    start: int
    turn: int  # 0 the first time through


def boundary(measures: list[Measure], tick: int) -> int:
    """The index of the measure that starts at a written tick, splitting one if need be."""
    index = bisect_right(measures, tick, key=lambda measure: measure.written) - 1
    measure = measures[index]
    if tick >= measure.written + measure.length and measure.length:
        return index + 1
    if tick > measure.written and measure.length:
        measures[index : index + 1] = measure.cut([tick - measure.written])
        return index + 1
    return index
