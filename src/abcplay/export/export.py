"""The one road from a setlist to a file, a folder or a stream."""

import os
from contextlib import closing
from importlib import import_module
from typing import BinaryIO

from abcplay.errors import AbcplayError, UsageError
from abcplay.export.atomic import replacing
from abcplay.export.formats import FORMATS, format_of, suffixes
from abcplay.export.guarding import guard_abc_files, guard_inputs
from abcplay.export.output_file import OutputFile, Writer
from abcplay.records import NamedTuple
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import Item, Setlist, TuneSet
from abcplay.setlist.settings import Settings

# Whoever gives one of these may expect to see it on the staff.
_NOT_AS_WRITTEN = "bars part times ramp echo verse tempo speed mute solo"
_FOR_ONE_FORMAT = {"fix": "abc", "chart": "pdf"}


class Target(NamedTuple):
    path: str  # of a file or a folder, or `-` for the stream
    format: str | None = None
    overwrite: bool = False
    each_voice: bool = False
    stream: BinaryIO | None = None

    @property
    def is_folder(self) -> bool:
        return self.path != "-" and (self.path.endswith(("/", os.sep)) or os.path.isdir(self.path))


def export(setlist: Setlist, target: Target, messages: Messages) -> int:
    """How many files were written. Each is written whole or not at all."""
    is_folder = target.is_folder
    guard_inputs([] if is_folder else [target.path], setlist)
    name = (target.format or "mid") if is_folder else _format_of_file(setlist, target)
    _check_settings(name, setlist, target, messages)
    if not setlist.items:
        return 0
    if is_folder:
        from abcplay.export.file_names import files_in_folder

        files = files_in_folder(setlist, target.path, name, target.each_voice)
    else:
        files = [OutputFile(setlist.items, target.path)]
    if is_folder and os.path.exists(target.path):
        guard_inputs([file.path for file in files], setlist)
    if name == "abc" and not target.overwrite:
        guard_abc_files([file.path for file in files])
    if is_folder:
        _make_folder(target.path)
    module, function = FORMATS[name].writer.split(":")
    write: Writer = getattr(import_module(f"abcplay.export.{module}"), function)
    written = 0
    with closing(write(files, setlist.settings, messages)) as contents:
        for done, (file, data) in enumerate(zip(files, contents, strict=True), 1):
            if data and target.stream:
                target.stream.write(data)
            elif data:
                with replacing(file.path) as stream:
                    stream.write(data)
            written += data != b""
            messages.show(done / len(files))
    return written


def _format_of_file(setlist: Setlist, target: Target) -> str:
    path, stream = target.path, target.stream
    name = (target.format or "mid") if stream else format_of(path)
    if name is None:
        advice = f"end a file's name with {suffixes(FORMATS)}, or a folder's with /"
        raise UsageError(f"cannot write {path}: {advice}")
    format = FORMATS[name]
    if stream and format.is_audio:
        raise UsageError(
            f'`output="-"` takes no audio; write a file, such as `output="song.{name}"`'
        )
    if target.format not in (None, name):
        raise UsageError(f'{path} takes {name}, not `format="{target.format}"`')
    if format.holds != "book" and len(setlist.items) > 1:
        joining = "join them with `set=True`"
        joining = 'make a book with `output="x.pdf"`' if format.holds == "tune" else joining
        advice = f'pick one with `tune=...`, {joining}, or write a folder with `output="DIR/"`'
        noun = "sets" if all(map(_is_set, setlist.items)) else "tunes"
        count = len(setlist.items if noun == "sets" else setlist.tunes)
        raise UsageError(f"{count:,} {noun} cannot go into one file; {advice}")
    if stream and format.binary and stream.isatty():
        problem = f"would print {format.binary} data on the terminal"
        raise UsageError(f'`output="-"` {problem}; redirect or pipe it')
    return name


def _check_settings(name: str, setlist: Setlist, target: Target, messages: Messages) -> None:
    format, settings, usual = FORMATS[name], setlist.settings, Settings()
    sets = [item for item in setlist.items if isinstance(item, TuneSet)]
    if target.each_voice and format.holds != "performance":
        raise UsageError(
            f"`each_voice=True` is for MIDI and audio; one .{name} file has every voice"
        )
    if target.each_voice and not target.is_folder:
        raise UsageError("`each_voice=True` writes several files, so it needs a folder, as DIR/")
    if format.holds == "tune" and not target.is_folder and sets:
        raise UsageError(f'a set cannot go into one .{name} file; `output="set.pdf"` prints a set')
    if settings.practice.loop:
        raise UsageError("`loop=True` never ends, so it cannot be written; use `times=...`")
    if any(format.has_title or each.name for each in sets):  # the file says how often each goes
        settings = settings.changed(times=1)
    unused = [f"`{n}=...`" for n in _NOT_AS_WRITTEN.split() if settings.field(n) != usual.field(n)]
    if unused and format.as_written:
        whole = f"{format.as_written} the whole tune as it is written"
        loses_times = name == "abc" and sets and settings.practice.times > 1
        hint = "; a set that is named with `title=...` keeps its times" if loses_times else ""
        messages.advise(f"{whole}, without {', '.join(unused)}{hint}")
    names_a_set = name == "abc" and settings.look.title in [each.name for each in sets]
    if settings.look.title and not (format.has_title or names_a_set or not setlist.items):
        advice = "add `set=True`" if name == "abc" else f"it is not for this .{name} file"
        uses = "a .pdf or .html book, or names a set in ABC"
        raise UsageError(f"`title=...` is for {uses}; {advice}")
    for option, only in _FOR_ONE_FORMAT.items():
        if settings.field(option) != usual.field(option) and name != only:
            raise UsageError(f"`{option}=...` is for a .{only} file, not for .{name}")


def _is_set(item: Item) -> bool:
    return isinstance(item, TuneSet)


def _make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        reason = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise AbcplayError(f"cannot make the folder {path}: {reason}") from error
