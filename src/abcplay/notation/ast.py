"""The immutable tree of a tune as written. Lengths are exact fractions of a whole note."""

from bisect import bisect_left
from fractions import Fraction
from typing import Literal, TypeAlias

from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.fields.clefs import Clef
from abcplay.notation.fields.directives import Directive
from abcplay.notation.fields.keys import Key
from abcplay.notation.fields.meter import Meter
from abcplay.notation.fields.staves import Grouping
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.notes import Semitones
from abcplay.notation.source.source_text import Source
from abcplay.records import NamedTuple, frozen_dataclass

Tie: TypeAlias = bool | Literal["dotted"]


@frozen_dataclass
class Note:
    """A note as it is spelled. Its pitch depends on the key and on the bar so far."""

    start: int
    end: int
    step: int  # on the staff: middle C is 0, the D above it 1, the B below it -1
    accidental: Semitones | None
    length: Fraction
    tied: Tie


@frozen_dataclass
class Rest:
    """A rest, seen or unseen. One of many bars is a node in each; padding has no text."""

    start: int
    end: int
    length: Fraction
    invisible: bool = False


@frozen_dataclass
class Chord:
    """Notes struck together. Each sounds for its own length."""

    start: int
    end: int
    notes: tuple[Note, ...]
    length: Fraction  # to the next element: that of the first member, which may be a rest


@frozen_dataclass
class Tuplet:
    """Elements whose lengths are scaled by `ratio`. One that crosses a bar line is two nodes."""

    start: int
    end: int
    number: int  # as printed: `(6:4` is six notes, and not three in the time of two
    ratio: Fraction
    elements: tuple["Element", ...]
    unfinished: bool


@frozen_dataclass
class Graces:
    """Grace notes. Their lengths are the written multipliers, since they have no time."""

    start: int
    end: int
    notes: tuple[Note, ...]
    slashed: bool
    slurs: tuple["Mark", ...]  # those inside the braces


MarkKind: TypeAlias = Literal[
    "decoration",
    "text",  # in quotes
    "suggested_chord",  # which is not in the text; its place is where it would be typed
    "slur",
    "broken",  # rhythm
    "spacer",
    "line_end",
    "overlay_end",  # the `&)` of an overlay that need not fill its bar
    "another_tune",  # a second header follows with no `X:` line
]


@frozen_dataclass
class Mark:
    """Anything else that takes no time. It belongs to the note, rest or bar line after it."""

    start: int
    end: int
    kind: MarkKind
    text: str


@frozen_dataclass
class PartLabel:
    """A `P:` field. In a header, its text is the order in full, a letter for each part played."""

    start: int
    end: int
    text: str


@frozen_dataclass
class Syllable:
    """A syllable of one verse, sung to the note after it."""

    start: int
    end: int
    text: str
    hyphenated: bool  # the word goes on
    held: int  # over so many more notes
    verse: int  # from 0
    verses: int  # how many are stacked here
    line: int  # where its `w:` line starts

    @property
    def spaced(self) -> str:
        """The text, with a space after it if it ends a word."""
        return self.text if self.hyphenated else self.text + " "


@frozen_dataclass
class Change:
    """A field that holds from here on."""

    start: int
    end: int
    value: Key | Clef | Meter | Tempo | Directive


Element: TypeAlias = Note | Rest | Chord | Tuplet | Graces | Mark | Syllable | Change
BarStyle: TypeAlias = Literal[
    "regular", "dotted", "light-light", "light-heavy", "heavy-light", "none"
]


@frozen_dataclass
class BarLine:
    """A bar line of any spelling, or two that have no music between them."""

    start: int
    end: int
    style: BarStyle
    closes: int  # how many times the section before it is played; 0 with no repeat sign
    opens: int  # likewise for the section after it

    @property
    def double(self) -> bool:
        return "-" in self.style

    @property
    def dotted(self) -> bool:
        return self.style == "dotted"


@frozen_dataclass
class Ending:
    """The number, or numbers, of a variant ending."""

    start: int
    end: int
    passes: frozenset[int]  # empty for "last time", and for words that cannot be read
    words: str | None = None  # where it is written `["1st time"`


@frozen_dataclass
class Bar:
    """A bar, or the piece of one that an ending or a part label cuts off."""

    layers: tuple[tuple[Element, ...], ...]  # the voice itself, then each `&` overlay
    opening: BarLine | None  # a start-repeat sign
    closing: BarLine | None
    ending: Ending | None
    part: PartLabel | None


@frozen_dataclass
class Voice:
    """All the music of one voice, wherever in the tune it is written."""

    id: str
    name: str
    subname: str  # for the staves after the first
    bars: tuple[Bar, ...]


@frozen_dataclass
class Header:
    """What holds at the start, for every voice."""

    key: Key
    meter: Meter
    tempo: Change | None
    rhythm: str
    composer: str
    staves: str  # how `%%score` or `%%staves` groups the voices
    part_order: PartLabel | None
    groupings: tuple[Grouping, ...] = ()  # that directive, and then those in the music
    is_by_maestro: bool = False  # whose bar lines and voices' ends mean nothing


class Paragraph(NamedTuple):
    """A `%%text` or `%%center` line, or a `%%begintext` block."""

    start: int
    lines: tuple[str, ...]
    centered: bool = False


class Headings(NamedTuple):
    """The words that are printed around the music, besides its title."""

    subtitles: tuple[str, ...] = ()
    composers: tuple[str, ...] = ()
    origins: tuple[str, ...] = ()
    part_order: str = ""  # as it is typed
    sections: tuple[tuple[int, str], ...] = ()  # each `T:` in the music, after its offset
    words: tuple[str, ...] = ()  # the lines of `W:`
    paragraphs: tuple[Paragraph, ...] = ()
    earlier_words: tuple[Paragraph, ...] = ()  # those of `W:` that a later `T:` follows


class Spacing(NamedTuple):
    """Where beams and lines break. Ask with the end of one note and the start of the next."""

    blanks: tuple[int, ...] = ()  # the offsets of spaces and line ends
    breaks: tuple[tuple[int, int], ...] = ()  # of each line break, and of its line of text

    def joins(self, end: int, start: int) -> bool:
        return bisect_left(self.blanks, end) >= bisect_left(self.blanks, start)

    def breaks_line(self, end: int, start: int) -> bool:
        """A break on a later line of text may be another voice's."""
        index = bisect_left(self.breaks, (end,))
        return any(line <= end and at < start for at, line in self.breaks[index : index + 1])


@frozen_dataclass
class Piece:
    """One tune. Only `number`, `title`, `diagnostics` and the properties are public."""

    number: int | None
    title: str
    diagnostics: tuple[Diagnostic, ...]
    header: Header
    voices: tuple[Voice, ...]  # none where it has an error
    headings: Headings
    spacing: Spacing
    source: Source
    start: int
    end: int

    def __repr__(self) -> str:
        return f"Piece(number={self.number}, title={self.title!r}, diagnostics={self.diagnostics})"

    @property
    def key(self) -> str:
        return self.header.key.name

    @property
    def meter(self) -> str:
        return self.header.meter.name

    @property
    def rhythm(self) -> str:
        return self.header.rhythm
