"""The Set panel's saved sets, and undoing whatever could lose a set or one of its tunes."""

import os
from collections.abc import Callable
from functools import partial
from http import HTTPStatus

from abcplay.errors import AbcplayError
from abcplay.export.abc import abc_of
from abcplay.notation.book import Book, Tune
from abcplay.notation.source.source_text import Source
from abcplay.page.keeping.keeper import Keeper
from abcplay.page.keeping.memory import Memory
from abcplay.page.server import Refusal
from abcplay.repertoire import sets
from abcplay.repertoire.files import own_folder
from abcplay.setlist.setlist import Entry, TuneSet
from abcplay.setlist.settings import Settings
from abcplay.transport.commands import Action, AddToSet, Command, HoldSet, NameSet, RemoveFromSet
from abcplay.transport.state import State

Undoing = Callable[[State], list[Command]]


class Sets:
    def __init__(self, keeper: Keeper, memory: Memory) -> None:
        self.changes = 0  # to the saved ones
        self._keeper, self._memory = keeper, memory
        self._done: list[tuple[str, Undoing]] = []
        self._saved_as = ""  # the name of the file that the set in hand came from, or went to

    @property
    def last_done(self) -> str:
        return next((words for words, _ in self._done[-1:]), "")

    def listing(self) -> list[dict[str, object]]:
        return self._keeper.call(_listing)

    def saved(self) -> list[TuneSet]:
        return [each for each in self._keeper.call(sets.saved_sets).values() if each.entries]

    def commands_for(self, request: object, state: State) -> list[Command] | None:
        """`None` for another panel's request."""
        try:
            return self._commands_for(request, state)
        except sets.SetExists as error:
            raise Refusal(HTTPStatus.CONFLICT, str(error)) from error

    def _commands_for(self, request: object, state: State) -> list[Command] | None:
        call, in_hand = self._keeper.call, state.in_hand
        match request:
            case ["set-add"] if state.tune:
                return [AddToSet(self._in_its_key(state.tune, state))]
            case ["set-remove", int(id)]:
                for at, entry in enumerate(in_hand.entries):
                    if entry.id == id:
                        words = f"Removed {entry.tune.title or 'a tune'}"
                        self._done.append((words, partial(_put_back, at, entry)))
                return [RemoveFromSet(id)]
            case ["set-new"]:
                return self._hold(TuneSet(()), "Started a new set", state)
            case ["set-open", str(file)]:
                opened = call(_saved_set, _path(file))
                return [*self._hold(opened, f"Opened {opened.name}", state), Action.PLAY_SET]
            case ["set-save", str(name), bool(replace)]:
                name, settings = " ".join(name.split()), self._memory.settings_for_set(state)
                replace |= name == self._saved_as
                undo = call(sets.save_set, in_hand._replace(name=name), settings, replace)
                self._changed(f"Saved {name}", undo)
                self._saved_as = name
                return [NameSet(name)]
            case ["set-rename", str(file), str(name), bool(replace)]:
                self._changed(
                    f"Renamed to {name}", call(sets.rename_set, _path(file), name, replace)
                )
            case ["set-delete", str(file), str(name)]:
                self._changed(f"Deleted {name}", call(sets.delete_set, _path(file)))
            case ["set-undo"] if self._done:
                commands = self._done[-1][1](state)
                del self._done[-1]
                self._saved_as = ""
                return commands
            case _:
                return None
        self._saved_as = ""
        return []

    def _in_its_key(self, tune: Tune, state: State) -> Tune:
        """A copy, where the tune has been moved and the set would not move it."""
        own, of_set = state.wanted, self._memory.settings_for_set(state)
        if _is_moved(own) and not _is_moved(of_set):
            text = self._keeper.call(abc_of, tune, own.changed(auto_chords=False))
            return Book(Source(text, "<the set in hand>")).tunes[0]
        return tune

    def _hold(self, tunes: TuneSet, words: str, state: State) -> list[Command]:
        left = self._memory.forget_set()

        def undo(now: State) -> list[Command]:
            self._memory.put_set_back(left)
            return [HoldSet(state.in_hand), *[Action.PLAY_SET] * now.plays_in_hand]

        if state.in_hand.entries:
            self._done.append((words, undo))
        self._saved_as = tunes.name
        return [HoldSet(tunes)]

    def _changed(self, words: str, change: sets.Undo) -> None:
        def undo(_: State) -> list[Command]:
            self._keeper.call(sets.undo, change)
            self.changes += 1
            return []

        self._done.append((words, undo))
        self.changes += 1


def _is_moved(settings: Settings) -> bool:
    return bool(settings.arrangement.tonic or settings.arrangement.transpose)


def _put_back(at: int, entry: Entry, state: State) -> list[Command]:
    entries = state.in_hand.entries
    return [HoldSet(state.in_hand._replace(entries=(*entries[:at], entry, *entries[at:])))]


def _path(file: str) -> str:
    """It is used only if it is among those that are listed."""
    return os.path.join(own_folder("sets") or "", file)


def _listing() -> list[dict[str, object]]:
    return [
        {"file": os.path.relpath(path, own_folder("sets")), "name": each.name}
        | {"titles": [entry.tune.title for entry in each.entries]}
        for path, each in sets.saved_sets().items()
    ]


def _saved_set(path: str) -> TuneSet:
    if found := sets.saved_sets().get(path):
        return found
    raise AbcplayError("that set is no longer among the saved ones")
