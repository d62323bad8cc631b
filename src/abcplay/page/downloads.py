"""Files for the browser to save. Each is made in a process of its own, so that no note is late."""

import re
import threading
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from abcplay.errors import AbcplayError
from abcplay.export.export import Target, export
from abcplay.export.formats import FORMATS
from abcplay.notation.source.escapes import printable
from abcplay.page.server import Download
from abcplay.page.wording import lines_of
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import Item, Setlist, TuneSet
from abcplay.transport.versions import Request, attempt, without_what_does_not_suit
from abcplay.workers.process import Process

_LONGEST_NAME = 60  # characters, so that no file system finds it too long
_MOST_WARNINGS = 10


class Downloads:
    """One at a time, so that the player keeps a core."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: Process | None = None

    def make(self, setlist: Setlist, format: str) -> Download:
        with self._lock, Process(partial, _make) as self._process:
            data, warnings = self._process.ask(setlist, format)
        return Download(f"{_name(setlist)}.{format}", data, warnings[:_MOST_WARNINGS])

    def close(self) -> None:
        if self._process:
            self._process.close()


def _name(setlist: Setlist) -> str:
    """Only words, so that a title cannot steer a file elsewhere."""
    title = setlist.settings.look.title or (
        "Sets" if setlist.items[1:] else _title(setlist.items[0])
    )
    return (
        re.sub(r"[\W_]*[^\w'][\W_]*", " ", printable(title))[:_LONGEST_NAME].strip() or "Untitled"
    )


def _title(item: Item) -> str:
    if isinstance(item, TuneSet):
        return item.name or f"{item.entries[0].tune.title[: _LONGEST_NAME - 4] or 'Untitled'} set"
    return item.title


def _make(setlist: Setlist, format: str) -> tuple[bytes, list[str]]:
    """The settings are those of what is playing, which may be another tune than this."""
    settings, messages = setlist.settings, Messages()
    if format == "abc":  # only a set with a name can say how often each tune goes
        items = [i._replace(name=_title(i)) if isinstance(i, TuneSet) else i for i in setlist.items]
        setlist = setlist._replace(items=items)
    if format != "pdf":
        title = settings.look.title * FORMATS[format].has_title
        settings = settings.changed(chart=False, zoom=100, title=title)
    if FORMATS[format].as_written:
        settings = settings.as_written()
    elif plainer := without_what_does_not_suit(attempt(Request(setlist.items[0], settings))):
        settings = plainer.request.settings
    with TemporaryDirectory(prefix="abcplay-") as folder:
        path = Path(folder, f"download.{format}")
        if not export(setlist._replace(settings=settings), Target(str(path)), messages):
            raise AbcplayError(lines_of(messages)[0])
        return path.read_bytes(), lines_of(messages)
