"""All the tunes of some files, searched by whatever is typed into one box."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property, lru_cache
from heapq import nlargest
from typing import Any, Literal, NamedTuple, TypeAlias
from zlib import crc32

from abcplay.collection.books import BookFile
from abcplay.collection.filters import (
    Field,
    Filter,
    choose_by_filters,
    distinct_values,
    read_filters,
)
from abcplay.collection.index import Index, Music, Titles
from abcplay.collection.phrase import read_phrase
from abcplay.collection.titles import closeness, matching, nearest_titles
from abcplay.errors import AbcplayError
from abcplay.notation.fields.keys import C_MAJOR, read_key
from abcplay.notation.source.escapes import fold, squeeze

_MOST_BY_MELODY = 20
_MOST_CHOICES = 60
_MOST_LETTERS, _MOST_COMPARED = 24, 400
_NOT_YET = "the tunes are still being indexed"
_FIELDS: tuple[Field, ...] = ("rhythm", "key", "meter")

Kind: TypeAlias = Literal["all", "title", "melody"]


class Match(NamedTuple):
    """Until the music is indexed, the key and what follows it are empty."""

    file: str
    position: int
    number: int | None
    title: str
    also: str  # another of its titles, where that is the one that matched
    book: str  # the file's name, with as much of its folder as tells it from the others
    checksum: int  # of the file as it was read
    key: str
    meter: str
    rhythm: str
    opening: str  # its first notes, as ABC


class Matches(NamedTuple):
    rows: list[Match]  # the best first, and only those that were asked for
    total: int
    kind: Kind
    advice: str = ""
    scores: tuple[float, ...] = ()  # only from `ranked`


class Catalogue:
    def __init__(self, books: list[BookFile], index: Index) -> None:
        self._books, self._index = books, index
        self._titles = index.titles(books)
        self._letters = [squeeze(row.folded) for row in self._titles]
        self._music: dict[tuple[BookFile, int], Music] = {}
        self._checksum = cache(lambda book: crc32(book.data))
        self._fits = lru_cache(2)(self._test_of_fit)
        self._found = lru_cache(1)(self._find)  # a page asks for the rows a few at a time

    def index_music(self) -> None:
        """This is the slow part. Titles can be searched meanwhile."""
        self._music = {(row.book, row.place): row for row in self._index.music(self._books)}
        self._found.cache_clear()

    def search(
        self, text: str, rhythm: str, key: str, meter: str, first: int, count: int, tab: str = ""
    ) -> Matches:
        """With a kind of tablature, only the tunes that fit its instrument as they are written."""
        rows, kind, advice = self._found(text, rhythm, key, meter, tab)
        shown = [self._match(row, text * (kind == "title")) for row in rows[first : first + count]]
        return Matches(shown, len(rows), kind, advice)

    def index_of(self, words: list[str], place: tuple[str, int]) -> int:
        """Where a file and a position come among the matches, or -1."""
        rows, _, _ = self._found(*words)
        return next((n for n, row in enumerate(rows) if (row.book.name, row.position) == place), -1)

    def choices(self) -> dict[Field, list[str]]:
        """The values that each filter could take, the commonest first."""
        rows = self._music.values()
        return {
            field: distinct_values(field, (getattr(row, field) for row in rows))[:_MOST_CHOICES]
            for field in _FIELDS
        }

    def ranked(self, rank: Callable[..., list[tuple[int, float]]], *arguments: Any) -> Matches:
        """By another kind of search, which gives indices into the rows that it is handed."""
        if not self._music:
            return Matches([], 0, "melody", _NOT_YET)
        best = rank([self._music_of(row) for row in self._titles], *arguments)
        rows = [self._match(self._titles[number], "") for number, _ in best]
        return Matches(rows, len(rows), "melody", scores=tuple(score for _, score in best))

    def _find(
        self, text: str, rhythm: str, key: str, meter: str, tab: str
    ) -> tuple[list[Titles], Kind, str]:
        text = " ".join(text.split())
        advice: list[str] = []
        wanted = zip(_FIELDS, (rhythm, key, meter), strict=True)
        filters = read_filters({field: one.split(" or ") if one else [] for field, one in wanted})
        kind: Kind = "title" if text else "all"
        rows = self._by_title(text) if text else self._titles
        phrase = _phrase(text)
        # `Cabbage` is a melody too, but the letters of `G A B c d e` are in a great many titles.
        if phrase and not any(fold(text) in row.folded for row in rows):
            kind, rows = "melody", self._titles
        if (filters or tab or kind == "melody") and not self._music:
            return [], kind, _NOT_YET
        if text and not rows:
            advice.append(self._advice(text))
        if tab and rows and not (rows := [r for r in rows if self._fits(tab)(r.book, r.place)]):
            advice.append("none of these tunes fits the instrument as it is written")
        unnamed = [row for row in rows if not self._music_of(row).rhythm] if rhythm else []
        which = "none of these tunes" if kind == "title" or tab else "no tune"
        rows = self._filtered(rows, filters, lambda m: advice.append(m.replace("no tune", which)))
        if count := len(self._filtered(unnamed, filters[1:], lambda _: None)):
            more = (
                f"{count:,} tunes name no rhythm, and are"
                if count > 1
                else "1 tune names no rhythm, and is"
            )
            advice.append(f"{more} left out; try the meter instead")
        if kind == "melody" and rows and not (rows := self._by_melody(phrase, rows)):
            advice.append("no tune has a melody like that")
        return rows, kind, "; ".join(advice)

    def _by_title(self, text: str) -> list[Titles]:
        """All that `--tune` could take, however loosely, with the closest first."""
        words = [w for w in map(squeeze, re.split(r"[\s.-]", text)) if w not in ("st", "saint")]
        needed = "" if re.fullmatch(r"(X:|@)?[0-9-]+", text) else max(words, key=len, default="")
        pairs = zip(self._titles, self._letters, strict=True)
        rows = matching([row for row, letters in pairs if needed in letters], text, loosely=True)
        how_close = closeness(text)
        return sorted(rows, key=lambda row: how_close(row.folded))

    def _advice(self, text: str) -> str:
        """Comparing words is slow, so only the titles that share the most letters are tried."""
        typed = squeeze(text)[:_MOST_LETTERS]
        shared: dict[int, float] = defaultdict(float)
        for run in {typed[at : at + 3] for at in range(len(typed) - 2)}:
            found = [n for n, letters in enumerate(self._letters) if run in letters]
            for number in found:
                shared[number] += len(found) ** -0.5  # a rare run of letters tells more
        likely = [self._titles[n] for n in nlargest(_MOST_COMPARED, shared, shared.__getitem__)]
        if near := nearest_titles(likely, text):
            return "did you mean " + " or ".join(f"`{title}`" for title in near) + "?"
        return "no title has that; to find a melody, type six notes or more"

    def _filtered(
        self, rows: list[Titles], filters: Sequence[Filter], complain: Callable[[str], None]
    ) -> list[Titles]:
        if not filters:
            return rows
        passed = choose_by_filters([*map(self._music_of, rows)], filters, complain)
        places = {(row.book, row.place) for row in passed}
        return [row for row in rows if (row.book, row.place) in places]

    def _test_of_fit(self, tab: str) -> Callable[[BookFile, int], bool]:
        from abcplay.engraving.tablature.fit import fits
        from abcplay.engraving.tablature.instruments import Syllables, instrument_of

        instrument = instrument_of(tab)

        @cache
        def test(book: BookFile, place: int) -> bool:
            music = self._music[book, place]
            pitches = Counter(map(float, music.pitches[1:].partition(b"\0")[0]))
            fifths = read_key(music.key, C_MAJOR)[0].fifths
            return bool(pitches) and (
                isinstance(instrument, Syllables) or fits(pitches, instrument, fifths)
            )

        return test

    def _by_melody(self, phrase: bytes, rows: list[Titles]) -> list[Titles]:
        from abcplay.collection.search import best_matches

        melodies = [self._music_of(row).melody for row in rows]
        return [rows[number] for number, _ in best_matches(phrase, melodies, _MOST_BY_MELODY)]

    def _music_of(self, row: Titles) -> Music:
        return self._music.get((row.book, row.place)) or Music(row.book, row.place)

    def _match(self, row: Titles, text: str) -> Match:
        music, title = self._music_of(row), row.titles[0] if row.titles else ""
        how_close = closeness(text)
        also = min(row.titles, key=lambda title: how_close(fold(title)), default="")
        return Match(
            *(row.book.name, row.position, row.number, title, also if also != title else ""),
            *(self._book_names[row.book.name], self._checksum(row.book)),
            *(music.key, music.meter, music.rhythm, music.opening),
        )

    @cached_property
    def _book_names(self) -> dict[str, str]:
        return _short_names(book.name for book in self._books)


def _phrase(text: str) -> bytes:
    try:
        return read_phrase(text)
    except AbcplayError:
        return b""


def _short_names(paths: Iterable[str]) -> dict[str, str]:
    parts = {path: os.path.splitext(os.path.abspath(path))[0].split(os.sep) for path in paths}
    names: dict[str, str] = {}
    for depth in range(max(map(len, parts.values()), default=0), 0, -1):
        endings = {path: "/".join(words[-depth:]) for path, words in parts.items()}
        uses = Counter(endings.values())
        names |= {path: end for path, end in endings.items() if uses[end] == 1 or path not in names}
    return names
