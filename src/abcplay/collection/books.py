"""The files of a collection: read at once, and decoded only where their tunes are needed."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Book, Tune
from abcplay.notation.lines.kinds import classify
from abcplay.notation.source.other_formats import NotAbcError
from abcplay.notation.source.source_text import Source, read_bytes
from abcplay.records import NamedTuple

STANDARD_INPUT = "<stdin>"
COPY = "<repertoire>"  # the name of a tune's copy there, which stands in for a file that has gone


class Name(NamedTuple):
    """A file or folder that the user has named, or some tunes of a file, as in `jigs.abc:31`."""

    path: str
    selector: str = ""  # as of `--tune`


def split_name(word: str) -> Name:
    """A path and a title may both hold colons, so the files that exist decide."""
    if ":" not in word or os.path.lexists(word):
        return Name(word)
    splits = [Name(word[:at], word[at + 1 :].strip()) for at, c in enumerate(word) if c == ":"]
    splits = [name for name in splits if name.selector]
    files = [name for name in splits if os.path.exists(name.path) and not os.path.isdir(name.path)]
    missing = [name for name in splits if name.path.lower().endswith(".abc")]
    return [*reversed(files), *missing, Name(word)][0]


class BookFile:
    def __init__(self, name: str, data: bytes, folder: str | None, is_named: bool = True) -> None:
        self.name, self.data = name, data
        self.folder = folder  # `None` where it is no file on disk
        self.is_named = is_named  # by the user, and not found in a folder

    @cached_property
    def tunes(self) -> list[Tune]:
        try:
            source = Source.from_bytes(self.data, self.name, self.folder)
        except NotAbcError as refusal:
            from abcplay.importing.formats import imported

            source = imported(self.data, self.name, refusal)
        return [] if not self.is_named and _is_only_layout(source.text) else Book(source).tunes


def read_books(
    names: Sequence[Name], read_input: Callable[[], BookFile], complain: Callable[[str], None]
) -> Iterator[tuple[BookFile, str]]:
    """Each file, with its name's selector.

    A file in a folder is left out where it is named whole as well, or lies in an earlier folder.
    """
    seen = {os.path.abspath(path) for path, selector in names if not selector}
    picked_from = cache(read_file)  # a set may take many tunes from one large book
    for path, selector in names:
        files = files_below(path, complain)
        if not files:
            complain(f"{path}: there is no .abc file in this folder, and no MusicXML")
        for file in files:
            if len(names) > 1 and file != path:
                if os.path.abspath(file) in seen:
                    continue
                seen.add(os.path.abspath(file))
            try:
                if file == "-":
                    yield read_input(), ""
                else:
                    yield picked_from(file) if selector else read_file(file, file == path), selector
            except AbcplayError as error:
                complain(str(error))


def read_file(file: str, is_named: bool = True) -> BookFile:
    return BookFile(file, read_bytes(file), os.path.dirname(file), is_named)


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
