"""The text of an ABC file, and places in it."""

import os
import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.source.decoding import changed_lines, decode, tidy
from abcplay.records import NamedTuple

_BLOCK = 4096  # characters


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror}") from error


class Origin(NamedTuple):
    """For text that was made from another program's file, which is all that the user has seen."""

    starts: list[int]  # the offset of each bar
    places: list[str]  # what each is called there, such as "Alto, bar 12"
    remarks: list[tuple[int, str, str, str]]  # the offset, name, message and help of each

    def place_of(self, offset: int) -> str:
        """Empty for the header."""
        index = bisect_right(self.starts, offset)
        return self.places[index - 1] if index else ""


class Source:
    """Decoded text with `\\n` line ends. Every offset in a tree or diagnostic points into it."""

    def __init__(self, text: str, name: str = "<string>", folder: str | None = None) -> None:
        limits.check(len(text), limits.FILE_BYTES, f"characters in {name}")
        limits.check(max(map(text.count, "\n\r")), limits.LINES, f"lines in {name}")
        self.text = tidy(text)
        self.saved = text
        self.data: bytes | None = None  # of an ABC file
        self.name = name
        self.likely_encodings: tuple[
            str, ...
        ] = ()  # where the file declares none, and it is unsure
        self.origin: Origin | None = None
        self._folder = folder

    @classmethod
    def from_bytes(cls, data: bytes, name: str, folder: str | None = None) -> "Source":
        if not data.strip():
            raise AbcplayError(f"{name}: the file is empty")
        if len(data) > limits.FILE_BYTES:
            raise AbcplayError(f"{name}: larger than the limit of {limits.FILE_BYTES // 10**6} MB")
        text, likely_encodings = decode(data, name)
        source = cls(text, name, folder)
        source.data, source.likely_encodings = data, likely_encodings
        return source

    @classmethod
    def from_path(cls, path: str) -> "Source":
        return cls.from_bytes(read_bytes(path), path, os.path.dirname(path))

    def as_saved(self, start: int, end: int) -> str:
        """A span with its curly quotes, no-break spaces and the like put back."""
        if not self._changed_lines:
            return self.text[start:end]
        parts, line_start = [], self.text.rfind("\n", 0, start) + 1
        for part in self.text[start:end].split("\n"):
            old, column = self._changed_lines.get(line_start), start - line_start
            start = line_start = start + len(part) + 1
            if old is not None:
                length = len(self.line_at(start - 1))
                if len(part) == length:
                    part = old
                elif len(old) == length:
                    part = old[column : column + len(part)]
            parts.append(part)
        return "\n".join(parts)

    @property
    def has_crlf(self) -> bool:
        return "\r\n" in self.saved[:_BLOCK]

    def included(self, name: str) -> str | None:
        """The text of an `.abh` file beside the tune. Any folders in its name were the author's."""
        name = re.split(r"[\\/]", name)[-1]
        if self._folder is None or not re.fullmatch(r"(?i)[^\0:]+\.abh", name):
            return None
        try:
            if not os.path.isfile(os.path.join(self._folder, name)):  # Windows ignores case
                present = sorted(os.listdir(self._folder or "."))
                name = next((n for n in present if n.casefold() == name.casefold()), name)
            path = os.path.join(self._folder, name)
            return Source.from_path(path).text if os.path.isfile(path) else None
        except (AbcplayError, OSError):
            return None

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from 1."""
        block = offset // _BLOCK
        line = self._first_lines[block] + self.text.count("\n", block * _BLOCK, offset)
        return line, offset - self.text.rfind("\n", 0, offset)

    def place_of(self, offset: int) -> str:
        """For a message: `jigs.abc:12:5`, or `anthem.mxl: Alto, bar 12`."""
        if self.origin:
            return f"{self.name}: {self.origin.place_of(offset)}".removesuffix(": ")
        return "{}:{}:{}".format(self.name_at(offset), *self.locate(offset))

    def bar_at(self, offset: int) -> str | None:
        """The part and bar, where the text was made from another program's file."""
        return self.origin and self.origin.place_of(offset)

    def name_at(self, offset: int) -> str:
        """The file's, which differs along a text that is joined from several."""
        return self.name

    def remarks(self) -> list[tuple[int, str, str, str]]:
        """The offset, name, message and help of what was noticed when the text was made."""
        return self.origin.remarks if self.origin else []

    def line_at(self, offset: int) -> str:
        end = self.text.find("\n", offset)
        return self.text[self.text.rfind("\n", 0, offset) + 1 : end if end >= 0 else None]

    @cached_property
    def _changed_lines(self) -> dict[int, str]:
        return changed_lines(self.saved, self.text)

    @cached_property
    def _first_lines(self) -> list[int]:
        """The line on which each block of the text starts."""
        starts = range(0, len(self.text), _BLOCK)
        return [*accumulate((self.text.count("\n", at, at + _BLOCK) for at in starts), initial=1)]
