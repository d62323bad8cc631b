"""A book of tunes: their pages, with a title page, contents and an index, set by typst."""

import re
from collections.abc import Callable, Iterable
from tempfile import TemporaryDirectory
from textwrap import shorten
from typing import NamedTuple

from abcplay.engraving.book.index import index_of
from abcplay.engraving.book.pages import BOTTOM, SIDE, TOP, Pages, draw_pages
from abcplay.engraving.library import Library, LibraryProcess
from abcplay.errors import AbcplayError

_TYPST = Library(
    "typst", "abcplay.engraving.book.typesetting", "making a PDF", "make the PDF", "book"
)
# typst's own, so that a book is the same everywhere. It is a little wider than Times.
_FONT = 'font-family="Libertinus Serif" letter-spacing="-5"'
_AS_WIDE_AS_TIMES = re.compile(' textLength="[0-9]+" lengthAdjust="[A-Za-z]+"')
_FEWEST_FOR_LISTS = 10  # tunes
_LONGEST_IN_FOOTER = 80  # letters
_MOST_LETTERS_NAMED = 8
_PATIENCE = 60.0  # seconds, and one more for each page


class Book(NamedTuple):
    pdf: bytes  # empty if no tune could be drawn
    failures: dict[int, str]  # why a tune is left out, by its place among the documents
    warnings: list[str]


def make_book(
    documents: Iterable[bytes],
    title: str = "",
    paper: str | None = None,
    is_set: bool = False,
    show: Callable[[int], object] = lambda done: None,
) -> Book:
    """Each document is a tune's MusicXML, and an empty one is passed over."""
    with Typesetter() as typesetter:
        return typesetter.book(draw_pages(documents, paper, is_set, show), title)


class Typesetter(LibraryProcess):
    def __init__(self) -> None:
        super().__init__(_TYPST)
        self.start()

    def book(self, pages: Pages, title: str) -> Book:
        if not pages.drawings:
            return Book(b"", pages.failures, [])
        pictures = [_AS_WIDE_AS_TIMES.sub("", picture) for picture in pages.pictures(_FONT)]
        try:
            scratch = TemporaryDirectory(prefix="abcplay-", ignore_cleanup_errors=True)
        except OSError as error:
            raise AbcplayError(f"cannot make a folder for the pages: {error.strerror}") from error
        with scratch as folder:
            question = [_for_template(pages, title), pictures, folder]
            pdf, missing = self.answer(*question, seconds=_PATIENCE + len(pictures))
        return Book(pdf, pages.failures, [_no_font_for(missing)] if missing else [])


def _for_template(pages: Pages, title: str) -> dict[str, object]:
    titles = [drawing.titles for drawing in pages.drawings]
    has_lists = len(titles) >= _FEWEST_FOR_LISTS
    title = " ".join("".join(each if each.isprintable() else " " for each in title).split())
    return {
        "title": title,
        "short-title": shorten(title, _LONGEST_IN_FOOTER, placeholder="\u2026"),
        "tunes": [own[0] if own else "Untitled" for own in titles],
        "has-contents": has_lists,
        "index": index_of(titles) if has_lists else [],
        "paper": pages.paper,
        "margins": {"x": SIDE, "top": TOP, "bottom": BOTTOM},
        "starts": pages.starts(),
    }


def _no_font_for(letters: list[str]) -> str:
    named = ", ".join(f"{each} (U+{ord(each):04X})" for each in letters[:_MOST_LETTERS_NAMED])
    more = len(letters) - _MOST_LETTERS_NAMED
    return (
        f"no font on this system has {named}{f' or {more} more' if more > 0 else ''}, "
        "so the PDF shows a box for each; install one that does, such as a Noto font"
    )
