"""Making the files of an export, on every core where there are enough of them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.prepare import Preparer
from abcplay.cli.progress import Progress
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.performance.options import Options
from abcplay.performance.sequence import Sequence
from abcplay.playback.files.atomic import replacing
from abcplay.playback.files.formats import AUDIO_FORMATS, Format
from abcplay.playback.files.midi import midi_bytes
from abcplay.playback.output import OutputChoice
from abcplay.transport.prepare import refusal
from abcplay.workers import each_result


class Job(NamedTuple):
    tunes: list[Tune]  # several for a set
    path: str
    front: int | None = None  # the voice that stands out


class Outcome(NamedTuple):
    report: str
    is_written: bool
    is_complete: bool  # a set may be written without one of its tunes


def write_all(
    jobs: list[Job], format: Format, arguments: Arguments, progress: Progress
) -> Iterator[Outcome]:
    preparer = Preparer(arguments)
    if format in AUDIO_FORMATS:
        # One file shows its own progress. Several are counted as the workers finish them.
        show = progress.show if len(jobs) == 1 else None
        work = partial(_write_audio, preparer, arguments.output, show)
        with closing(each_result(work, jobs, fewest=2, batch=1)) as outcomes:
            yield from outcomes
        return
    with ExitStack() as stack:
        draw = None
        if format == "svg":
            from abcplay.engraving.svg import Engraver

            draw = stack.enter_context(Engraver()).pages
        work_on = (
            partial(_midi, preparer)
            if format == "mid"
            else partial(_musicxml, preparer, arguments.options)
        )
        results = stack.enter_context(closing(each_result(work_on, jobs)))
        for job, (data, outcome) in zip(jobs, results, strict=True):
            try:
                data = draw(data)[0].encode() if draw and data else data
            except AbcplayError as error:  # one tune's crash does not stop a book
                complaint = reports.complaint(f"cannot write {job.path}: {error}")
                data, outcome = b"", Outcome(outcome.report + complaint, False, False)
            _save(data, job.path)
            yield outcome


def _save(data: bytes, path: str) -> None:
    if data and path == "-":
        sys.stdout.buffer.write(data)
    elif data:
        with replacing(path) as file:
            file.write(data)


def _perform(preparer: Preparer, job: Job) -> tuple[Sequence | None, Outcome]:
    sequence, tunes = preparer.prepare_together(job.tunes, job.front)
    report = "" if job.front else "".join(map(preparer.report, tunes))  # once for all the voices
    return sequence, Outcome(report, sequence is not None, all(tune.sequence for tune in tunes))


def _midi(preparer: Preparer, job: Job) -> tuple[bytes, Outcome]:
    sequence, outcome = _perform(preparer, job)
    return midi_bytes(sequence) if sequence else b"", outcome


def _musicxml(preparer: Preparer, options: Options, job: Job) -> tuple[bytes, Outcome]:
    from abcplay.engraving.musicxml import musicxml_bytes

    tune = preparer.prepare_staff(job.tunes[0])
    data, report = b"", preparer.report(tune)
    try:
        data = musicxml_bytes(tune.score, options.transpose) if tune.is_usable else b""
    except AbcplayError as error:
        report += reports.complaint(refusal(tune.piece, error))
    return data, Outcome(report, bool(data), bool(data))


def _write_audio(
    preparer: Preparer, choice: OutputChoice, show: Callable[[float], object] | None, job: Job
) -> Outcome:
    from abcplay.playback.files.audio import TooLong, write_audio

    sequence, outcome = _perform(preparer, job)
    if sequence and job.front is not None:
        sequence.title += f" ({sequence.tracks[job.front].name})"  # as a phone will list it
    try:
        if sequence:
            write_audio(
                sequence, job.path, choice.synth, choice.soundfont, show or (lambda share: None)
            )
    except TooLong as error:
        return Outcome(outcome.report + reports.complaint(error), False, False)
    return outcome
