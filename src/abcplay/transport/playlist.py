"""The list of tunes and the set in hand, and which of them is playing."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count

from abcplay.collection.books import read_file
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Tune
from abcplay.setlist.setlist import Entry, Item, TuneSet, tunes_in
from abcplay.setlist.settings import read_option
from abcplay.transport import commands


class Playlist:
    def __init__(self, named: list[Item]) -> None:
        self.number = 0  # -1 where the tune that is open is not in the list
        self.step = 1  # the way in which to skip a tune that cannot be played
        self.before_save: list[Tune] = []
        self.in_hand = TuneSet(())
        self._ids = count(1)
        self._is_as_named = True  # until the set in hand is changed
        self._latest = 0  # the tune that was last saved
        self._saved: dict[int, Item] = {}  # newer than in a list that a client has loaded
        self._named = self._taking_up(named)  # by the command line
        self.items: Sequence[Item] = self._named
        self.plays_in_hand, self.is_over = bool(self.in_hand.entries), not named

    @property
    def is_last(self) -> bool:
        return self.plays_in_hand or self.number + 1 >= len(self.items)

    def chosen(self) -> Item:
        if self.plays_in_hand:
            return self.in_hand
        return self._saved.get(self.number) or self.items[self.number]

    def load(self, items: Sequence[Item], number: int) -> None:
        self._saved = self._saved if items is self.items else {}
        self.items, self.plays_in_hand = items, False
        self.go_to(min(max(number, 0), len(items) - 1))

    def relist(self, items: Sequence[Item], number: int, playing: Item | None) -> None:
        if playing and not self.is_over and (items or not self.plays_in_hand):
            self.items, self.number = items, number
            self._saved = {} if self.plays_in_hand else {number: playing}

    def go_to(self, number: int) -> None:
        self.number, self.step = number, 1
        self.is_over = not (
            self.in_hand.entries if self.plays_in_hand else self.items or self._saved
        )

    def go_on(self, by: int) -> None:
        self.step, self.is_over = by, by > 0 and self.is_last
        if not (self.is_over or self.plays_in_hand):
            self.number = max(self.number + by, min(self.number, 0))

    def skip(self) -> None:
        self.go_on(self.step if self.number > 0 and not self.plays_in_hand else 1)

    def play_again(self) -> None:
        self.go_to(self._latest if self._latest < len(self.items) else 0 if self.items else -1)

    def change_set(self, change: commands.SetChange) -> None:
        entries, name = list(self.in_hand.entries), self.in_hand.name
        if isinstance(change, commands.NameSet):
            name = change.name
        elif isinstance(change, commands.HoldSet):
            entries = [entry._replace(id=next(self._ids)) for entry in change.tunes.entries]
            name = change.tunes.name
        elif isinstance(change, commands.AddToSet):
            limits.check(len(entries) + 1, limits.SET, "tunes in a set")
            entries.append(Entry(change.tune, _checked(change.times), next(self._ids)))
        else:
            at = next((n for n, entry in enumerate(entries) if entry.id == change.id), None)
            match change:
                case _ if at is None:
                    return
                case commands.RemoveFromSet():
                    del entries[at]
                case commands.MoveInSet(_, by):
                    entries.insert(max(at + by, 0), entries.pop(at))
                case commands.RepeatInSet(_, times):
                    entries[at] = entries[at]._replace(times=_checked(times))
        self.in_hand, self._is_as_named = TuneSet((*entries,), name), False

    def take_save(self, saved: list[Item], playing: Tune | None) -> None:
        """Go to the tune that is being worked on."""
        is_searched, self.before_save = self.items is not self._named, tunes_in(self._named)
        had_set = bool(self.in_hand.entries)
        self._read_set_again()
        self._named = named = self._taking_up(saved)
        self.plays_in_hand |= bool(self.in_hand.entries) and not had_set
        known, owns = set(map(_text, self.before_save)), [tunes_in([item]) for item in named]
        changed = next((n for n, own in enumerate(owns) if {*map(_text, own)} - known), None)
        if is_searched and playing and not isinstance(self.chosen(), TuneSet):
            newer = version_among(_tunes_of(playing.book.source.name), playing) or playing
            if changed is None or _text(newer) != _text(playing):
                self._saved[self.number] = newer
                return self.go_to(self.number)
        if changed is not None:
            self._latest = changed
        elif playing and not self.is_over and (same := version_among(tunes_in(named), playing)):
            self._latest = next(n for n, own in enumerate(owns) if same in own)
        self.items, self._saved = named, {}
        return self.play_again()

    def _taking_up(self, named: list[Item]) -> list[Item]:
        """A set that is named alone is the one in hand, and its tunes are the list."""
        if len(named) != 1 or not isinstance(only := named[0], TuneSet):
            return named
        if self._is_as_named:
            entries = (entry._replace(id=next(self._ids)) for entry in only.entries)
            self.in_hand = only._replace(entries=(*entries,))
        return [*tunes_in(named)]

    def _read_set_again(self) -> None:
        """A tune that has gone from its file stays as it was."""
        tunes_of = cache(_tunes_of)
        entries = (
            entry._replace(tune=version_among(tunes_of(tune.book.source.name), tune) or tune)
            for entry, tune in zip(self.in_hand.entries, tunes_in([self.in_hand]), strict=True)
        )
        self.in_hand = self.in_hand._replace(entries=(*entries,))


def version_among(tunes: Iterable[Tune], tune: Tune) -> Tune | None:
    """The same tune before or after a save: it has two of the same position, number and title."""
    name, number, title = tune.book.source.name, tune.number, tune.title
    best, most = None, 1
    for other in tunes:
        if other.book.source.name == name:
            alike = (other.position == tune.position) + (other.number == number)
            if alike + 1 > most and (alike := alike + (other.title == title)) > most:
                best, most = other, alike
    return best


def _checked(times: int) -> int:
    read_option("times", times)
    return times


def _tunes_of(file: str) -> list[Tune]:
    try:
        return read_file(file).tunes
    except AbcplayError:
        return []


def _text(tune: Tune) -> str:
    return tune.book.source.text[tune.start : tune.end].strip()
