"""A book's pages, with a title page, contents and an index, set by typst."""

import re
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from itertools import chain, islice
from tempfile import TemporaryDirectory
from textwrap import shorten
from typing import NamedTuple

from abcplay.engraving.book.index import index_of
from abcplay.engraving.book.outline import Outline
from abcplay.engraving.book.pages import Sheet
from abcplay.engraving.book.pagination import Mark
from abcplay.engraving.book.paper import BOTTOM, SIDE, TOP
from abcplay.engraving.book.scripts import kept_apart
from abcplay.engraving.library import Library, LibraryProcess
from abcplay.errors import AbcplayError

_TYPST = Library(
    "typst", "abcplay.engraving.book.typesetting", "making a PDF", "make the PDF", "book"
)
# typst's own, so that a book is the same everywhere. It is a little wider than Times.
_FONT = 'font-family="Libertinus Serif" letter-spacing="-5"'
_AS_WIDE_AS_TIMES = re.compile(' textLength="[0-9]+" lengthAdjust="[A-Za-z]+"')
_BATCH = 6  # pages, since typst holds 2 MB for each page of SVG
_LARGE = 200  # pages
_FEWEST_TUNES, _FEWEST_SETS = 10, 2  # for contents and an index
_LARGEST_LISTS = 1.8  # the zoom of the contents and the index
_LONGEST_IN_FOOTER = 80  # letters
_MOST_LETTERS_NAMED = 8
_PATIENCE = 60.0  # seconds, and one more for each page


class Book(NamedTuple):
    pdf: bytes  # empty if no tune could be drawn
    warnings: list[str]


class Typesetter(LibraryProcess):
    def __init__(self) -> None:
        super().__init__(_TYPST)
        self.start_for_a_file()

    def book(self, outline: Outline, sheets: Iterator[Sheet]) -> Book:
        try:
            scratch = TemporaryDirectory(prefix="abcplay-", ignore_cleanup_errors=True)
        except OSError as error:
            raise AbcplayError(f"cannot make a folder for the pages: {error.strerror}") from error
        with scratch as folder:
            done, letters = self._set_music(sheets, folder)
            if all(mark.is_set for sheet in done for mark, _ in sheet.marks):
                return Book(b"", [])
            question = _for_template(outline, done), letters, folder
            # typst keeps 100 MB from setting the pages, which a large book cannot spare.
            with Typesetter() if len(done) > _LARGE else nullcontext(self) as binder:
                pdf, missing = binder.answer("book", *question, seconds=_PATIENCE + len(done))
        return Book(pdf, [_no_font_for(missing)] if missing else [])

    def _set_music(self, sheets: Iterator[Sheet], folder: str) -> tuple[list[Sheet], set[str]]:
        """Each batch is set while the next is drawn. It gives the sheets and their letters."""
        done: list[Sheet] = []
        in_hand: list[Future[set[str]]] = []
        thread = ThreadPoolExecutor(1)
        try:
            while batch := [*islice(sheets, _BATCH)]:
                pages = [(s.paper, _AS_WIDE_AS_TIMES.sub("", s.picture(_FONT))) for s in batch]
                question = "pages", pages, folder, len(in_hand)
                in_hand.append(thread.submit(self.answer, *question, seconds=_PATIENCE))
                done += (sheet._replace(content="", glyphs=[]) for sheet in batch)
                for earlier in in_hand[-4:-3]:  # so that pictures do not pile up
                    earlier.result()
            return done, {*chain.from_iterable(each.result() for each in in_hand)}
        except BaseException:
            self.close()  # before the folder goes
            raise
        finally:
            thread.shutdown(cancel_futures=True)


def _for_template(outline: Outline, sheets: list[Sheet]) -> dict[str, object]:
    marks = [mark for sheet in sheets for mark, _ in sheet.marks]
    sets = sum(mark.is_set for mark in marks)
    is_leaflet = outline.is_one_set and len(sheets) == 1
    has_lists = not is_leaflet and (len(marks) - sets >= _FEWEST_TUNES or sets >= _FEWEST_SETS)
    index = index_of([[] if mark.is_set else mark.titles for mark in marks]) if has_lists else []
    title, numbers = outline.style.title, iter(range(len(marks)))
    listed = [*_listed(marks)]
    return {
        "name": title or listed[0]["title"],
        "title": "" if is_leaflet else title,
        "short-title": ""
        if is_leaflet
        else shorten(title, _LONGEST_IN_FOOTER, placeholder="\u2026"),
        "edition": outline.style.edition,
        "zoom": min(max(outline.style.zoom, 1), _LARGEST_LISTS),
        "marks": listed,
        "has-contents": has_lists,
        "index": [
            (initial, [entry._replace(title=kept_apart(entry.title)) for entry in entries])
            for initial, entries in index
        ],
        "paper": sheets[0].paper,
        "margins": {"x": SIDE, "top": TOP, "bottom": BOTTOM},
        "sheets": [
            (sheet.paper, [(next(numbers), top) for _, top in sheet.marks], sheet.is_left_hand)
            for sheet in sheets
        ],
        # A file's own title page and preface come before the contents.
        "front": next(number for number, sheet in enumerate(sheets) if sheet.marks),
        "batch": _BATCH,
    }


def _listed(marks: list[Mark]) -> Iterator[dict[str, object]]:
    was_under_set = False
    for titles, is_set, is_in_set in marks:
        title = titles[0] if titles else "Untitled"
        is_under_set = was_under_set and is_in_set
        yield {
            "title": title,
            "listed": kept_apart(title),
            "level": 1 + is_under_set,
            "is-set": is_set,
            "follows-set": was_under_set and not is_in_set,
        }
        was_under_set = is_set or is_under_set


def _no_font_for(letters: list[str]) -> str:
    named = ", ".join(f"{each} (U+{ord(each):04X})" for each in letters[:_MOST_LETTERS_NAMED])
    more = len(letters) - _MOST_LETTERS_NAMED
    return (
        f"no font on this system has {named}{f' or {more} more' if more > 0 else ''}, "
        "so the PDF shows a box for each; install one that does, such as a Noto font"
    )
