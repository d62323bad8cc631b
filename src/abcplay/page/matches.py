"""The matches of a search, as a list of tunes for the transport to go through."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, overload

from abcplay.collection.finder import Finder
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.transport.commands import Load, Relist
from abcplay.transport.state import State

if TYPE_CHECKING:
    from abcplay.collection.catalogue import Matches

ROWS = 50  # that are asked for at a time
WORDS = "text", "rhythm", "key", "meter", "tab"  # the last is an instrument that they must fit


def open_match(finder: Finder, words: list[str], tune: Tune) -> Load:
    """`words` are the box's and the filters'. If the list has changed since, the tune is alone."""
    if words and (index := finder.index_of(words, tune)) >= 0:
        matches = _MatchingTunes(finder, words)
        if index < len(matches) and matches[index] == tune:
            return Load(matches, index)
    return Load([tune])


def relist(finder: Finder, words: list[str], state: State) -> Relist:
    """Next and Previous are to go through what is on the screen."""
    index = finder.index_of(words, state.chosen) if isinstance(state.chosen, Tune) else -1
    return Relist(_MatchingTunes(finder, words), state.chosen, index)


def search(finder: Finder, words: list[str], first: int) -> dict[str, object]:
    matches = _matches(finder, words, first)
    return matches._asdict() | {"rows": [row._asdict() for row in matches.rows]}


def _matches(finder: Finder, words: list[str], first: int) -> "Matches":
    text, rhythm, key, meter, tab = words
    return finder.search(text, rhythm, key, meter, first, ROWS, tab)


class _MatchingTunes(Sequence[Tune]):
    """There may be tens of thousands, so a tune is not looked up until its turn."""

    def __init__(self, finder: Finder, words: list[str]) -> None:
        self._tune = lru_cache(8)(finder.tune)  # so that an edit does not change what is playing
        self._rows_from = lru_cache(8)(partial(_matches, finder, words))
        self._total = self._rows_from(0).total

    def __len__(self) -> int:
        return self._total

    @overload
    def __getitem__(self, index: int) -> Tune: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tune]: ...
    def __getitem__(self, index: int | slice) -> Tune | list[Tune]:
        if isinstance(index, slice):
            return [self[at] for at in range(self._total)[index]]
        batch, place = divmod(range(self._total)[index], ROWS)
        for row in self._rows_from(batch * ROWS).rows[place:]:
            return self._tune(row)
        raise AbcplayError("the matches have changed since a save; search again")
