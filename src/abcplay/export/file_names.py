"""Names for the files that go into a folder."""

import os
import re
import sys
from collections.abc import Iterator

from abcplay.export.formats import FORMATS
from abcplay.export.output_file import OutputFile
from abcplay.notation.source.escapes import fold, printable
from abcplay.setlist.preparing import score_of
from abcplay.setlist.setlist import Item, Setlist, TuneSet, entries_of
from abcplay.setlist.settings import Settings

# In bytes, so that a whole name stays under the 255 that file systems allow.
_LONGEST_STEM, _LONGEST_SLUG = 140, 80
_LONGEST_VOICE = 16
_SET = ".set"


def files_in_folder(
    setlist: Setlist, folder: str, extension: str, each_voice: bool
) -> list[OutputFile]:
    items: list[Item] = [*setlist.tunes] if FORMATS[extension].holds == "tune" else setlist.items
    files = [
        OutputFile([item], os.path.join(folder, name))
        for item, name in zip(items, file_names(items, extension), strict=True)
    ]
    if each_voice:
        return [each for file in files for each in _for_each_voice(file, setlist.settings)]
    return files


def file_names(items: list[Item], extension: str) -> Iterator[str]:
    """No two are the same, even where the file system ignores case and accents."""
    uses: dict[str, int] = {}
    for item in items:
        tune = entries_of(item)[0].tune
        name = base = f"{_stem(tune.book.source.name)}-{tune.position:04}-{_slug(tune.title)}"
        while fold(name) in uses:
            uses[fold(base)] += 1
            name = f"{base}-{uses[fold(base)]}"
        uses[fold(name)] = 1
        yield f"{name}{_SET * isinstance(item, TuneSet)}.{extension}"


def _for_each_voice(file: OutputFile, settings: Settings) -> list[OutputFile]:
    """And for each of two parts that share a voice, written as chords."""
    from abcplay.score.choir import parts_of

    if isinstance(file.items[0], TuneSet):
        return _for_each_part(file, settings)
    score = score_of(file.tunes[0], settings)
    paths = [*_names_for_voices(file.path, [voice.name for voice in score.voices])]
    files = [OutputFile(file.items, path, front) for front, path in enumerate(paths)]
    for front, part in enumerate(parts_of(score)):
        if part.notes is not None:
            names = (next(_names_for_voices(file.path, [part.name + e])) for e in ("", " part"))
            files += [OutputFile(file.items, p, front, True) for p in names if p not in paths][:1]
    return files or [file]


def _for_each_part(file: OutputFile, settings: Settings) -> list[OutputFile]:
    """Of a whole set."""
    from abcplay.performance.practice.sets import SetPlan

    names = SetPlan([score_of(tune, settings) for tune in file.tunes]).parts.names
    paths = _names_for_voices(file.path, names)
    return [OutputFile(file.items, path, front) for front, path in enumerate(paths)] or [file]


def _names_for_voices(path: str, voices: list[str]) -> Iterator[str]:
    """A file's name, with each voice's name added."""
    base, extension = os.path.splitext(path)
    if base.endswith(_SET):
        base, extension = base.removesuffix(_SET), _SET + extension
    slugs = [_clipped(_slug(voice), _LONGEST_VOICE).rstrip("-") for voice in voices]
    are_distinct = len(set(slugs)) == len(slugs)
    for number, slug in enumerate(slugs, 1):
        yield f"{base}-{slug}{'' if are_distinct else f'-{number}'}{extension}"


def _stem(path: str) -> str:
    """What is no file has a name such as `<stdin>`, whose brackets Windows and shells refuse."""
    is_no_file = re.fullmatch(r"<([\w ]+)>", path)
    stem = is_no_file[1] if is_no_file else os.path.splitext(os.path.basename(path))[0]
    return _clipped(printable(stem), _LONGEST_STEM)


def _slug(title: str) -> str:
    """Only letters, digits and hyphens, so that a title cannot steer a file elsewhere."""
    words = re.findall(r"[^\W_]+", fold(title).replace("'", ""))
    return _clipped("-".join(words), _LONGEST_SLUG).rstrip("-") or "untitled"


def _clipped(text: str, size: int) -> str:
    encoding = sys.getfilesystemencoding()
    return text.encode(encoding, "ignore")[:size].decode(encoding, "ignore")
