"""Knowing a file by its content, and handing it to its reader."""

from collections.abc import Callable
from importlib import import_module
from os.path import basename, splitext

from abcplay.errors import AbcplayError
from abcplay.notation.source.other_formats import is_musicxml
from abcplay.notation.source.source_text import Source
from abcplay.notation.transcribing.model import Music
from abcplay.notation.transcribing.tune import transcribe

# How to tell each kind of file, and the module whose `read(data) -> Music` reads it.
_READERS: list[tuple[Callable[[bytes], bool], str]] = [
    (lambda data: data.startswith(b"PK") or is_musicxml(data), "abcplay.importing.musicxml.reader"),
    (lambda data: b"MThd\0\0\0" in data[:200], "abcplay.importing.midi.reader"),
]


def imported(data: bytes, name: str, refusal: AbcplayError) -> Source:
    """`refusal` says why the file is not ABC, and is raised if it is nothing else either."""
    for recognises, module in _READERS:
        if recognises(data):
            try:
                music: Music = import_module(module).read(data)
                music.titles = music.titles or [splitext(basename(name))[0].strip("<>")]
                return transcribe(music, name)
            except AbcplayError as error:
                raise AbcplayError(f"{name}: {error}") from error
    raise refusal
