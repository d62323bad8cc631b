"""The library. Playback is imported on first use, so that reading tunes stays quick."""

import io
import os
import re
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from abcplay.collection.books import Name, read_books, split_name, tunes_of
from abcplay.errors import AbcplayError, UsageError
from abcplay.export.export import Target, export
from abcplay.export.formats import FORMATS, format_of, suffixes
from abcplay.export.midi.packing import midi_bytes
from abcplay.notation.ast import Piece
from abcplay.notation.book import Book, Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.performance.sequence import Sequence
from abcplay.setlist import values
from abcplay.setlist.choosing import MOST_FOUND, Selection, choose
from abcplay.setlist.messages import Messages
from abcplay.setlist.preparing import prepare
from abcplay.setlist.setlist import Setlist, make_setlist
from abcplay.setlist.settings import read_settings

if TYPE_CHECKING:
    import mido

_Path: TypeAlias = str | os.PathLike[str]
_Words: TypeAlias = str | Iterable[str] | None


def read(path: _Path) -> list[Piece]:
    """The tunes of a file or a folder, in order. A mistake in a tune is in its `diagnostics`."""
    names = [Name(name) for name in _paths([path])]
    return [parse_tune(t) for book, _ in read_books(names, _no_input, _refuse) for t in book.tunes]


def parse(text: str, *, name: str = "<string>") -> list[Piece]:
    """The tunes of a string. Diagnostics give `name` as their file."""
    source = Source(values.checked("text", values.text, text), *_words("name", [name]))
    return [parse_tune(tune) for tune in Book(source).tunes]


def find(
    paths: _Path | Iterable[_Path],
    *,
    title: _Words = None,
    melody: str | None = None,
    rhythm: _Words = None,
    key: _Words = None,
    meter: _Words = None,
) -> list[Piece]:
    """The tunes that match all that is given, with the best first. There may be none."""
    from abcplay.collection.filters import read_filters
    from abcplay.collection.phrase import read_phrase
    from abcplay.collection.titles import best_first

    names = tuple(map(split_name, _paths(paths)))
    for book, _ in read_books(names, _no_input, _refuse):  # a bad file is no empty result
        tunes_of(book, _refuse) if book.is_named else None
    titles = _words("title", title)
    filters = {"rhythm": rhythm, "key": key, "meter": meter}
    wanted = read_filters({name: _words(name, value) for name, value in filters.items()})
    phrase = b"" if melody is None else read_phrase(" ".join(_words("melody", melody)))
    tunes = choose(Selection(names, titles, wanted, phrase, MOST_FOUND), Messages(), _no_input)
    return [*map(parse_tune, tunes if phrase else best_first(tunes, titles))]


def perform(pieces: Piece | Iterable[Piece] = (), **options: Any) -> "Performance":
    """Work out how a piece sounds, or a list of them as a set. Options are named as flags are."""
    pieces = options.pop("piece", pieces)  # its name in earlier releases
    if options.get("set") is None:
        options["set"] = not isinstance(pieces, Piece) and not options.get("together")
    setlist = _setlist(pieces, options)
    if len(setlist.items) > 1:
        raise AbcplayError("a performance is one piece or one set")
    sequence, prepared = prepare(setlist.items[0], setlist.settings)
    messages = Messages()
    for tune, each in zip(setlist.tunes, prepared, strict=True):
        messages.report(tune, each.report)
    return Performance(setlist, sequence or _fail(messages), _diagnostics(messages, setlist))


def write(pieces: Piece | Iterable[Piece], path: _Path, **options: Any) -> tuple[Diagnostic, ...]:
    """Write what `-o` would. A piece that is left out has an error among the diagnostics."""
    format = options.pop("format", None)
    target = Target(
        _paths([path])[0],
        format and values.checked("format", lambda name: values.choice(FORMATS, name), format),
        _switch("overwrite", options),
        _switch("each_voice", options),
    )
    return _write(_setlist(pieces, options), target)


