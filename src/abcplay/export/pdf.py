"""PDF: the chosen tunes as a book."""

from contextlib import ExitStack, closing
from itertools import count, islice

from abcplay.engraving.book.pages import draw_pages
from abcplay.engraving.book.pdf import Typesetter
from abcplay.engraving.svg import Engraver
from abcplay.export.output_file import Contents, OutputFile
from abcplay.export.staff import musicxml_of_each
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import TuneSet
from abcplay.setlist.settings import Settings


def pdf_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    tunes, done = [tune for file in files for tune in file.tunes], count(1)

    def count_one(_: int) -> None:
        messages.show(next(done) / len(tunes))

    with ExitStack() as stack:
        typesetter = stack.enter_context(Typesetter())
        engraver = stack.enter_context(Engraver()) if len(files) > 1 else None  # one for them all
        documents = stack.enter_context(closing(musicxml_of_each(tunes, settings, messages)))
        for file in files:
            own, is_set = islice(documents, len(file.tunes)), isinstance(file.items[0], TuneSet)
            pages = draw_pages(own, settings.look.paper, is_set, count_one, engraver)
            pdf, failures, warnings = typesetter.book(pages, settings.look.title)
            for place, reason in failures.items():
                messages.refuse(reason, file.tunes[place])
            for warning in warnings:
                messages.advise(warning)
            yield pdf
