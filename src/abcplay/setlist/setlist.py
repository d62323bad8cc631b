"""Tunes in their order, alone or in sets."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from abcplay.notation.book import Tune
from abcplay.setlist.settings import Settings


class Entry(NamedTuple):
    tune: Tune
    times: int = 1
    id: int = 0  # in a set that is being changed


class TuneSet(NamedTuple):
    entries: tuple[Entry, ...]
    name: str = ""


Item: TypeAlias = Tune | TuneSet


class Setlist(NamedTuple):
    items: list[Item]
    settings: Settings
    inputs: tuple[str, ...] = ()  # the files and folders that were read, beside the tunes' own

    @property
    def tunes(self) -> list[Tune]:
        return tunes_in(self.items)


def make_setlist(
    tunes: list[Tune], settings: Settings, is_set: bool = False, inputs: Iterable[str] = ()
) -> Setlist:
    items: list[Item] = [*tunes]
    if is_set and tunes:
        entries = tuple(Entry(tune, settings.practice.times) for tune in tunes)
        items = [TuneSet(entries, settings.look.title)]
    return Setlist(items, settings, tuple(inputs))


def shuffled(setlist: Setlist, is_set: bool) -> Setlist:
    """A file's own sets stay in their order."""
    from random import sample

    items = sample(setlist.items, len(setlist.items))
    if is_set:
        items = [
            item._replace(entries=(*sample(item.entries, len(item.entries)),))
            for item in items
            if isinstance(item, TuneSet)
        ]
    return setlist._replace(items=items)


def entries_of(item: Item) -> tuple[Entry, ...]:
    return item.entries if isinstance(item, TuneSet) else (Entry(item),)


def tunes_in(items: Iterable[Item]) -> list[Tune]:
    return [entry.tune for item in items for entry in entries_of(item)]
