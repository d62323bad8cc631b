"""MusicXML drawn as SVG by Verovio: one tune, or many on every core."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from queue import SimpleQueue
from typing import TypeVar

from abcplay.engraving.process import Job, Process
from abcplay.engraving.strips import Drawing, Strip, whole_svg
from abcplay.errors import AbcplayError
from abcplay.workers import worker_count

Result = TypeVar("Result")

DEFAULT_WIDTH = 900  # CSS pixels
PATIENCE = 20.0  # seconds, and as many again for each megabyte of MusicXML

_JOB = Job("Verovio", "abcplay.engraving.drawing.draw", "drawing a staff", "draw the staff", "tune")
_WIDTHS = 200, 8000
_UNITS_PER_PIXEL = 24  # which makes a staff 30 pixels high
_NARROWEST = 12_000  # a narrower page gets a smaller staff, so that a line has room for some bars
_MARGIN = 400
_MOST_IN_HAND = 4  # tunes for each worker


class Engraver(Process):
    def __init__(self) -> None:
        super().__init__(_JOB)

    def svg(self, musicxml: bytes, width: int | None = None) -> str:
        """A picture as tall as the music, and `width` CSS pixels wide."""
        width = min(max(width or DEFAULT_WIDTH, _WIDTHS[0]), _WIDTHS[1])
        across = max(width * _UNITS_PER_PIXEL, _NARROWEST) - 2 * _MARGIN
        return whole_svg(self.drawing(musicxml, across), _MARGIN, width)

    def drawing(self, musicxml: bytes, width: int, for_print: bool = False) -> Drawing:
        """The width is in the units of `strips`. For print, the notes have no groups or ids."""
        question = [musicxml.decode(errors="replace"), width, for_print]
        drawing = Drawing(*self.ask(question, PATIENCE * (1 + len(musicxml) / 10**6)))
        return drawing._replace(strips=[Strip(*strip) for strip in drawing.strips])


def svg_of_each(documents: Iterable[bytes]) -> Generator[str | AbcplayError, None, None]:
    """An empty document gives an empty picture."""
    with closing(draw_each(Engraver.svg, documents)) as pictures:
        yield from (picture or "" for picture in pictures)


def draw_each(
    draw: Callable[[Engraver, bytes], Result],
    documents: Iterable[bytes],
    only: Engraver | None = None,
) -> Generator[Result | AbcplayError | None, None, None]:
    """In order, with none for an empty document. Close the generator to stop the workers.

    With `only`, no other is started.
    """
    from concurrent.futures import Future, ThreadPoolExecutor

    idle = SimpleQueue[Engraver]()

    def attempt(musicxml: bytes) -> Result | AbcplayError | None:
        engraver = idle.get()
        try:
            return draw(engraver, musicxml) if musicxml else None
        except AbcplayError as error:
            return error
        finally:
            idle.put(engraver)

    count = 1 if only else worker_count()
    in_hand: deque[Future[Result | AbcplayError | None]] = deque()
    with ThreadPoolExecutor(count) as threads, ExitStack() as engravers:
        idle.put(only or engravers.enter_context(Engraver()))
        try:
            for index, musicxml in enumerate(documents):
                if 0 < index < count:
                    idle.put(engravers.enter_context(Engraver()))
                in_hand.append(threads.submit(attempt, musicxml))
                while in_hand and (in_hand[0].done() or len(in_hand) > _MOST_IN_HAND * count):
                    yield in_hand.popleft().result()
            while in_hand:
                yield in_hand.popleft().result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
