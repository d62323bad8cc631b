"""What has been read of a part. Times count from the start of each measure."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from abcplay.notation.ast import BarStyle
from abcplay.notation.fields.meter import Meter
from abcplay.notation.transcribing.model import Mark, Note

_TYPES = "maxima long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th"
# In whole notes.
NOTE_VALUES = {name: Fraction(8, 2**halvings) for halvings, name in enumerate(_TYPES.split())}


class Habits(NamedTuple):
    """What is known of a whole file before it is parsed."""

    quarter: int  # the ticks in which all its times are whole
    has_beams: bool
    is_from_abcplay: bool


class PlacedNote(NamedTuple):
    note: Note
    staff: int
    voice: str


class PlacedMark(NamedTuple):
    mark: Mark
    staff: int  # 0 for all
    voice: str = ""
    is_for_score: bool = False  # as a tempo or a jump is, which one voice carries for all


@dataclass(slots=True)
class Form:
    """What the bar lines on either side of a measure say."""

    opens_repeat: bool = False
    passes: int = 0
    ending: tuple[int, ...] = ()
    closes_ending: bool = False
    style: BarStyle = "regular"


@dataclass(slots=True)
class Measure:
    number: str
    meter: Meter | None = None  # where it changes
    notes: list[PlacedNote] = field(default_factory=list)
    marks: list[PlacedMark] = field(default_factory=list)
    form: Form = field(default_factory=Form)
    length: int = 0  # up to the end of its last note or rest
    padded: int = 0  # with the gap after that, or with a rest that only says the bar is empty


class Instrument(NamedTuple):
    program: int | None = None
    drum: int | None = None
    is_on_drum_channel: bool = False


@dataclass(slots=True)
class Part:
    name: str = ""
    short_name: str = ""
    shows_name: bool = True
    instruments: dict[str, Instrument] = field(default_factory=dict)
    measures: list[Measure] = field(default_factory=list)
    slurs: list[tuple[Note, Note]] = field(default_factory=list)
    tablature: set[int] = field(default_factory=set)  # staves


class Omissions:
    """What ABC cannot hold, each kind with its help, and with the part and bar of the first."""

    def __init__(self) -> None:
        self.part: Part | None = None
        self.bar = 0
        self.found: dict[str, tuple[str, Part | None, int]] = {}

    def add(self, kind: str, help: str = "the notes are played without it") -> None:
        if len(self.found) < 100:
            self.found.setdefault(kind, (help, self.part, self.bar))

    def add_sign(self, tag: str) -> None:
        self.add(f"the sign `{tag[:40].replace('-', ' ')}`")
