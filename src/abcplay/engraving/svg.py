"""MusicXML drawn as SVG by Verovio: one tune, or many on every core."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from typing import TypeVar

from abcplay.engraving.library import Library, LibraryProcess
from abcplay.engraving.strips import Drawing, whole_svg
from abcplay.errors import AbcplayError
from abcplay.workers.pool import in_turn, worker_count

Item = TypeVar("Item")
Result = TypeVar("Result")

DEFAULT_WIDTH = 900  # CSS pixels
PATIENCE = 20.0  # seconds, and as many again for each megabyte of MusicXML

_VEROVIO = Library(
    "Verovio", "abcplay.engraving.drawing.draw", "drawing a staff", "draw the staff", "tune"
)
_WIDTHS = 200, 8000
_UNITS_PER_PIXEL = 24  # which makes a staff 30 pixels high
_NARROWEST = 12_000  # a narrower page gets a smaller staff, so that a line has room for some bars
_MARGIN = 400


class Engraver(LibraryProcess):
    def __init__(self) -> None:
        super().__init__(_VEROVIO)

    def svg(self, musicxml: bytes, width: int | None = None, zoom: float = 1) -> str:
        """A picture as tall as the music, and `width` CSS pixels wide."""
        width = min(max(width or DEFAULT_WIDTH, _WIDTHS[0]), _WIDTHS[1])
        across = max(width * _UNITS_PER_PIXEL, _NARROWEST) / zoom - 2 * _MARGIN
        return whole_svg(self.drawing(musicxml, round(across), as_typed=zoom == 1), _MARGIN, width)

    def drawing(
        self, musicxml: bytes, width: int, for_print: bool = False, as_typed: bool = True
    ) -> Drawing:
        """The width is in the units of `strips`. For print, the notes have no groups or ids."""
        text, seconds = musicxml.decode(errors="replace"), PATIENCE * (1 + len(musicxml) / 10**6)
        drawing: Drawing = self.answer(text, width, for_print, as_typed, seconds=seconds)
        return drawing


def svg_of_each(
    documents: Iterable[bytes], zoom: float = 1, count: int = 1
) -> Generator[str | AbcplayError, None, None]:
    """An empty document gives an empty picture."""
    with closing(draw_each(partial(Engraver.svg, zoom=zoom), documents, count)) as pictures:
        yield from (picture or "" for picture in pictures)


def draw_each(
    draw: Callable[[Engraver, Item], Result],
    documents: Iterable[Item],
    count: int = 1,
    only: Engraver | None = None,
) -> Generator[Result | AbcplayError | None, None, None]:
    """In order, with none for an empty document. Close the generator to stop the workers.

    Engravers for `count` documents start at once, and more as needed. With `only`, none does.
    """

    def attempt(engraver: Engraver, document: Item) -> Result | AbcplayError | None:
        try:
            return draw(engraver, document) if document else None
        except AbcplayError as error:
            return error

    engravers = [only] if only else [Engraver() for _ in range(worker_count())]
    for engraver in () if only else engravers[:count]:
        engraver.start_for_a_file()  # while the first document is made
    yield from in_turn(attempt, documents, engravers, are_kept=bool(only))
