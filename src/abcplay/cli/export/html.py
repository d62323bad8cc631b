"""HTML: the chosen tunes as a page to practise from."""

from functools import partial

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments, UsageError
from abcplay.cli.export.jobs import Files, Job, Outcome
from abcplay.cli.prepare import Preparer
from abcplay.cli.progress import Progress
from abcplay.page.standalone.document import MOST_TUNES, standalone_page


def make_files(jobs: list[Job], arguments: Arguments, progress: Progress) -> Files:
    if (most := max((len(job.tunes) for job in jobs), default=0)) > MOST_TUNES:
        advice = "choose some with --tune, or write a page for each with -o DIR/ --format html"
        raise UsageError(f"a page takes at most {MOST_TUNES} tunes, not {most:,}; {advice}")
    preparer, done = Preparer(arguments), 0
    for job in jobs:
        html, tunes, warnings = standalone_page(
            [*map(preparer.score, job.tunes)],
            arguments.options,
            arguments.is_set,
            arguments.output,
            arguments.title,
            is_strict=arguments.strict,
            show=partial(_show, progress, done, len(job.tunes)),
        )
        done += len(job.tunes)
        report = "".join([*map(preparer.report, tunes), *map(reports.complaint, warnings)])
        yield html, Outcome(report, bool(html), all(tune.is_usable for tune in tunes))


def _show(progress: Progress, before: int, count: int, share: float) -> None:
    progress.show(before + count * share)
