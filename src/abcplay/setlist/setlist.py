"""Tunes in their order, alone or in sets."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby, pairwise
from typing import TypeAlias

from abcplay.errors import UsageError
from abcplay.notation.book import Tune
from abcplay.records import NamedTuple
from abcplay.setlist.settings import Settings


class Entry(NamedTuple):
    tune: Tune
    times: int | None = None  # once, where nobody has said
    id: int = 0  # in a set that is being changed

    @property
    def how_often(self) -> str:
        return {None: "", 1: "Once", 2: "Twice"}.get(self.times, f"{self.times} times")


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
    tunes: list[Tune],
    settings: Settings,
    is_set: bool = False,
    together: bool = False,
    times: int | None = None,
    inputs: tuple[str, ...] = (),
) -> Setlist:
    """`times` is the user's word for each tune of a set, which counts for more than the file's."""
    if together and settings.proofreading.fix:  # joining would hide some of the slips
        raise UsageError("mend the tunes with `fix=True` first, and then use `together=True`")
    if together and tunes:
        from abcplay.score.rewriting.together import together as joined

        inputs, tunes = (*inputs, *{tune.book.source.name for tune in tunes}), [joined(tunes)]
    usual = settings.practice.times if settings.practice.times > 1 else None

    def set_of(own: list[Tune], name: str) -> TuneSet:
        return TuneSet(tuple(Entry(tune, times or tune.times or usual) for tune in own), name)

    items: list[Item] = []
    for own, name in _sets_of_files(tunes):
        items += [set_of(own, name)] if name else own
    if is_set and tunes:
        name = items[0].name if len(items) == 1 and isinstance(items[0], TuneSet) else ""
        items = [set_of(tunes, settings.look.title or name)]
    return Setlist(items, settings, inputs)


def _sets_of_files(tunes: list[Tune]) -> Iterator[tuple[list[Tune], str]]:
    """Runs of tunes, each with its name if it is a file's set, whole and in order."""
    sizes = cache(lambda book: Counter(tune.set for tune in book.tunes))
    for (book, line), run in groupby(tunes, lambda tune: (tune.book, tune.set)):
        own = [*run]
        is_in_order = line and all(one.start < other.start for one, other in pairwise(own))
        yield own, line.name if line and is_in_order and len(own) == sizes(book)[line] else ""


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
