"""ABC: the chosen tunes as they are typed, in another key or with chords if that is asked for."""

from contextlib import closing
from functools import partial
from itertools import islice

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.export.jobs import Files, Job, Outcome
from abcplay.cli.prepare import Preparer
from abcplay.cli.progress import Progress
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.writing.tunebook import tunebook_bytes
from abcplay.performance.options import Options
from abcplay.score.rewriting.abc import tune_as_abc
from abcplay.transport.prepare import refusal
from abcplay.workers.pool import each_result


def make_files(jobs: list[Job], arguments: Arguments, progress: Progress) -> Files:
    work = partial(_text, Preparer(arguments), arguments.options)
    done = 0
    with closing(each_result(work, [tune for job in jobs for tune in job.tunes])) as results:
        for job in jobs:
            written, report = [], ""
            for tune, (text, said) in zip(job.tunes, islice(results, len(job.tunes)), strict=True):
                written += [(tune, text)] if text else []
                report += said
                progress.show(done := done + 1)
            outcome = Outcome(report, bool(written), len(written) == len(job.tunes))
            yield tunebook_bytes(written) if written else b"", outcome


def _text(preparer: Preparer, options: Options, tune: Tune) -> tuple[str, str]:
    """With its report. A tune that cannot be written has no text."""
    prepared = preparer.prepare_staff(tune)
    report = preparer.report(prepared)
    if not prepared.is_usable:
        return "", report
    try:
        changes = options.transpose, options.tonic, options.auto_chords
        return tune_as_abc(tune, options.accidentals, *changes), report
    except AbcplayError as error:
        return "", report + reports.complaint(refusal(prepared.piece, error))
