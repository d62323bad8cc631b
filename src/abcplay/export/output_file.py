"""A file that is to be written, and what writes it."""

from collections.abc import Callable, Generator
from typing import TypeAlias

from abcplay.notation.book import Tune
from abcplay.records import NamedTuple
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import Item, tunes_in
from abcplay.setlist.settings import Settings


class OutputFile(NamedTuple):
    items: list[Item]  # several only in a book
    path: str
    front: int | None = None  # the voice that stands out
    in_parts: bool = False  # `front` then counts a choir's parts, of which a voice may hold two

    @property
    def tunes(self) -> list[Tune]:
        return tunes_in(self.items)


# Each file's bytes, with none where there is no file, or `None` where the writer has saved it.
Contents: TypeAlias = Generator[bytes | None, None, None]
Writer: TypeAlias = Callable[[list[OutputFile], Settings, Messages], Contents]
