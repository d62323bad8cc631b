"""How each tune was left on the page, which was the last, and the set that was in hand."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from abcplay.collection.identity import melody_key
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune
from abcplay.repertoire.known import COLUMNS, Candidates, Homes, Known, remember, row_of
from abcplay.repertoire.sets import set_from, set_text
from abcplay.repertoire.store import Store
from abcplay.setlist.setlist import TuneSet
from abcplay.setlist.settings import Settings, read_option

if TYPE_CHECKING:
    from sqlite3 import Connection

_SET_STATE = "INSERT OR REPLACE INTO state (name, value) VALUES (?, ?)"


class AsLeft(NamedTuple):
    """With no arguments, it is the tune as written."""

    speed: float = 100
    tonic: str | None = None
    transpose: int = 0
    tab: str | None = None
    voice: str | None = None  # the name of the part that was brought forward
    part: str | None = None  # the `P:` label of the passage
    loop: tuple[float, ...] | None = None  # its first and last bar numbers, or none for the whole


def leave(store: Store, tune: Tune, left: AsLeft) -> None:
    """It becomes the last tune too."""
    melody, changed = melody_key(parse_tune(tune)), _changed(left)

    def write(database: "Connection") -> None:
        id = remember(database, tune, melody, Homes())
        database.execute("UPDATE tunes SET as_left = ? WHERE id = ?", [json.dumps(changed), id])
        database.execute(_SET_STATE, ["last_tune", id])

    store.write(write)


def as_left(store: Store, tune: Tune) -> AsLeft:
    """A value that this release cannot use is passed over."""

    def read(database: "Connection") -> Any:
        id = row_of(database, tune.title, melody_key(parse_tune(tune)), Homes())
        return database.execute("SELECT max(as_left) FROM tunes WHERE id = ?", [id]).fetchone()[0]

    with suppress(ValueError):
        return _from_json(json.loads(store.read(read) or "{}"))
    return AsLeft()


def last_tune(store: Store, among: list[Tune]) -> Tune | None:
    query = f"SELECT {COLUMNS} FROM tunes JOIN state ON id = value WHERE name = 'last_tune'"
    row = store.read(lambda database: database.execute(query).fetchone())
    return Homes().find(Known._make(row), Candidates(among)) if row else None


def leave_set(store: Store, in_hand: TuneSet, left: AsLeft) -> None:
    """A copy of its tunes is kept, so that it comes back whatever files are named."""
    text = set_text(in_hand._replace(name="Set"), Settings(), False) if in_hand.entries else b""
    value = json.dumps({"name": in_hand.name, "abc": text.decode(), "as_left": _changed(left)})
    store.write(lambda database: database.execute(_SET_STATE, ["set_in_hand", value]))


def set_as_left(store: Store) -> tuple[TuneSet, AsLeft]:
    query = "SELECT value FROM state WHERE name = 'set_in_hand'"
    row = store.read(lambda database: database.execute(query).fetchone())
    with suppress(ValueError):
        match json.loads(row[0]) if row else None:
            case {"name": str(name), "abc": str(text), **more} if text:
                tunes = set_from(text.encode(), "<the set in hand>")._replace(name=name)
                return tunes, _from_json(more.get("as_left"))
    return TuneSet(()), AsLeft()


def _changed(left: AsLeft) -> dict[str, object]:
    usual = AsLeft._field_defaults
    return {name: value for name, value in left._asdict().items() if value != usual[name]}


def _from_json(stored: object) -> AsLeft:
    items = stored.items() if isinstance(stored, dict) else ()
    return AsLeft(**{name: value for item in items for name, value in _read(*item)})


def _read(name: str, value: object) -> list[tuple[str, Any]]:
    with suppress(AbcplayError):
        match name, value:
            case ("speed" | "tab" | "part", _) | ("transpose", int()):
                return [(name, read_option(name, value)[name])]
            case "tonic", str():
                return [(name, read_option("transpose", value)[name])]
            case "voice", str():
                return [(name, value)]
            case "loop", ([] | [int() | float(), int() | float()]) as bars:
                return [(name, (*bars,))]
    return []
