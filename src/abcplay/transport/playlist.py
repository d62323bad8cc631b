"""The list of tunes and the set, and which of them is playing."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from abcplay.collection.books import read_file
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Tune
from abcplay.performance.options import Options
from abcplay.transport import commands


class SetEntry(NamedTuple):
    tune: Tune
    times: int


class Playlist:
    def __init__(self, named: list[Tune], is_set: bool, times: int) -> None:
        self.tunes: Sequence[Tune] = named
        self.number = 0
        self.step = 1  # the way in which to skip a tune that cannot be played
        self.is_set, self.is_over = is_set, not named
        self.before_save: list[Tune] = []
        self._named = named  # by the command line
        self._times = times if is_set else None  # until the set is changed
        self._latest = 0  # the tune that was last saved
        self._saved: dict[int, Tune] = {}  # newer than in a list that a client has loaded
        self.set_list = self._whole_set() if is_set else ()

    @property
    def is_last(self) -> bool:
        return self.is_set or self.number + 1 >= len(self.tunes)

    def chosen(self) -> tuple[SetEntry, ...]:
        if self.is_set:
            return self.set_list
        return (SetEntry(self._saved.get(self.number) or self.tunes[self.number], 1),)

    def load(self, tunes: Sequence[Tune], number: int) -> None:
        self._saved = self._saved if tunes is self.tunes else {}
        self.tunes, self.is_set = tunes, False
        self.go_to(max(min(number, len(tunes) - 1), 0))

    def go_to(self, number: int) -> None:
        self.number, self.step = number, 1
        self.is_over = not (self.set_list if self.is_set else self.tunes)

    def go_on(self, by: int) -> None:
        self.step, self.is_over = by, by > 0 and self.is_last
        if not (self.is_over or self.is_set):
            self.number = max(self.number + by, 0)

    def skip(self) -> None:
        self.go_on(self.step if self.number and not self.is_set else 1)

    def play_again(self) -> None:
        self.go_to(self._latest if self._latest < len(self.tunes) else 0)

    def change_set(self, change: commands.SetChange) -> None:
        entries = list(self.set_list)
        match change:
            case commands.AddToSet(tune, times):
                limits.check(len(entries) + 1, limits.SET, "tunes in a set")
                entries.append(_entry(tune, times))
            case _ if change.number not in range(len(entries)):
                return
            case commands.RemoveFromSet(number):
                del entries[number]
            case commands.MoveInSet(number, to):
                entries.insert(max(to, 0), entries.pop(number))
            case commands.RepeatInSet(number, times):
                entries[number] = _entry(entries[number].tune, times)
        self.set_list, self._times = tuple(entries), None

    def take_save(self, named: list[Tune], playing: Tune | None) -> None:
        """Go to the tune that is being worked on."""
        known = set(map(_text, self._named))
        changed = next((n for n, tune in enumerate(named) if _text(tune) not in known), None)
        is_searched = self.tunes is not self._named
        self.before_save, self._named = self._named, named
        self.set_list = self._read_set_again() if self._times is None else self._whole_set()
        if is_searched and playing and not self.is_set:
            newer = version_among(_tunes_of(playing.book.source.name), playing) or playing
            if changed is None or _text(newer) != _text(playing):
                self._saved[self.number] = newer
                return self.go_to(self.number)
        if changed is not None:
            self._latest = changed
        elif playing and not self.is_over and (same := version_among(named, playing)):
            self._latest = named.index(same)
        self.tunes, self._saved = named, {}
        return self.play_again()

    def _whole_set(self) -> tuple[SetEntry, ...]:
        return tuple(SetEntry(tune, self._times or 1) for tune in self._named)

    def _read_set_again(self) -> tuple[SetEntry, ...]:
        """A tune that has gone from its file stays as it was."""
        tunes_of = cache(_tunes_of)
        return tuple(
            SetEntry(version_among(tunes_of(tune.book.source.name), tune) or tune, times)
            for tune, times in self.set_list
        )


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


def _entry(tune: Tune, times: int) -> SetEntry:
    Options(times=times).validate()
    return SetEntry(tune, times)


def _tunes_of(file: str) -> list[Tune]:
    try:
        return read_file(file).tunes
    except AbcplayError:
        return []


def _text(tune: Tune) -> str:
    return tune.book.source.text[tune.start : tune.end].strip()
