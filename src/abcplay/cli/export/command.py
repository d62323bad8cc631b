"""`-o`: writing tunes to a file, a folder or standard output."""

import os
import sys
from contextlib import closing

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments, UsageError, is_folder
from abcplay.cli.export.file_names import file_names, names_for_voices
from abcplay.cli.export.writers import Job, write_all
from abcplay.cli.prepare import Preparer
from abcplay.cli.progress import Progress
from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.performance.options import Options
from abcplay.playback.files.atomic import identity
from abcplay.playback.files.formats import (
    AUDIO_FORMATS,
    FORMATS,
    STAFF_FORMATS,
    Format,
    format_of,
    suffixes,
)

# These shape a performance, and leave the notes on a staff as they are written.
_NOT_ON_A_STAFF = (
    "bars",
    "part",
    "times",
    "ramp",
    "echo",
    "verse",
    "tempo",
    "speed",
    "mute",
    "solo",
)


def export_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    target, to_folder = arguments.target, is_folder(arguments.target)
    inputs = arguments.selection.files
    _protect_inputs([] if to_folder else [target], inputs)
    format = (arguments.format or "mid") if to_folder else _format_of_file(tunes, arguments)
    if format in STAFF_FORMATS:
        _check_staff_options(arguments)
    jobs = _jobs(tunes, arguments, format)
    if to_folder and jobs:
        _protect_inputs([job.path for job in jobs] if os.path.exists(target) else [], inputs)
        _make_folder(target)
    written, is_complete = 0, True
    with closing(Progress(len(jobs), not arguments.quiet)) as progress:
        for done, outcome in enumerate(write_all(jobs, format, arguments, progress), 1):
            progress.say(outcome.report)
            progress.show(done)
            written += outcome.is_written
            is_complete &= outcome.is_complete
    if written and target != "-" and not arguments.quiet:
        amount = f"{reports.counted(written, 'file')} to " if to_folder else ""
        print(f"Wrote {amount}{printable(target)}")
    return is_complete


def _jobs(tunes: list[Tune], arguments: Arguments, format: Format) -> list[Job]:
    groups = [tunes] if arguments.is_set and tunes else [[tune] for tune in tunes]
    if not is_folder(arguments.target):
        return [Job(group, arguments.target) for group in groups]
    extension = f"set.{format}" if arguments.is_set else format  # apart from its first tune's file
    names = file_names([group[0] for group in groups], extension)
    jobs = [
        Job(group, os.path.join(arguments.target, name))
        for group, name in zip(groups, names, strict=True)
    ]
    if arguments.each_voice:
        return [each for job in jobs for each in _for_each_voice(job, Preparer(arguments))]
    return jobs


def _for_each_voice(job: Job, preparer: Preparer) -> list[Job]:
    voices = [voice.name for voice in preparer.score(job.tunes[0]).voices]
    paths = names_for_voices(job.path, voices)
    return [Job(job.tunes, path, front) for front, path in enumerate(paths)] or [job]


def _format_of_file(tunes: list[Tune], arguments: Arguments) -> Format:
    target = arguments.target
    format = (arguments.format or "mid") if target == "-" else format_of(target)
    if format is None:
        raise UsageError(
            f"-o {target}: end a file's name with {suffixes(FORMATS)}, or a folder's with /"
        )
    if target == "-" and format in AUDIO_FORMATS:
        raise UsageError(f"-o - takes mid, musicxml or svg, not --format {format}")
    if arguments.format not in (None, format):
        raise UsageError(f"-o {target} takes {format}, not --format {arguments.format}")
    if len(tunes) > 1 and not arguments.is_set:
        joining = "" if format in STAFF_FORMATS else " join them with --set,"
        advice = f"pick one with --tune,{joining} or write them all with -o DIR/"
        raise UsageError(f"{len(tunes):,} tunes cannot go into one file; {advice}")
    if target == "-" and format == "mid" and sys.stdout.isatty():
        raise UsageError("-o - would print MIDI data on the terminal; redirect or pipe it")
    return format


def _check_staff_options(arguments: Arguments) -> None:
    if arguments.is_set or arguments.each_voice:
        flag = "--set" if arguments.is_set else "--each-voice"
        raise UsageError(
            f"{flag} shapes a performance, and a staff shows each tune as it is written"
        )
    usual = Options()
    unused = [
        f"--{n}" for n in _NOT_ON_A_STAFF if getattr(arguments.options, n) != getattr(usual, n)
    ]
    if unused and not arguments.quiet:
        reports.complain(
            f"a staff shows the whole tune as it is written, without {', '.join(unused)}"
        )


def _protect_inputs(paths: list[str], inputs: tuple[str, ...]) -> None:
    existing = {found: path for path in paths if path != "-" and (found := identity(path))}
    for file in (file for path in inputs if existing for file in files_below(path)):
        if (found := identity(0 if file == "-" else file)) and (path := existing.get(found)):
            raise AbcplayError(f"cannot write {path}: it is an input file")


def _make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise AbcplayError(f"cannot make the folder {path}: {reason}") from error
