"""`-o`: writing tunes to a file, a folder or standard output."""

import os
import sys
from contextlib import closing

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments, UsageError, is_folder
from abcplay.cli.export.file_names import file_names, names_for_voices
from abcplay.cli.export.jobs import Job
from abcplay.cli.export.writers import write_all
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
    BOOK_FORMATS,
    FORMATS,
    STAFF_FORMATS,
    Format,
    format_of,
    suffixes,
)

# These shape a performance, and leave the notes on a staff as they are written.
_NOT_AS_WRITTEN = (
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
    _check_options(format, arguments)
    jobs = _jobs(tunes, arguments, format)
    if to_folder and os.path.exists(target):
        _protect_inputs([job.path for job in jobs], inputs)
    if format == "abc" and not arguments.overwrite:
        _protect_abc_files([job.path for job in jobs])
    if to_folder and jobs:
        _make_folder(target)
    written, is_complete = 0, True
    steps = len(tunes) if format in BOOK_FORMATS else len(jobs)
    with (
        closing(Progress(steps, not arguments.quiet)) as progress,
        closing(write_all(jobs, format, arguments, progress)) as outcomes,
    ):
        for done, outcome in enumerate(outcomes, 1):
            progress.say(outcome.report)
            if format not in BOOK_FORMATS:  # which count their tunes themselves
                progress.show(done)
            written += outcome.is_written
            is_complete &= outcome.is_complete
    if written and target != "-" and not arguments.quiet:
        amount = f"{reports.counted(written, 'file')} to " if to_folder else ""
        print(f"Wrote {amount}{printable(target)}")
    return is_complete


def _jobs(tunes: list[Tune], arguments: Arguments, format: Format) -> list[Job]:
    if not is_folder(arguments.target):
        return [Job(tunes, arguments.target)] if tunes else []
    groups = [tunes] if arguments.is_set and tunes else [[tune] for tune in tunes]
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
    """And for each of two parts that share a voice, written as chords."""
    from abcplay.score.choir import parts_of

    score = preparer.score(job.tunes[0])
    paths = [*names_for_voices(job.path, [voice.name for voice in score.voices])]
    jobs = [Job(job.tunes, path, front) for front, path in enumerate(paths)]
    for front, part in enumerate(parts_of(score)):
        if part.notes is not None:
            names = (next(names_for_voices(job.path, [part.name + end])) for end in ("", " part"))
            jobs += [Job(job.tunes, path, front, True) for path in names if path not in paths][:1]
    return jobs or [job]


def _format_of_file(tunes: list[Tune], arguments: Arguments) -> Format:
    target = arguments.target
    format = (arguments.format or "mid") if target == "-" else format_of(target)
    if format is None:
        raise UsageError(
            f"-o {target}: end a file's name with {suffixes(FORMATS)}, or a folder's with /"
        )
    if target == "-" and format in AUDIO_FORMATS:
        raise UsageError(f"-o - takes no audio; write a file, such as -o song.{format}")
    if arguments.format not in (None, format):
        raise UsageError(f"-o {target} takes {format}, not --format {arguments.format}")
    if len(tunes) > 1 and not arguments.is_set and format not in BOOK_FORMATS:
        joining = (
            " make a book with -o x.pdf," if format in STAFF_FORMATS else " join them with --set,"
        )
        advice = f"pick one with --tune,{joining} or write them all with -o DIR/"
        raise UsageError(f"{len(tunes):,} tunes cannot go into one file; {advice}")
    if target == "-" and format in ("mid", "pdf") and sys.stdout.isatty():
        kind = "MIDI" if format == "mid" else "PDF"
        raise UsageError(f"-o - would print {kind} data on the terminal; redirect or pipe it")
    return format


def _check_options(format: Format, arguments: Arguments) -> None:
    is_as_written = format in (*STAFF_FORMATS, "pdf", "abc")
    if arguments.each_voice and (is_as_written or format == "html"):
        raise UsageError(f"--each-voice is for MIDI and audio; one .{format} file has every voice")
    if arguments.is_set and format in STAFF_FORMATS:
        raise UsageError(f"--set cannot go into one .{format} file; -o set.pdf prints a set")
    options, usual = arguments.options, Options()
    unused = [f"--{n}" for n in _NOT_AS_WRITTEN if getattr(options, n) != getattr(usual, n)]
    if unused and is_as_written and not arguments.quiet:
        what = "ABC keeps" if format == "abc" else "a staff shows"
        reports.complain(f"{what} the whole tune as it is written, without {', '.join(unused)}")
    if arguments.title and format not in ("pdf", "html"):
        raise UsageError(f"--title is for a .pdf or .html book, not for .{format}")


def _protect_abc_files(paths: list[str]) -> None:
    """Other files can be made again. Someone's ABC may be the only copy."""
    if existing := [path for path in paths if path != "-" and os.path.lexists(path)]:
        more = f" (and {len(existing) - 1:,} more)" if existing[1:] else ""
        raise AbcplayError(f"{existing[0]} exists{more}; choose another name, or add --overwrite")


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
