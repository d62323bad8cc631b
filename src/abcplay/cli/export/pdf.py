"""PDF: the chosen tunes as a book."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.export.jobs import Files, Job, Outcome
from abcplay.cli.export.staff import musicxml_of_each
from abcplay.cli.progress import Progress
from abcplay.engraving.book.pages import draw_pages
from abcplay.engraving.book.pdf import Typesetter
from abcplay.engraving.svg import Engraver


def make_files(jobs: list[Job], arguments: Arguments, progress: Progress) -> Files:
    tunes = [tune for job in jobs for tune in job.tunes]
    done = 0

    def reported(results: Iterator[tuple[bytes, str]]) -> Iterator[bytes]:
        for musicxml, report in results:
            progress.say(report)
            yield musicxml

    def count_one() -> None:
        nonlocal done
        done += 1
        progress.show(done)

    with ExitStack() as stack:
        typesetter = stack.enter_context(Typesetter())
        engraver = stack.enter_context(Engraver()) if len(jobs) > 1 else None  # one for them all
        documents = reported(stack.enter_context(closing(musicxml_of_each(tunes, arguments))))
        for job in jobs:
            own = islice(documents, len(job.tunes))
            pages = draw_pages(
                own, arguments.paper, arguments.is_set, lambda _: count_one(), engraver
            )
            pdf, failures, warnings = typesetter.book(pages, arguments.title)
            problems = [
                f"{_name(job, place)} is left out: {why}" for place, why in failures.items()
            ]
            report = "".join(map(reports.complaint, problems + warnings))
            yield pdf, Outcome(report, bool(pdf), len(pages.drawings) == len(job.tunes))


def _name(job: Job, place: int) -> str:
    return job.tunes[place].title or f"tune {place + 1} of {job.path}"
