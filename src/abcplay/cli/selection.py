"""From paths, `--tune`, the filters and `--find` to the tunes that are meant."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from abcplay.cli.arguments import Selection
from abcplay.cli.reports import complain
from abcplay.collection.books import STANDARD_INPUT, BookFile, Name, read_books, tunes_of
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Book, Tune

if TYPE_CHECKING:
    from abcplay.collection.index import Music, Titles
    from abcplay.collection.titles import Titled

_MOST_NAMED = 4

Named: TypeAlias = list[tuple[BookFile, str]]  # each with the selector of its name
Report: TypeAlias = Callable[[str], None]
T = TypeVar("T", bound="Titled")


class FoundTune(Tune):
    """A tune that `--find` or `--identify` has chosen."""

    score: float


def gather(selection: Selection) -> tuple[list[Tune], bool]:
    """The tunes in the order asked for, and whether all were found. Failures are reported."""
    problems = []

    def report(problem: str) -> None:
        complain(problem)
        problems.append(problem)

    tunes = _choose(list(read_books(selection.names, _read_input, report)), selection, report)
    if not tunes and not problems:
        report(f"there is no tune in {', '.join(selection.files)}")
    if selection.is_set and not selection.quiet:
        _mention_shared_titles(tunes, selection)
    if selection.shuffle:
        import random

        random.shuffle(tunes)
    return tunes, not problems


def names_to_type(tunes: list[Tune]) -> list[str]:
    """What takes each tune alone, quoted for a shell."""
    from shlex import quote

    from abcplay.collection.titles import selectors_of

    @cache
    def names(book: Book) -> dict[int, str]:
        path, selectors = book.source.name, selectors_of(book.tunes)
        words = [f"{path}:{selector}" for selector in selectors] if selectors[1:] else [path]
        if path == STANDARD_INPUT:  # they are then for `--tune`
            words = selectors
        return dict(zip([tune.start for tune in book.tunes], words, strict=True))

    words = [names(tune.book)[tune.start] for tune in tunes]
    if sys.platform == "win32":
        return [word if re.fullmatch(r"[\w.:@/\\-]+", word) else f'"{word}"' for word in words]
    return [*map(quote, words)]


def _choose(named: Named, selection: Selection, report: Report) -> list[Tune]:
    is_by_music = selection.filters or selection.phrase or selection.identify
    if not (is_by_music or (selection.selectors and len(named) > 1)):  # no index would save time
        return _by_name(named, partial(tunes_of, complain=report), selection, report)

    from abcplay.cli.indexing import open_index

    index = open_index(report, selection.quiet)
    books = list(dict.fromkeys(book for book, _ in named))
    if not selection.selectors and not any(selector for _, selector in named):
        return _by_music(index.music(books), selection, report)
    titles: dict[BookFile, list[Titles]] = {book: [] for book in books}
    for row in index.titles(books):
        titles[row.book].append(row)
    rows = _by_name(named, titles.__getitem__, selection, report)
    if is_by_music:
        return _by_music(index.music_of(rows), selection, report)
    return [row.book.tunes[row.place] for row in rows]


def _by_name(
    named: Named, tunes_in: Callable[[BookFile], list[T]], selection: Selection, report: Report
) -> list[T]:
    tunes: list[T] = []
    for book, selector in named:
        complain_of_book = partial(_report_of, book.name, report)
        tunes += _by_titles(tunes_in(book), [selector] if selector else [], complain_of_book)
    return _by_titles(tunes, selection.selectors, report)


def _report_of(file: str, report: Report, problem: str) -> None:
    report(f"{file}: {problem}")


def _by_titles(tunes: list[T], selectors: Sequence[str], report: Report) -> list[T]:
    if not selectors:
        return tunes
    from abcplay.collection.titles import choose_by_titles

    return choose_by_titles(tunes, selectors, report)


def _by_music(rows: list["Music"], selection: Selection, report: Report) -> list[Tune]:
    from abcplay.collection.filters import choose_by_filters, hint_for_rhythms

    hint = "" if selection.quiet else hint_for_rhythms(rows, selection.filters)
    rows = choose_by_filters(rows, selection.filters, report)
    if hint:
        complain(hint)
    if not rows or not (selection.phrase or selection.identify):
        return [row.book.tunes[row.place] for row in rows]
    found: list[Tune] = []
    for number, score in _best_matches(rows, selection, report):
        tune = FoundTune(*rows[number].book.tunes[rows[number].place])
        tune.score = score
        found.append(tune)
    return found


def _best_matches(
    rows: list["Music"], selection: Selection, report: Report
) -> list[tuple[int, float]]:
    if selection.identify:
        from abcplay.cli.listening.identify import identify_tunes

        return identify_tunes(rows, selection.input, selection.most_found, selection.quiet, report)

    from abcplay.collection.search import best_matches

    matches = best_matches(selection.phrase, [row.melody for row in rows], selection.most_found)
    if not matches:
        report("no tune has a melody like that")
    return matches


def _mention_shared_titles(tunes: list[Tune], selection: Selection) -> None:
    """Whoever makes a set means one setting by a title, and books often have several."""
    from abcplay.collection.titles import matching

    for path, selector in [*selection.names, *(Name("", one) for one in selection.selectors)]:
        if not selector or re.fullmatch(r"(?:X:)?[0-9]+-[0-9]+", selector.strip()):
            continue
        taken = matching([t for t in tunes if path in ("", t.book.source.name)], selector)
        if len(names := list(dict.fromkeys(names_to_type(taken)))) > 1:
            more = " and more, which --list shows" if len(names) > _MOST_NAMED else ""
            complain(
                f"`{selector}` puts {len(names):,} tunes into the set;"
                f" for just one, name it as a file: {', '.join(names[:_MOST_NAMED])}{more}"
            )


def _read_input() -> BookFile:
    try:
        return BookFile(STANDARD_INPUT, sys.stdin.buffer.read(limits.FILE_BYTES + 1), None)
    except (AttributeError, OSError) as error:
        raise AbcplayError("standard input cannot be read") from error
