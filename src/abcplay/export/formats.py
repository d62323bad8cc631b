"""The kinds of file that tunes can be written to. A new one is a row and its writer."""

import os
from collections.abc import Iterable
from typing import Literal

from abcplay.records import NamedTuple


class Format(NamedTuple):
    writer: str  # its module in this package, and its function, which is an `output_file.Writer`
    holds: Literal["performance", "tune", "book"]  # a performance may be a whole set
    is_audio: bool = False
    binary: str = ""  # what to call its data, where that must not reach a terminal
    as_written: str = ""  # how it has the whole tune, where it follows no option of playing
    has_title: bool = False


_AUDIO = Format("played:audio_files", "performance", is_audio=True)
FORMATS = {
    "mid": Format("played:midi_files", "performance", binary="MIDI"),
    **dict.fromkeys(("wav", "mp3", "flac", "ogg"), _AUDIO),
    "musicxml": Format("staff:musicxml_files", "tune", as_written="a staff shows"),
    "svg": Format("staff:svg_files", "tune", as_written="a staff shows"),
    "pdf": Format(
        "pdf:pdf_files", "book", binary="PDF", as_written="a staff shows", has_title=True
    ),
    "abc": Format("abc:abc_files", "book", as_written="ABC keeps"),
    "html": Format("html.document:html_files", "book", has_title=True),
}


def format_of(path: str) -> str | None:
    suffix = os.path.splitext(path)[1].lower()[1:]
    return "mid" if suffix == "midi" else suffix if suffix in FORMATS else None


def suffixes(formats: Iterable[str]) -> str:
    """For a message."""
    *others, last = formats
    return ", ".join(f".{name}" for name in others) + f" or .{last}"
