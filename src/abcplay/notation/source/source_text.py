"""The text of an ABC file, and places in it."""

import os
import re
from functools import cached_property
from itertools import accumulate

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.source.decoding import decode, tidy

_BLOCK = 4096  # characters


class Source:
    """Decoded text with `\\n` line ends. Every offset in a tree or diagnostic points into it."""

    def __init__(self, text: str, name: str = "<string>", folder: str | None = None) -> None:
        limits.check(len(text), limits.FILE_BYTES, f"characters in {name}")
        limits.check(max(map(text.count, "\n\r")), limits.LINES, f"lines in {name}")
        self.text = tidy(text)
        self.name = name
        self._folder = folder

    @classmethod
    def from_bytes(cls, data: bytes, name: str, folder: str | None = None) -> "Source":
        if not data.strip():
            raise AbcplayError(f"{name}: the file is empty")
        if len(data) > limits.FILE_BYTES:
            raise AbcplayError(f"{name}: larger than the limit of {limits.FILE_BYTES // 10**6} MB")
        return cls(decode(data, name), name, folder)

    @classmethod
    def from_path(cls, path: str) -> "Source":
        try:
            with open(path, "rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
        except OSError as error:
            raise AbcplayError(f"{path}: {error.strerror}") from error
        return cls.from_bytes(data, path, os.path.dirname(path))

    def included(self, name: str) -> str | None:
        """The text of a header file. A tune may name only an `.abh` file in its own folder."""
        if self._folder is None or not re.fullmatch(r"[\w .-]+\.abh", name):
            return None
        path = os.path.join(self._folder, name)
        try:
            return Source.from_path(path).text if os.path.isfile(path) else None
        except AbcplayError:
            return None

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from 1."""
        block = offset // _BLOCK
        line = self._first_lines[block] + self.text.count("\n", block * _BLOCK, offset)
        return line, offset - self.text.rfind("\n", 0, offset)

    def line_at(self, offset: int) -> str:
        end = self.text.find("\n", offset)
        return self.text[self.text.rfind("\n", 0, offset) + 1 : end if end >= 0 else None]

    @cached_property
    def _first_lines(self) -> list[int]:
        """The line on which each block of the text starts."""
        starts = range(0, len(self.text), _BLOCK)
        return [*accumulate((self.text.count("\n", at, at + _BLOCK) for at in starts), initial=1)]
