"""The index as the command uses it: in the user's cache folder, built on every core."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

from abcplay.cli.arguments import Selection
from abcplay.cli.config import cache_folder
from abcplay.cli.progress import Progress
from abcplay.cli.reports import complain
from abcplay.collection.books import STANDARD_INPUT
from abcplay.collection.index import Index, Row, Work, open_cache
from abcplay.notation.book import Tune
from abcplay.workers.pool import each_result

if TYPE_CHECKING:
    from abcplay.collection.finder import Finder


def open_index(report: Callable[[str], None], quiet: bool) -> Index:
    def warn(problem: str) -> None:
        if not quiet:
            complain(problem)

    return Index(open_cache(cache_folder(), warn), partial(_with_progress, quiet), report)


def open_finder(selection: Selection, tunes: list[Tune]) -> "Finder":
    """For the page. Standard input can be read only once, so its text comes from its tunes."""
    from abcplay.collection.finder import Finder

    piped = (tune.book.source for tune in tunes if tune.book.source.name == STANDARD_INPUT)
    return Finder(selection.files, cache_folder(), next((source.text for source in piped), ""))


def _with_progress(quiet: bool, work: Work, tunes: list[Tune]) -> Generator[Row, None, None]:
    with (
        closing(Progress(len(tunes), not quiet, "Indexing")) as progress,
        closing(each_result(work, tunes)) as rows,
    ):
        for done, row in enumerate(rows, 1):
            progress.show(done)
            yield row
