"""The things on a staff. Times and lengths are ticks of the score, in written order."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

from abcplay.notation.ast import Note
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.notes import Semitones, natural_pitch
from abcplay.score.words.signs import SignKind

Side: TypeAlias = Literal["above", "below"]
Stem: TypeAlias = Literal["up", "down"]
Edge: TypeAlias = Literal["start", "stop"]
Beam: TypeAlias = Literal["begin", "continue", "end", "forward hook", "backward hook"]

_AT_THE_END = ("fermata", "invertedfermata", "breath")  # of notes that are tied together


class Pitch(NamedTuple):
    step: int  # middle C is 0
    alter: Semitones

    @property
    def midi(self) -> Semitones:
        return natural_pitch(self.step) + self.alter


@dataclass(slots=True, eq=False)
class Head:
    """A note head."""

    written: Note
    pitch: Pitch
    drum: int | None = None
    has_accidental: bool = False
    # "open" is half a tie, whose other note is not next to it on the page.
    tie_in: Literal["joined", "open"] | None = None
    tie_out: Literal["joined", "open"] | None = None
    has_dotted_tie: bool = False  # out of it


class Tuplet(NamedTuple):
    actual: int  # notes in the time of
    normal: int
    place: int | None = None  # of its sign in the source


NO_TUPLET = Tuplet(1, 1)


class NoteValue(NamedTuple):
    halvings: int  # of a whole note: 2 for a quarter note, -1 for a breve
    dots: int = 0


class Line(NamedTuple):
    """One end of a line from note to note."""

    kind: Literal["slur", "trill", "glissando", "tremolo"]
    edge: Edge
    number: int  # the same at both ends, and on no other line; for a tremolo, its strokes
    dotted: bool = False
    side: Side | None = None


class Lyric(NamedTuple):
    verse: int
    text: str  # none on the last note that a syllable is held for
    syllabic: Literal["single", "begin", "middle", "end"] = "single"
    held: bool = False


@dataclass(slots=True, eq=False)
class Entry:
    """A note, a chord or a rest. A grace note has no length."""

    start: int
    length: int
    heads: list[Head] = field(default_factory=list)
    place: int | None = None  # in the source
    visible: bool = True
    trailing: bool = False  # of a grace note: it stands before the bar line at its time
    slashed: bool = False
    joined: bool = False  # no space parts it from the entry before
    starts_line: bool = False
    tuplet: Tuplet = NO_TUPLET
    decorations: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    lyrics: list[Lyric] = field(default_factory=list)
    stem: Stem | None = None
    # Known once it is in a bar:
    value: NoteValue | None = None  # none for a rest that fills its bar
    beams: list[Beam] = field(default_factory=list)
    bracket: list[Edge] = field(default_factory=list)  # of its tuplet
    unit: NoteValue | None = None  # that its tuplet counts in, where the notes differ

    @property
    def end(self) -> int:
        return self.start + self.length

    def split(self, length: int) -> "Entry":
        """Cut this entry short, and return the rest, tied to it."""
        tail = Entry(self.start + length, self.length - length, [], self.place, self.visible)
        tail.joined, tail.tuplet, tail.stem = True, self.tuplet, self.stem
        self.length = length
        for head in self.heads:
            tail.heads.append(replace(head, has_accidental=False, tie_in="joined"))
            head.tie_out, head.has_dotted_tie = "joined", False
        tail.lines = [line for line in self.lines if line.edge == "stop"]
        self.lines = [line for line in self.lines if line.edge == "start"]
        tail.decorations = [name for name in self.decorations if name in _AT_THE_END]
        self.decorations = [name for name in self.decorations if name not in _AT_THE_END]
        return tail


class Words(NamedTuple):
    text: str
    style: Literal["plain", "italic", "bold", "chord"] = "plain"  # the last for one not played


class Heading(NamedTuple):
    """A title or a text between two staves."""

    text: str
    style: Literal["title", "center", "text"]


class Dynamic(NamedTuple):
    name: str


class Hairpin(NamedTuple):
    kind: Literal["crescendo", "diminuendo", "stop"]


class Ottava(NamedTuple):
    octaves: int  # by which the notes sound higher than they are drawn
    edge: Edge


class Pedal(NamedTuple):
    edge: Edge


class Jump(NamedTuple):
    kind: SignKind
    words: str  # none for the segno and coda signs


class ChordNote(NamedTuple):
    pitch: Pitch
    name: str | None  # where it is not the letter with its sign, such as `Sol` or `H`


class ChordSymbol(NamedTuple):
    root: ChordNote | None  # none for "no chord"
    suffix: str
    bass: ChordNote | None
    intervals: tuple[int, ...]
    is_suggested: bool = False


Marking: TypeAlias = Words | Dynamic | Hairpin | Ottava | Pedal | Jump | Tempo | ChordSymbol


@dataclass(slots=True, eq=False)
class Direction:
    """What stands over or under the staff at some moment."""

    start: int
    marking: Marking
    side: Side | None = "above"  # with none, it keeps clear of the words
    trailing: bool = False  # it stands before the bar line at its time, and not after


Item: TypeAlias = Entry | Direction


def entries_in(items: list[Item]) -> list[Entry]:
    return [item for item in items if type(item) is Entry]
