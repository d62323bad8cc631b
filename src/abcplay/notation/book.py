"""Finding the tunes of a file without parsing them."""

import re
from bisect import bisect_left
from functools import cached_property
from itertools import count, repeat

from abcplay.notation import limits
from abcplay.notation.fields.directives import has_no_effect, read_times
from abcplay.notation.lines.field_lines import split_fields, without_comment
from abcplay.notation.lines.kinds import classify, joined
from abcplay.notation.source.escapes import unescape
from abcplay.notation.source.source_text import Source
from abcplay.notation.tokens import Token
from abcplay.records import NamedTuple

_NUMBER_LINE = re.compile(r"\n[ \t]*X:(?!\|)")
_NUMBER = re.compile(r"^[ \t]*X:[ \t]*0*([0-9]{1,15})(?![0-9])", re.M)
_TITLE = re.compile(
    r"\n[ \t]*(?:X:[0-9 ]++)?T:(.*(?:\n\+:.*)*)"
)  # `^` would search far more slowly
_HEADER_LINE = (
    r"(?m)^[ \t]*(?:(%%begin(?s:.*?)\n[ \t]*%%end)"
    r"|[LMRUm]:|Q: ?[0-9]|K: ?[A-G]|[VP]:\S|(I:|%%))(.*)"
)
_CREDIT = r"^[ \t]*[ABCDFGHNOSZ]:(?![|:\]]).*(?:\n[ \t]*\+:.*)*"
SET_LINE = r"(?m)^[ \t]*(?:%%|I:[ \t]*)abcplay:set(?![^\s%])(.*)"
TIMES_LINE = r"(?m)^[ \t]*(?:%%|I:[ \t]*)abcplay:times(?![^\s%])(.*)"
_FILE_VERSION = r"(?m)^%abc-([0-9]\.[0-9])"
_VERSION = r"(?m)^(?:%%|I:)abc-version ([0-9]\.[0-9])"
_MOST_HEADER_LINES = 500


class Book:
    """A file's tunes. It is cheap to make even for thousands, so that one can be picked fast."""

    def __init__(self, source: Source) -> None:
        self.source = source
        text = source.text
        starts = [match.start() for match in _NUMBER_LINE.finditer("\n" + text)]
        limits.check(len(starts), limits.TUNES, f"tunes in {source.name}")
        self._header_end = starts[0] if starts else 0
        if starts:
            starts[0] = _start_of_fields(text, starts[0])
        else:
            starts = _fragment_starts(text)
        ends = [*starts[1:], len(text)]
        self.tunes = [*map(Tune, repeat(self), _positions(text, starts), starts, ends)]

    def __reduce__(self) -> tuple[type["Book"], tuple[Source]]:
        """For a worker process. The text is copied in a moment, and a list of tunes is not."""
        return Book, (self.source,)

    @cached_property
    def header_lines(self) -> list[tuple[int, int]]:
        """The spans of the lines before the first tune that set defaults for every tune."""
        header = self.source.text[: self._header_end]
        return [
            line.span()
            for line in (re.finditer(_HEADER_LINE, header) if header else ())
            if not line[1] and not (line[2] and has_no_effect(line[3].strip()))
        ][:_MOST_HEADER_LINES]

    @cached_property
    def credits(self) -> list[Token]:
        """The composer, origin and other words of the file's header, which are each tune's.

        A paragraph with a `K:` line is a tune that lacks its `X:`, and speaks only for itself.
        """
        text, end = self.source.text, self.tunes[0].start
        lines = [
            line
            for paragraph in (re.finditer(r"(?m)(?:^.*\S.*\n)++", text[:end]) if end else ())
            if not re.search(r"(?m)^[ \t]*K:", paragraph[0])
            for field in re.compile(f"(?m)%%begin(?s:.*?)%%end|({_CREDIT})").finditer(
                text, *paragraph.span()
            )
            if field[1]
            for line in joined([*classify(text, *field.span())])[:1]
        ]
        return lines[:_MOST_HEADER_LINES]

    @cached_property
    def has_sets(self) -> bool:
        """Whether it has any `%%abcplay:` line."""
        return "abcplay:" in self.source.text

    @cached_property
    def set_lines(self) -> list["SetLine"]:
        lines = re.finditer(SET_LINE, self.source.text) if self.has_sets else ()
        return [SetLine(line.start(), _read_words(line[1])) for line in lines]

    @cached_property
    def version(self) -> str:
        """Of ABC, where the file declares one."""
        top = self.source.text[: max(self._header_end, 2000)]
        found = "abc-" in top and (
            re.search(_FILE_VERSION, top) or re.search(_VERSION, top[: self._header_end])
        )
        return found[1] if found else ""


