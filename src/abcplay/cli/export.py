"""`-o`: writing tunes to a file, a folder or standard output."""

import os
import sys
from argparse import Namespace
from contextlib import closing
from functools import partial

from abcplay.cli import reports
from abcplay.cli.arguments import UsageError
from abcplay.cli.names import file_names
from abcplay.cli.pool import each_result
from abcplay.cli.progress import Progress
from abcplay.cli.rehearsal import Rehearsal
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.text import printable
from abcplay.playback.files import format_of, identity, replacing
from abcplay.playback.midifile import midi_bytes


def export_tunes(tunes: list[Tune], arguments: Namespace) -> bool:
    target: str = arguments.output
    is_folder = target != "-" and (target.endswith(("/", os.sep)) or os.path.isdir(target))
    if is_folder:
        format = arguments.format or "mid"
        paths = [os.path.join(target, name) for name in file_names(tunes, format)]
        _protect_inputs(paths, arguments.files)
    else:
        _protect_inputs([target], arguments.files)
        format = _format_of_file(tunes, arguments)
        paths = [target] * len(tunes)
    if is_folder and tunes:
        _make_folder(target)
    with closing(Progress(len(tunes), not arguments.quiet)) as progress:
        write = _write_wav_files if format == "wav" else _write_midi_files
        written = write(tunes, paths, arguments, progress)
    if written and target != "-" and not arguments.quiet:
        amount = f"{reports.counted(written, 'file')} to " if is_folder else ""
        print(f"Wrote {amount}{printable(target)}")
    return written == len(tunes)


def _format_of_file(tunes: list[Tune], arguments: Namespace) -> str:
    target = arguments.output
    format = "mid" if target == "-" else format_of(target)
    if format is None:
        raise UsageError(f"-o {target}: end a file's name with .mid or .wav, or a folder's with /")
    if arguments.format not in (None, format):
        raise UsageError(f"-o {target} takes {format}, not --format {arguments.format}")
    if len(tunes) > 1:
        advice = "pick one with --tune, or write them all with -o DIR/"
        raise UsageError(f"{len(tunes):,} tunes cannot go into one file; {advice}")
    if target == "-" and sys.stdout.isatty():
        raise UsageError("-o - would print MIDI data on the terminal; redirect or pipe it")
    return format


def _protect_inputs(paths: list[str], inputs: list[str]) -> None:
    protected = {identity(0 if path == "-" else path) for path in inputs} - {None}
    for path in paths:
        if path != "-" and identity(path) in protected:
            raise AbcplayError(f"cannot write {path}: it is an input file")


def _make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise AbcplayError(f"cannot make the folder {path}: {reason}") from error


def _write_midi_files(
    tunes: list[Tune], paths: list[str], arguments: Namespace, progress: Progress
) -> int:
    written = 0
    with closing(each_result(partial(_midi, Rehearsal(arguments)), tunes)) as results:
        for done, (path, (data, report)) in enumerate(zip(paths, results, strict=True), 1):
            progress.say(report)
            if data and path == "-":
                sys.stdout.buffer.write(data)
            elif data:
                with replacing(path) as file:
                    file.write(data)
            written += bool(data)
            progress.show(done)
    return written


def _midi(rehearsal: Rehearsal, tune: Tune) -> tuple[bytes | None, str]:
    rehearsed = rehearsal.rehearse(tune)
    sequence = rehearsed.sequence
    return midi_bytes(sequence) if sequence else None, rehearsal.report(rehearsed)


def _write_wav_files(
    tunes: list[Tune], paths: list[str], arguments: Namespace, progress: Progress
) -> int:
    from abcplay.playback.wav import TooLong, write_wav

    def show(done: int, share: float) -> None:
        progress.show(done + share)

    rehearsal = Rehearsal(arguments)
    synth = arguments.synth, arguments.soundfont
    written = 0
    for done, (tune, path) in enumerate(zip(tunes, paths, strict=True)):
        rehearsed = rehearsal.rehearse(tune)
        progress.say(rehearsal.report(rehearsed))
        try:
            if rehearsed.sequence:
                write_wav(rehearsed.sequence, path, *synth, partial(show, done))
                written += 1
        except TooLong as error:
            progress.say(reports.complaint(error))
    return written
