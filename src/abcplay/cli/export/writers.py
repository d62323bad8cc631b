"""Making the files of an export, on every core where there are enough of them."""

import sys
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.export.jobs import Files, Job, Outcome
from abcplay.cli.prepare import Preparer
from abcplay.cli.progress import Progress
from abcplay.performance.sequence import Sequence
from abcplay.playback.files.atomic import replacing
from abcplay.playback.files.formats import AUDIO_FORMATS, Format
from abcplay.playback.files.midi import midi_bytes
from abcplay.playback.output import OutputChoice
from abcplay.workers.pool import each_result


def write_all(
    jobs: list[Job], format: Format, arguments: Arguments, progress: Progress
) -> Generator[Outcome, None, None]:
    if format in AUDIO_FORMATS:
        # One file shows its own progress. Several are counted as the workers finish them.
        show = progress.show if len(jobs) == 1 else None
        work = partial(_write_audio, Preparer(arguments), arguments.output, show)
        with closing(each_result(work, jobs, fewest=2, batch=1)) as outcomes:
            yield from outcomes
        return
    with closing(_make_files(jobs, format, arguments, progress)) as files:
        for job, (data, outcome) in zip(jobs, files, strict=True):
            _save(data, job.path)
            yield outcome


def _make_files(jobs: list[Job], format: Format, arguments: Arguments, progress: Progress) -> Files:
    match format:
        case "musicxml":
            from abcplay.cli.export.staff import musicxml_files

            return musicxml_files(jobs, arguments)
        case "svg":
            from abcplay.cli.export.staff import svg_files

            return svg_files(jobs, arguments)
        case "pdf":
            from abcplay.cli.export import pdf

            return pdf.make_files(jobs, arguments, progress)
        case "abc":
            from abcplay.cli.export import abc

            return abc.make_files(jobs, arguments, progress)
        case "html":
            from abcplay.cli.export import html

            return html.make_files(jobs, arguments, progress)
        case _:
            return each_result(partial(_midi, Preparer(arguments)), jobs)


def _save(data: bytes, path: str) -> None:
    if data and path == "-":
        sys.stdout.buffer.write(data)
    elif data:
        with replacing(path) as file:
            file.write(data)


def _perform(preparer: Preparer, job: Job) -> tuple[Sequence | None, Outcome]:
    sequence, tunes = preparer.prepare_together(job.tunes, job.front, job.in_parts)
    is_reported = job.front or job.in_parts  # with the first voice
    report = "" if is_reported else "".join(map(preparer.report, tunes))
    return sequence, Outcome(report, sequence is not None, all(tune.sequence for tune in tunes))


def _midi(preparer: Preparer, job: Job) -> tuple[bytes, Outcome]:
    sequence, outcome = _perform(preparer, job)
    return midi_bytes(sequence) if sequence else b"", outcome


def _write_audio(
    preparer: Preparer, choice: OutputChoice, show: Callable[[float], object] | None, job: Job
) -> Outcome:
    from abcplay.playback.files.audio import TooLong, write_audio

    sequence, outcome = _perform(preparer, job)
    if sequence and job.front is not None:
        sequence.title += f" ({sequence.tracks[job.front].shown_name})"  # as a phone will list it
    try:
        if sequence:
            write_audio(
                sequence, job.path, choice.synth, choice.soundfont, show or (lambda share: None)
            )
    except TooLong as error:
        return Outcome(outcome.report + reports.complaint(error), False, False)
    return outcome
