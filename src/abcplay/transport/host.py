"""What the transport needs of the program around it. All is called on the thread that plays."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import Output
from abcplay.setlist.messages import Report
from abcplay.setlist.setlist import Item
from abcplay.setlist.settings import Settings
from abcplay.transport.state import State


class Host(Protocol):
    def open_output(self, tune: Tune, sequence: Sequence) -> tuple[Output, str] | None:
        """Not before a tune is ready, so that mistakes in a file need no sound system to show."""

    def report(self, tune: Tune | None, report: Report) -> None: ...

    def attending(self, sequence: Sequence | None) -> AbstractContextManager[Callable[[], None]]:
        """For as long as a sequence plays, or none can. It gives what to call between notes."""

    def read_again(self) -> list[Item]: ...


class Memory(Protocol):
    """Of how each tune was left."""

    def recall(self, item: Item, settings: Settings) -> tuple[Settings, tuple[float, ...] | None]:
        """The settings to open it with, and the numbers of a loop's bars, or none for the whole."""

    def note(self, state: State) -> None:
        """After each change. The music is playing, so this must not wait for anything."""
