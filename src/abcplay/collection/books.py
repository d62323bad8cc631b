"""The files of a collection: read at once, and decoded only where their tunes are needed."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Book, Tune
from abcplay.notation.lines.kinds import classify
from abcplay.notation.source.source_text import Source, read_bytes


class BookFile:
    def __init__(self, name: str, data: bytes, folder: str | None, is_named: bool = True) -> None:
        self.name, self.data = name, data
        self.folder = folder  # `None` where it is no file on disk
        self.is_named = is_named  # by the user, and not found in a folder

    @cached_property
    def tunes(self) -> list[Tune]:
        source = Source.from_bytes(self.data, self.name, self.folder)
        return [] if not self.is_named and _is_only_layout(source.text) else Book(source).tunes


def read_books(
    paths: Sequence[str], read_input: Callable[[], BookFile], complain: Callable[[str], None]
) -> Iterator[BookFile]:
    """A file in a folder is left out where it is named as well, or lies in an earlier folder."""
    seen = {os.path.abspath(path) for path in paths} if len(paths) > 1 else None
    for path in paths:
        files = files_below(path, complain)
        if not files:
            complain(f"{path}: there is no .abc file in this folder")
        for file in files:
            if seen and file != path:
                if os.path.abspath(file) in seen:
                    continue
                seen.add(os.path.abspath(file))
            try:
                if file == "-":
                    yield read_input()
                else:
                    yield BookFile(file, read_bytes(file), os.path.dirname(file), file == path)
            except AbcplayError as error:
                complain(str(error))


def tunes_of(book: BookFile, complain: Callable[[str], None]) -> list[Tune]:
    try:
        return book.tunes
    except AbcplayError as error:
        complain(str(error))
        return []


def _is_only_layout(text: str) -> bool:
    """Whether it holds just directives and comments, as a typesetter's format file does."""
    try:
        lines = classify(text, 0, len(text))
        return text.lstrip().startswith(("%", "I:")) and all(line.kind == "I" for line in lines)
    except limits.LimitError:
        return False
