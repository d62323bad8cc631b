"""From paths, `--tune`, the filters and `--find` to the tunes that are meant."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from abcplay.cli.reports import complain
from abcplay.collection.books import BookFile, read_books, tunes_of
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Tune

if TYPE_CHECKING:
    from abcplay.collection.filters import Filter

STANDARD_INPUT = "<stdin>"


class Selection(NamedTuple):
    """Which tunes the user has asked for."""

    files: tuple[str, ...]  # and folders
    selectors: tuple[str, ...] = ()  # of `--tune`
    filters: tuple["Filter", ...] = ()
    phrase: bytes = b""  # of `--find`
    most_found: int = 1
    shuffle: bool = False
    quiet: bool = False


class FoundTune(Tune):
    """A tune that `--find` has chosen."""

    score: float


def gather(selection: Selection) -> tuple[list[Tune], bool]:
    """The tunes in the order asked for, and whether all were found. Failures are reported."""
    problems = []

    def report(problem: str) -> None:
        complain(problem)
        problems.append(problem)

    tunes = _choose(list(read_books(selection.files, _read_input, report)), selection, report)
    if not tunes and not problems:
        report(f"there is no tune in {', '.join(selection.files)}")
    if selection.shuffle:
        import random

        random.shuffle(tunes)
    return tunes, not problems


def _choose(
    books: list[BookFile], selection: Selection, report: Callable[[str], None]
) -> list[Tune]:
    _, selectors, filters, phrase, most_found, _, quiet = selection
    if not (filters or phrase or (selectors and len(books) > 1)):  # the index would save nothing
        tunes = [tune for book in books for tune in tunes_of(book, report)]
        if not selectors:
            return tunes
        from abcplay.collection.titles import choose_by_titles

        return choose_by_titles(tunes, selectors, report)

    from abcplay.cli.indexing import open_index
    from abcplay.collection.filters import choose_by_filters
    from abcplay.collection.titles import choose_by_titles

    index = open_index(report, quiet)
    if selectors:
        titled = choose_by_titles(index.titles(books), selectors, report)
        if not filters and not phrase:
            return [row.book.tunes[row.place] for row in titled]
        rows = index.music_of(titled)
    else:
        rows = index.music(books)
    rows = choose_by_filters(rows, filters, report)
    if not phrase or not rows:
        return [row.book.tunes[row.place] for row in rows]

    from abcplay.collection.search import best_matches

    found: list[Tune] = []
    for number, score in best_matches(phrase, [row.melody for row in rows], most_found):
        tune = FoundTune(*rows[number].book.tunes[rows[number].place])
        tune.score = score
        found.append(tune)
    if not found:
        report("no tune has a melody like that")
    return found


def _read_input() -> BookFile:
    try:
        return BookFile(STANDARD_INPUT, sys.stdin.buffer.read(limits.FILE_BYTES + 1), None)
    except (AttributeError, OSError) as error:
        raise AbcplayError("standard input cannot be read") from error
