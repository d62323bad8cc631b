"""The kinds of file that a tune can be written to."""

import os
from typing import Literal, TypeAlias

Format: TypeAlias = Literal[
    "mid", "wav", "mp3", "flac", "ogg", "musicxml", "svg", "pdf", "abc", "html"
]

AUDIO_FORMATS: tuple[Format, ...] = ("wav", "mp3", "flac", "ogg")
STAFF_FORMATS: tuple[Format, ...] = ("musicxml", "svg")  # the music as written, not as played
BOOK_FORMATS: tuple[Format, ...] = ("pdf", "abc", "html")  # one file holds many tunes
FORMATS: tuple[Format, ...] = ("mid", *AUDIO_FORMATS, *STAFF_FORMATS, *BOOK_FORMATS)
_SUFFIXES: dict[str, Format] = {".midi": "mid", **{f".{name}": name for name in FORMATS}}


def format_of(path: str) -> Format | None:
    return _SUFFIXES.get(os.path.splitext(path)[1].lower())


def suffixes(formats: tuple[Format, ...]) -> str:
    """For a message."""
    return ", ".join(f".{name}" for name in formats[:-1]) + f" or .{formats[-1]}"
