"""ABC that is pasted on the page, and files that are dropped on it."""

from abcplay.collection.books import BookFile
from abcplay.collection.finder import Finder
from abcplay.errors import AbcplayError
from abcplay.notation.book import Book
from abcplay.page.keeping.keeper import Keeper
from abcplay.repertoire.files import keep
from abcplay.setlist.preparing import score_of
from abcplay.setlist.setlist import make_setlist
from abcplay.setlist.settings import Settings
from abcplay.transport.commands import Command, Load, Say
from abcplay.transport.state import State

_MOST_TRIED = 20  # tunes, for one that has music


class Pasted:
    def __init__(self, keeper: Keeper, finder: Finder) -> None:
        self._keeper, self._finder = keeper, finder
        self._unkept: list[Book] = []

    def open(self, name: str, data: bytes) -> list[Command]:
        self._unkept.append(book := self._keeper.call(_book_of, name, data))
        return [Load(make_setlist(book.tunes, Settings()).items)]

    def unkept(self, state: State) -> Book | None:
        return state.tune.book if state.tune and state.tune.book in self._unkept else None

    def commands_for(self, request: object, state: State) -> list[Command] | None:
        """`None` for any other request."""
        if request != ["keep"]:
            return None
        if book := self.unkept(state):
            self._keeper.call(keep, book)
            self._unkept.remove(book)
            self._finder.refresh()
        return [Say("It is kept, and the search will find it from now on.")]


def _book_of(name: str, data: bytes) -> Book:
    tunes = BookFile(name, data, None).tunes
    if not any(score_of(tune, Settings()).voices for tune in tunes[:_MOST_TRIED]):
        raise AbcplayError(f"{name}: there is no music in it")
    tunes[0].book.source.name = f"<{name}>"  # so that it is never taken for a file on the disk
    return tunes[0].book