class SetLine(NamedTuple):
    """A `%%abcplay:set` line. One with no name only ends the set before it."""

    start: int
    name: str


class Tune(NamedTuple):
    """The text from one `X:` line to the next, any free text after the music included."""

    book: Book
    position: int  # from 1
    start: int
    end: int

    @property
    def number(self) -> int | None:
        match = _NUMBER.search(self.book.source.text, self.start, self.end)
        return int(match[1]) if match else None

    @property
    def title(self) -> str:
        match = _TITLE.search(self._lines())
        return _read_title(match[1]) if match else ""

    @property
    def titles(self) -> list[str]:
        return [*map(_read_title, _TITLE.findall(self._lines()))]

    @property
    def version(self) -> str:
        text = self.book.source.text
        is_declared = text.find("abc-version", self.start, self.end) >= 0
        own = is_declared and re.compile(_VERSION).search(text, self.start, self.end)
        return own[1] if own else self.book.version

    @property
    def set(self) -> SetLine | None:
        """The line that starts its set. Two sets may have one name."""
        lines = self.book.set_lines
        index = bisect_left(lines, (self.start + 1,))
        return lines[index - 1] if index and lines[index - 1].name else None

    @property
    def times(self) -> int | None:
        """How often it goes in its set, where it says so."""
        if not self.book.has_sets:
            return None
        lines = re.compile(TIMES_LINE).findall(self.book.source.text, self.start, self.end)
        return next(filter(None, (read_times(without_comment(line)) for line in lines[::-1])), None)

    @property
    def is_strict(self) -> bool:
        """Whether it declares ABC 2.1 or later, which rules the older readings out."""
        return self.version >= "2.1"

    def could_have_in_title(self, word: str) -> bool:
        """A quick test that spares reading most titles. The word is in lower case."""
        raw = "".join(_TITLE.findall(self._lines()))
        return word in raw.lower() or not raw.isascii() or "\\" in raw or "&" in raw or "$" in raw

    def _lines(self) -> str:
        return "\n" + self.book.source.text[self.start : self.end]


def _read_title(text: str) -> str:
    if ":" in text and "\n" not in text:
        text = split_fields("T:" + text, 0)[0].text
    return _read_words(text)


def _read_words(text: str) -> str:
    return unescape(" ".join(without_comment(text).replace("\n+:", " ").split()))


def _positions(text: str, starts: list[int]) -> list[int]:
    """Count the tunes from 1.

    Other programs miss an `X:` that is indented above a line that is not. Such tunes are counted
    after the rest, so that the rest have the same positions everywhere.
    """
    strays = {at for at in starts[1:] if text[at] == " " and re.compile(r".*\n\S").match(text, at)}
    usual, late = count(1), count(len(starts) - len(strays) + 1)
    return [next(late if start in strays else usual) for start in starts]


def _start_of_fields(text: str, start: int) -> int:
    """Take in the fields that stand, by mistake, directly above the first `X:`."""
    while start:
        above = text.rfind("\n", 0, start - 1) + 1
        if not re.match(r"[ \t]*[A-HJ-Z]:", text[above:start]):
            break
        start = above
    return start


def _fragment_starts(text: str) -> list[int]:
    """With no `X:` lines, a title after a blank line starts a new tune once a key has passed."""
    starts = [0]
    has_key = False
    for match in re.finditer(r"(?m)^[ \t]*K:|\n[ \t]*\n(?=[ \t]*T:)", text):
        if match[0].endswith(":"):
            has_key = True
        elif has_key:
            starts.append(match.end())
            has_key = False
    return starts
