"""Changes to a file that leave every other byte of it as it was saved."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple, TypeVar, cast

from abcplay.notation.source.source_text import Source

_T = TypeVar("_T")
_LINE_END = "(\r\r\n|\r\n|[\r\n\x85\u2028\u2029])"
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_LONGEST_COMPARED = 2000  # characters in a line, as comparing takes their square


class Edit(NamedTuple):
    """New text for a span of one line."""

    start: int
    end: int
    text: str


class Move(NamedTuple):
    """The lines that a span touches, put above the line at `to`, or taken out."""

    start: int
    end: int
    to: int | None


class _ChangedSource(Source):
    """Its places have the line numbers of the file that the user wrote."""

    old_lines: Sequence[int] = ()

    def locate(self, offset: int) -> tuple[int, int]:
        line, column = super().locate(offset)
        return self.old_lines[min(line, len(self.old_lines)) - 1], column


def changed(source: Source, changes: Sequence[Edit | Move]) -> Source:
    """Its `data` is the new file. That of a web page or an encoded mail is only the ABC in it."""
    wanted, starts = apply(source.text, changes), _line_starts(source.text)
    rows = [[number] for number in range(1, len(starts))]
    for change in (c for c in changes if isinstance(c, Edit) and "\n" in c.text):
        rows[bisect_right(starts, change.start) - 1] *= 2
    old_lines = _moved(rows, changes, starts)
    for saved, encoding, errors in _readings(source):
        if len(re.findall(_LINE_END, saved)) == source.text.count("\n"):
            new = _read(
                source, old_lines, apply(source.text, changes, saved).encode(encoding, errors)
            )
            if new.text == wanted:
                return new
    return _read(source, old_lines, wanted.encode(errors="replace"))


def _read(old: Source, old_lines: list[int], data: bytes) -> Source:
    new = cast(_ChangedSource, _ChangedSource.from_bytes(data, old.name, old._folder))
    new.old_lines = old_lines
    return new


def _readings(source: Source) -> Iterator[tuple[str, str, str]]:
    """Texts that give the same bytes back. Changes are in ASCII, so any code page will do."""
    data = source.data or source.saved.encode(errors="replace")
    for encoding in _WIDE_ENCODINGS if b"\0" in data[:400] else ():
        try:
            yield data.decode(encoding, "surrogatepass"), encoding, "surrogatepass"
        except UnicodeDecodeError:
            continue
    yield data.decode("utf-8", "surrogateescape"), "utf-8", "surrogateescape"
    yield source.saved, "utf-8", "replace"


def apply(text: str, changes: Sequence[Edit | Move], saved: str | None = None) -> str:
    """The changes have the offsets of `text`, and are made in the same lines as they were saved."""
    if saved and saved[0] == "\ufeff":  # which stays first, wherever the first line goes
        return saved[0] + apply(text, changes, saved[1:])
    typed, parts = text.split("\n"), re.split(_LINE_END, saved or text)
    starts = _line_starts(text)
    usual_end = parts[1] if len(parts) > 1 else "\n"
    lines, ends = parts[::2], [*parts[1::2], usual_end]
    for start, end, new in sorted((c for c in changes if isinstance(c, Edit)), reverse=True):
        number = bisect_right(starts, start) - 1
        columns = (at - starts[number] for at in (start, end))
        first, last = (_column(typed[number], parts[2 * number], at) for at in columns)
        line = lines[number]
        lines[number] = line[:first] + new.replace("\n", ends[number]) + line[last:]
    rows = [[line + end] for line, end in zip(lines, ends, strict=True)]
    return "".join(_moved(rows, changes, starts)).removesuffix(usual_end)


def _line_starts(text: str) -> list[int]:
    return [*accumulate((len(line) + 1 for line in text.split("\n")), initial=0)]


def _moved(rows: list[list[_T]], changes: Sequence[Edit | Move], starts: list[int]) -> list[_T]:
    """Each row ends in what stands for one line."""
    for start, end, to in (change for change in changes if isinstance(change, Move)):
        own = rows[bisect_right(starts, start) - 1 : bisect_right(starts, end)]
        moved = [row.pop() for row in own if row]
        if to is not None:
            rows[bisect_right(starts, to) - 1][-1:-1] = moved
    return [line for row in rows for line in row]


def _column(typed: str, saved: str, column: int) -> int:
    """Where a place in a line is among the bytes, entities and marks that it was saved with."""
    if len(typed) == len(saved) or len(saved) > _LONGEST_COMPARED:
        return column
    for _, first, last, start, end in SequenceMatcher(None, typed, saved, False).get_opcodes():
        if first <= column < last:
            return min(start + column - first, end)
    return len(saved)
