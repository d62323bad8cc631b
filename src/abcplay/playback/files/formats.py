"""The kinds of file that a sequence can be written to."""

import os
from typing import Literal, TypeAlias

Format: TypeAlias = Literal["mid", "wav", "mp3", "flac", "ogg"]

FORMATS: tuple[Format, ...] = ("mid", "wav", "mp3", "flac", "ogg")
_SUFFIXES: dict[str, Format] = {".midi": "mid", **{f".{name}": name for name in FORMATS}}


def format_of(path: str) -> Format | None:
    return _SUFFIXES.get(os.path.splitext(path)[1].lower())
