"""MusicXML and SVG: each tune as it is written."""

from collections.abc import Generator
from contextlib import closing
from functools import partial
from itertools import tee

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.export.jobs import Files, Job, Outcome
from abcplay.cli.prepare import Preparer
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.transport.prepare import refusal, staff_of
from abcplay.workers.pool import each_result


def musicxml_of_each(
    tunes: list[Tune], arguments: Arguments
) -> Generator[tuple[bytes, str], None, None]:
    """Each with its report. A tune that cannot be drawn has no bytes."""
    return each_result(partial(_musicxml, Preparer(arguments), arguments), tunes)


def musicxml_files(jobs: list[Job], arguments: Arguments) -> Files:
    with closing(musicxml_of_each([job.tunes[0] for job in jobs], arguments)) as results:
        for data, report in results:
            yield data, Outcome(report, bool(data), bool(data))


def svg_files(jobs: list[Job], arguments: Arguments) -> Files:
    from abcplay.engraving.svg import svg_of_each

    with closing(musicxml_of_each([job.tunes[0] for job in jobs], arguments)) as results:
        to_draw, drawn = tee(results)
        with closing(svg_of_each(data for data, _ in to_draw)) as pictures:
            for job, picture, (_, report) in zip(jobs, pictures, drawn, strict=True):
                if isinstance(picture, AbcplayError):  # one tune's crash does not stop a book
                    report += reports.complaint(f"cannot write {job.path}: {picture}")
                    picture = ""
                yield picture.encode(), Outcome(report, bool(picture), bool(picture))


def _musicxml(preparer: Preparer, arguments: Arguments, tune: Tune) -> tuple[bytes, str]:
    prepared, options = preparer.prepare_staff(tune), arguments.options
    data, remark = b"", ""
    try:
        if prepared.is_usable:
            data, advice = staff_of(prepared.score, options)
            remark = "" if arguments.quiet else advice
    except AbcplayError as error:
        remark = str(error)
    report = preparer.report(prepared)
    return data, report + (remark and reports.complaint(refusal(prepared.piece, remark)))
