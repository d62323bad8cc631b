"""The index as the command uses it: in the user's cache folder, built on every core."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial

from abcplay import __version__
from abcplay.cli.config import cache_folder
from abcplay.cli.progress import Progress
from abcplay.cli.reports import complain
from abcplay.collection.index import Index, Row, Work
from abcplay.notation.book import Tune
from abcplay.workers import each_result


def open_index(report: Callable[[str], None], quiet: bool) -> Index:
    def warn(problem: str) -> None:
        if not quiet:
            complain(problem)

    try:
        from abcplay.collection.cache import Cache

        cache = Cache(cache_folder(), warn)
    except ImportError as error:  # a Python built without SQLite
        warn(f"cannot keep an index, so searches are slow: {error}")
        cache = None
    return Index(cache, __version__, partial(_with_progress, quiet), report)


def _with_progress(quiet: bool, work: Work, tunes: list[Tune]) -> Generator[Row, None, None]:
    with (
        closing(Progress(len(tunes), not quiet, "Indexing")) as progress,
        closing(each_result(work, tunes)) as rows,
    ):
        for done, row in enumerate(rows, 1):
            progress.show(done)
            yield row
