"""The music to be written. Every time is in ticks from its start, in written order."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from abcplay.notation.ast import BarStyle
from abcplay.notation.fields.meter import Meter
from abcplay.notation.notes import Semitones


class Head(NamedTuple):
    """A pitch as the player reads it, but in its true octave under a clef such as `treble-8`."""

    step: int  # 0 is middle C, 1 the D above it
    alter: Semitones = 0  # from the natural, whatever the key
    tied: bool = False  # to the same pitch, which starts where this ends
    shows_accidental: bool = False  # even if it is not needed
    drum: int | None = None  # its General MIDI number
    shape: str = ""  # of a drum's head, such as "x"


class Syllable(NamedTuple):
    text: str
    hyphenated: bool = False  # its word goes on
    held: bool = False  # over the notes up to the next syllable or rest


class Grace(NamedTuple):
    heads: tuple[Head, ...]
    value: Fraction  # as drawn: 1/8 has one flag
    slashed: bool = False


class Tuplet(NamedTuple):
    notes: int
    time: int  # so many notes in the time of so many


@dataclass(slots=True)
class Note:
    """A note or a chord, or a rest if it has no heads.

    Any length will do: it is tied over bar lines and split into values that can be drawn.
    Rests, tuplets and beams are worked out where they are not given.
    """

    start: int
    length: int
    heads: tuple[Head, ...] = ()
    syllables: dict[int, Syllable] | None = None  # by verse, from 0
    decorations: tuple[str, ...] = ()  # ABC's names, such as "staccato"
    graces: tuple[Grace, ...] = ()
    graces_after: tuple[Grace, ...] = ()
    slurs_opened: int = 0
    slurs_closed: int = 0
    tuplet: Tuplet | None = None
    starts_tuplet: bool = False
    beamed: bool | None = None  # to the note before
    hidden: bool = False

    @property
    def end(self) -> int:
        return self.start + self.length


class KeySignature(NamedTuple):
    fifths: int = 0  # sharps above zero, flats below
    mode: str = "major"  # or "minor", "dorian" and so on
    explicit: tuple[tuple[int, Semitones], ...] = ()  # steps and their signs, in place of fifths


class Staff(NamedTuple):
    clef: str = "treble"  # ABC's name, such as "bass", "alto1", "treble-8" or "perc"
    transpose: int = 0  # semitones from what is read to what sounds


class Metronome(NamedTuple):
    rate: float | None  # beats a minute
    beat: Fraction = Fraction(1, 4)
    words: str = ""


class Program(NamedTuple):
    number: int  # General MIDI, from 0


class Text(NamedTuple):
    kind: Literal["chord", "above", "below", "decoration", "section"]
    text: str


class Mark(NamedTuple):
    """One that falls inside a note waits for the next, except that a chord symbol keeps its time.

    Those at time 0 that a header can hold go there. Each voice needs its own key.
    """

    start: int
    value: KeySignature | Staff | Metronome | Program | Text


Layer: TypeAlias = list[Note]  # in order, and none overlaps the next


@dataclass(slots=True)
class Voice:
    name: str = ""
    layers: list[Layer] = field(default_factory=list)  # those after the first are `&` overlays
    marks: list[Mark] = field(default_factory=list)
    short_name: str = ""
    label: str = ""  # what a message calls it, where that is not its name
    shares_staff: bool = False  # with the voice before
    hides_gaps: bool = False  # with `x` in place of `z`
    volume: int | None = None  # MIDI's controller 7
    pan: int | None = None  # and 10


class Group(NamedTuple):
    first: int  # indices of voices
    last: int
    symbol: Literal["brace", "bracket"]


@dataclass(slots=True)
class Bar:
    """For all voices. Each starts where the one before it ends."""

    length: int
    meter: Meter
    label: str = ""  # its number in messages, if that is not its place counted from 1
    section: str = ""  # the name of one that starts here, as a rehearsal letter
    opens_repeat: bool = False
    passes: int = 0  # through the repeat that it closes
    ending: tuple[int, ...] = ()  # the passes of one that starts here
    style: BarStyle = "regular"  # of its closing line


class Remark(NamedTuple):
    """What a reader left out or had to guess. `name` is a diagnostic's."""

    name: str
    message: str
    help: str
    voice: int | None = None  # indices; `None` where it is about the whole file
    bar: int = 0


@dataclass(slots=True)
class Music:
    quarter: int  # ticks
    bars: list[Bar] = field(default_factory=list)
    voices: list[Voice] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    composers: list[str] = field(default_factory=list)
    rights: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)  # lines to print below the music
    order: str = ""  # in which the sections are played, such as "AAB"
    remarks: list[Remark] = field(default_factory=list)
