"""Problems found in a tune. docs/diagnostics.md describes each name."""

from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import Protocol

from abcplay.notation.limits import LimitError
from abcplay.notation.source.escapes import printable
from abcplay.notation.source.source_text import Source
from abcplay.records import frozen_dataclass

# The tune cannot be played.
ERRORS = frozenset({"no-music", "limit", "left-out"})
# What is heard may not be what was meant, so these are shown while playing too.
AUDIBLE = frozenset(
    {
        *("missing-key", "unknown-key", "bad-meter", "bad-unit-length", "bad-tempo"),
        *("bad-definition", "missing-include", "bad-midi", "music-after-blank-line"),
        *("unclosed-text", "tunes-run-together", "bad-set"),
        *("stray-character", "malformed-note", "zero-length", "pitch-range", "tempo-range"),
        *("unclosed-chord", "chord-content", "short-tuplet", "bad-tuplet", "broken-rhythm"),
        *("undeclared-voice", "no-voice", "voice-length", "tie-pitch"),
        *("unclosed-repeat", "bad-ending", "missing-part", "missing-target"),
    }
)
# Slips that leave the sound as it is written.
QUIET = frozenset(
    {
        *("missing-x", "x-not-first", "title-not-second", "key-not-last", "stray-text"),
        *("unclosed-quote", "long-bar", "short-bar", "dangling-tie", "extra-syllables"),
        "short-overlay",
    }
)
# Advice, which fails nothing.
NOTES = frozenset(
    {
        *("bare-tempo", "old-chord", "undeclared-encoding", "silent-drum"),
        *("octave-accidental", "unclosed-slur", "lone-h"),
        *("unplayed-midi", "unplayed-part", "unplayed-directive", "unplayed-field"),
        *("unplayed-decoration", "unplayed-chord", "unplayed-text"),
        *("not-imported", "guessed", "advice"),
    }
)

_MOST_OF_ONE_NAME = 200
_LONGEST_MESSAGE = 200
_compared = attrgetter("name", "message", "help", "_start", "_end")


class Span(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


@frozen_dataclass
class Diagnostic:
    """A problem at a place in a file. `help` says what was done about it, or what to do."""

    name: str
    message: str
    help: str
    _start: int
    _end: int
    _source: Source

    @property
    def severity(self) -> str:
        return "error" if self.name in ERRORS else "note" if self.name in NOTES else "warning"

    @property
    def file(self) -> str:
        return self._source.name_at(self._start)

    @property
    def line(self) -> int:
        return self._source.locate(self._start)[0]

    @property
    def column(self) -> int:
        return self._source.locate(self._start)[1]

    @property
    def bar(self) -> str | None:
        """The part and bar, such as "Alto, bar 12", where the file is not ABC. Else `None`."""
        return self._source.bar_at(self._start)

    def __str__(self) -> str:
        place = printable(self._source.place_of(self._start))
        return f"{place}: {self.severity}[{self.name}]: {self.message}"

    def __repr__(self) -> str:
        return f"Diagnostic(name={self.name!r}, message={self.message!r}, help={self.help!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Diagnostic) and _compared(self) == _compared(other)

    def __hash__(self) -> int:
        return hash(_compared(self))


def excerpt(diagnostic: Diagnostic) -> tuple[str, str, str]:
    """The diagnostic's source line, split into what is before, in and after its span."""
    line = printable(diagnostic._source.line_at(diagnostic._start))
    start = diagnostic.column - 1
    end = start + diagnostic._end - diagnostic._start
    return line[:start], line[start:end], line[end:]


def offset_of(diagnostic: Diagnostic) -> int:
    return diagnostic._start


class Mistake(Exception):
    """Raised by a reader of text, for the caller that knows the place to log it."""

    def __init__(self, name: str, message: str, help: str) -> None:
        super().__init__(message)
        self.name, self.message, self.help = name, message, help


class Log:
    """Collects a tune's diagnostics, each place once however often it is played."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._found: dict[str, dict[int, Diagnostic]] = {}

    def add(self, name: str, where: Span, message: str, help: str) -> None:
        self.add_at(name, where.start, where.end, message, help)

    def add_once(self, name: str, where: Span, message: str, help: str) -> None:
        """For a habit, of which one word a tune is enough."""
        if all(found.help != help for found in self._found.get(name, {}).values()):
            self.add(name, where, message, help)

    def add_at(self, name: str, start: int, end: int, message: str, help: str) -> None:
        places = self._found.setdefault(name, {})
        if start not in places and len(places) < _MOST_OF_ONE_NAME:
            if name.endswith("-bar") and self._source.bar_at(start):  # it has the score's number
                message = "this bar " + message.split(" ", 2)[2].split(" up to ")[0]
            message, help = (printable(_clip(text)) for text in (message, help))
            places[start] = Diagnostic(name, message, help, start, end, self._source)

    def mistake(self, mistake: Mistake, where: Span) -> None:
        self.add(mistake.name, where, mistake.message, mistake.help)

    def add_remarks(self) -> None:
        """What was left out or guessed when the text was made from another program's file."""
        for start, name, message, help in self._source.remarks():
            while start in self._found.get(name, ()):  # several may be about one bar
                start += 1
            self.add_at(name, start, start, message, help)

    def limit(self, error: LimitError, tune_start: int) -> Diagnostic:
        """Log a refusal in place of all else, which may be a flood with the same cause."""
        start = tune_start if error.offset is None else error.offset
        self._found.clear()
        self.add_at("limit", start, start, f"past a limit: {error}", "the tune is not played")
        return self._found["limit"][start]

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(in_order(d for places in self._found.values() for d in places.values()))


def in_order(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(sorted(diagnostics, key=lambda diagnostic: diagnostic._start))


def _clip(text: str) -> str:
    return text if len(text) <= _LONGEST_MESSAGE else text[:_LONGEST_MESSAGE] + "..."
