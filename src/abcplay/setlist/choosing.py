"""From paths, titles, filters and a melody to the tunes that are meant."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from abcplay.collection.books import BookFile, Name, read_books, tunes_of
from abcplay.notation.book import Tune
from abcplay.records import NamedTuple
from abcplay.setlist.messages import Messages

if TYPE_CHECKING:
    from abcplay.collection.filters import Filter
    from abcplay.collection.index import Music, Row, Titles, Work
    from abcplay.collection.titles import Titled

MOST_FOUND = 10  # tunes in a list of those that are like a melody

Named: TypeAlias = list[tuple[BookFile, str]]  # each with the selector of its name
# The best so many, each by its index and with its score.
Rank: TypeAlias = Callable[[list["Music"], int, Messages], list[tuple[int, float]]]
T = TypeVar("T", bound="Titled")


class Selection(NamedTuple):
    """Which tunes the user has asked for."""

    names: tuple[Name, ...]
    selectors: tuple[str, ...] = ()  # numbers and titles
    filters: tuple["Filter", ...] = ()
    phrase: bytes = b""  # of a melody
    most_found: int = 1

    @property
    def files(self) -> tuple[str, ...]:
        """And folders."""
        return tuple(dict.fromkeys(name.path for name in self.names))


class FoundTune(Tune):
    """A tune that has been chosen by its melody."""

    score: float


def choose(
    selection: Selection,
    messages: Messages,
    read_input: Callable[[], BookFile],
    rank: Rank | None = None,
) -> list[Tune]:
    """In the order asked for. `rank` is another way than the phrase to find a melody."""
    named = list(read_books(selection.names, read_input, messages.refuse))
    rank = partial(_by_phrase, selection.phrase) if selection.phrase else rank
    is_by_music = selection.filters or rank
    if not (is_by_music or (selection.selectors and len(named) > 1)):  # no index would save time
        return _by_name(named, partial(tunes_of, complain=messages.refuse), selection, messages)

    from abcplay.collection.index import Index, open_cache
    from abcplay.user_folders import cache_folder

    cache = open_cache(cache_folder(), messages.advise)
    index = Index(cache, partial(_with_progress, messages), messages.refuse)
    books = list(dict.fromkeys(book for book, _ in named))
    if not selection.selectors and not any(selector for _, selector in named):
        return _by_music(index.music(books), selection, messages, rank)
    titles: dict[BookFile, list[Titles]] = {book: [] for book in books}
    for row in index.titles(books):
        titles[row.book].append(row)
    rows = _by_name(named, titles.__getitem__, selection, messages)
    if is_by_music:
        return _by_music(index.music_of(rows), selection, messages, rank)
    return [row.book.tunes[row.place] for row in rows]


def narrowed(tunes: list[Tune], selection: Selection, messages: Messages) -> list[Tune]:
    """Those of some tunes that pass the titles and the filters, in the order that they have."""
    taken = {*_by_titles(tunes, selection.selectors, messages)}
    tunes = [tune for tune in tunes if tune in taken]
    if not selection.filters:
        return tunes
    from abcplay.collection.filters import choose_by_filters
    from abcplay.collection.index import Music
    from abcplay.notation.parser import parse_tune

    nowhere, pieces = BookFile("", b"", None), enumerate(map(parse_tune, tunes))
    rows = [Music(nowhere, n, piece.rhythm, piece.key, piece.meter) for n, piece in pieces]
    return [tunes[row.place] for row in choose_by_filters(rows, selection.filters, messages.refuse)]


def _with_progress(
    messages: Messages, work: "Work", tunes: list[Tune]
) -> Generator["Row", None, None]:
    from abcplay.workers.pool import each_result

    with closing(each_result(work, tunes)) as rows:
        for done, row in enumerate(rows, 1):
            messages.show(done / len(tunes), "Indexing")
            yield row


def _by_name(
    named: Named, tunes_in: Callable[[BookFile], list[T]], selection: Selection, messages: Messages
) -> list[T]:
    tunes: list[T] = []
    for book, selector in named:
        tunes += _by_titles(tunes_in(book), [selector] if selector else [], messages, book.name)
    return _by_titles(tunes, selection.selectors, messages)


def _by_titles(
    tunes: list[T], selectors: Sequence[str], messages: Messages, file: str = ""
) -> list[T]:
    if not selectors:
        return tunes
    from abcplay.collection.titles import choose_by_titles

    place = f"{file}: " if file else ""
    return choose_by_titles(tunes, selectors, lambda problem: messages.refuse(place + problem))


def _by_music(
    rows: list["Music"], selection: Selection, messages: Messages, rank: Rank | None
) -> list[Tune]:
    from abcplay.collection.filters import choose_by_filters, hint_for_rhythms

    hint = hint_for_rhythms(rows, selection.filters)
    rows = choose_by_filters(rows, selection.filters, messages.refuse)
    messages.advise(hint)
    if not (rows and rank):
        return [row.book.tunes[row.place] for row in rows]
    found: list[Tune] = []
    for number, score in rank(rows, selection.most_found, messages):
        tune = FoundTune(*rows[number].book.tunes[rows[number].place])
        tune.score = score
        found.append(tune)
    return found


def _by_phrase(
    phrase: bytes, rows: list["Music"], count: int, messages: Messages
) -> list[tuple[int, float]]:
    from abcplay.collection.search import best_matches

    matches = best_matches(phrase, [row.melody for row in rows], count)
    if not matches:
        messages.refuse("no tune has a melody like that")
    return matches
