"""Names for the files that go into a folder."""

import os
import re
import sys
from collections.abc import Iterator

from abcplay.collection.books import STANDARD_INPUT
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import fold, printable

# In bytes, so that a whole name stays under the 255 that file systems allow.
_LONGEST_STEM, _LONGEST_SLUG = 140, 80
_LONGEST_VOICE = 16


def file_names(tunes: list[Tune], extension: str) -> Iterator[str]:
    """No two are the same, even where the file system ignores case and accents."""
    uses: dict[str, int] = {}
    for tune in tunes:
        name = base = f"{_stem(tune.book.source.name)}-{tune.position:04}-{_slug(tune.title)}"
        while fold(name) in uses:
            uses[fold(base)] += 1
            name = f"{base}-{uses[fold(base)]}"
        uses[fold(name)] = 1
        yield f"{name}.{extension}"


def names_for_voices(path: str, voices: list[str]) -> Iterator[str]:
    """A tune's file name, with each voice's name added."""
    base, extension = os.path.splitext(path)
    slugs = [_clipped(_slug(voice), _LONGEST_VOICE).rstrip("-") for voice in voices]
    are_distinct = len(set(slugs)) == len(slugs)
    for number, slug in enumerate(slugs, 1):
        yield f"{base}-{slug}{'' if are_distinct else f'-{number}'}{extension}"


def _stem(path: str) -> str:
    stem = "stdin" if path == STANDARD_INPUT else os.path.splitext(os.path.basename(path))[0]
    return _clipped(printable(stem), _LONGEST_STEM)


def _slug(title: str) -> str:
    """Only letters, digits and hyphens, so that a title cannot steer a file elsewhere."""
    words = re.findall(r"[^\W_]+", fold(title).replace("'", ""))
    return _clipped("-".join(words), _LONGEST_SLUG).rstrip("-") or "untitled"


def _clipped(text: str, size: int) -> str:
    encoding = sys.getfilesystemencoding()
    return text.encode(encoding, "ignore")[:size].decode(encoding, "ignore")
