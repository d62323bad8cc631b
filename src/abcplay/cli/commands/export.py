"""`-o`: writing tunes to a file, a folder or standard output."""

import os
import sys
from contextlib import closing
from functools import partial

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments, UsageError
from abcplay.cli.commands.file_names import file_names
from abcplay.cli.prepare import Preparer
from abcplay.cli.progress import Progress
from abcplay.cli.workers import each_result
from abcplay.errors import AbcplayError
from abcplay.notation.source.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.playback.files.atomic import identity, replacing
from abcplay.playback.files.formats import Format, format_of
from abcplay.playback.files.midi import midi_bytes


def export_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    target = arguments.target
    is_folder = target != "-" and (target.endswith(("/", os.sep)) or os.path.isdir(target))
    if is_folder:
        format = arguments.format or "mid"
        paths = [os.path.join(target, name) for name in file_names(tunes, format)]
        _protect_inputs(paths if os.path.exists(target) else [], arguments.selection.files)
    else:
        _protect_inputs([target], arguments.selection.files)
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


def _format_of_file(tunes: list[Tune], arguments: Arguments) -> Format:
    target = arguments.target
    format: Format | None = "mid" if target == "-" else format_of(target)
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


def _protect_inputs(paths: list[str], inputs: tuple[str, ...]) -> None:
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
    tunes: list[Tune], paths: list[str], arguments: Arguments, progress: Progress
) -> int:
    written = 0
    with closing(each_result(partial(_midi, Preparer(arguments)), tunes)) as results:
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


def _midi(preparer: Preparer, tune: Tune) -> tuple[bytes | None, str]:
    prepared = preparer.prepare(tune)
    sequence = prepared.sequence
    return midi_bytes(sequence) if sequence else None, preparer.report(prepared)


def _write_wav_files(
    tunes: list[Tune], paths: list[str], arguments: Arguments, progress: Progress
) -> int:
    from abcplay.playback.files.audio import TooLong, write_audio

    def show(done: int, share: float) -> None:
        progress.show(done + share)

    preparer = Preparer(arguments)
    synth = arguments.output.synth, arguments.output.soundfont
    written = 0
    for done, (tune, path) in enumerate(zip(tunes, paths, strict=True)):
        prepared = preparer.prepare(tune)
        progress.say(preparer.report(prepared))
        try:
            if prepared.sequence:
                write_audio(prepared.sequence, path, *synth, partial(show, done))
                written += 1
        except TooLong as error:
            progress.say(reports.complaint(error))
    return written