class Performance:
    """What `perform` returns. It is not made directly."""

    def __init__(
        self, setlist: Setlist, sequence: Sequence, diagnostics: tuple[Diagnostic, ...]
    ) -> None:
        self._setlist, self._sequence, self._diagnostics = setlist, sequence, diagnostics

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The piece's own, and those that show only in playing, such as a bar that is too long."""
        return self._diagnostics

    @property
    def seconds(self) -> float:
        return self._sequence.seconds()

    def to_midi(self) -> "mido.MidiFile":
        import mido

        return mido.MidiFile(file=io.BytesIO(midi_bytes(self._sequence)), charset="utf-8")

    def write(
        self, path: _Path, *, synth: str | None = None, soundfont: _Path | None = None
    ) -> None:
        """Write a `.mid`, `.wav`, `.mp3`, `.flac` or `.ogg` file, whole or not at all."""
        (path,) = _paths([path])
        formats = [name for name, format in FORMATS.items() if format.holds == "performance"]
        if format_of(path) not in formats:
            raise AbcplayError(f"cannot write {path}: the name must end in {suffixes(formats)}")
        if os.path.isdir(path):
            raise AbcplayError(f"cannot write {path}: it is not an ordinary file")
        _write(self._through(synth=synth, soundfont=soundfont), Target(path))

    def play(
        self, *, port: str | None = None, synth: str | None = None, soundfont: _Path | None = None
    ) -> None:
        """Play to the end. An exception, Ctrl-C included, leaves no note sounding."""
        from abcplay.playback.open_output import open_output
        from abcplay.playback.sequencer import Sequencer

        choice = self._through(port=port, synth=synth, soundfont=soundfont).settings.output
        with open_output(choice) as (output, _):
            Sequencer(self._sequence, output).run()

    def _through(self, **options: object) -> Setlist:
        """An output that is named now replaces one that was given to `perform`."""
        settings, output = self._setlist.settings.changed(title=""), read_settings(options).output
        if any(value is not None for value in output):
            settings = settings._replace(output=output)
        return self._setlist._replace(settings=settings)


def _setlist(pieces: object, options: dict[str, Any]) -> Setlist:
    found = values.each(lambda piece: piece, pieces)
    if not found:
        raise AbcplayError("there is no piece in the list")
    is_set, together = _switch("set", options), _switch("together", options)
    if is_set and together:
        raise UsageError("choose either a set or tunes that sound together, not both")
    book_of, settings = cache(Book), read_settings(options)
    tunes = [_tune_of(piece, book_of) for piece in found]
    times = None if options.get("times") is None else settings.practice.times
    return make_setlist(tunes, settings, is_set, together, times)


def _tune_of(piece: object, book_of: Any) -> Tune:
    from bisect import bisect_right

    if not isinstance(piece, Piece):
        raise AbcplayError(f"{piece!r:.60} is not a piece; `read`, `parse` and `find` give them")
    tunes: list[Tune] = book_of(piece.source).tunes
    return tunes[max(bisect_right(tunes, piece.start, key=lambda tune: tune.start) - 1, 0)]


def _write(setlist: Setlist, target: Target) -> tuple[Diagnostic, ...]:
    messages = Messages()
    try:
        written = export(setlist, target, messages)
    except UsageError as error:  # the library has no such keywords
        raise UsageError(re.sub(r" with `(tune|output)=[^`]*`", "", str(error))) from None
    return _diagnostics(messages, setlist) if written else _fail(messages)


def _diagnostics(messages: Messages, setlist: Setlist) -> tuple[Diagnostic, ...]:
    found: list[Diagnostic] = []
    for about, (diagnostics, refusal, advice) in messages.said:
        tune = about or setlist.tunes[0]
        found += diagnostics
        found += [
            Diagnostic(name, words, "", tune.start, tune.start, tune.book.source)
            for name, words in (("left-out", refusal), ("advice", advice))
            if words
        ]
    return tuple(found)


def _fail(messages: Messages) -> NoReturn:
    report = next(report for _, report in messages.said if not report.is_usable)
    errors = (str(found) for found in report.diagnostics if found.severity == "error")
    raise AbcplayError(report.refusal or next(errors))


def _switch(name: str, options: dict[str, Any]) -> bool:
    return values.checked(name, values.switch, options.pop(name, None) or False)


def _words(name: str, value: object) -> tuple[str, ...]:
    words = () if value is None else value
    return values.checked(name, lambda some: values.each(values.text, some), words)


def _paths(paths: object) -> tuple[str, ...]:
    given = () if paths is None else values.each(lambda path: path, paths)
    found = _words("a path", [os.fsdecode(p) if isinstance(p, bytes) else p for p in given])
    if not found or any(not path or "\0" in path for path in found):
        raise AbcplayError(f"{paths!r:.60} names no file or folder")
    return found


def _refuse(problem: str) -> NoReturn:
    raise AbcplayError(problem)


def _no_input() -> NoReturn:
    raise AbcplayError("the library does not read standard input; give its text to `parse`")
