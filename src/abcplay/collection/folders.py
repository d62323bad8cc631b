"""Finding the ABC and MusicXML files below a folder."""

import os
from collections.abc import Callable

from abcplay.notation.source.other_formats import OPENING, is_from_abcplay, is_musicxml

# What macOS and Emacs leave beside a file, under its own suffix.
_SIDE_FILES = ("._", ".#")
_SUFFIXES = (".abc", ".musicxml", ".mxl", ".xml")


def files_below(path: str, complain: Callable[[str], None] = lambda problem: None) -> list[str]:
    """The ABC and MusicXML files below a folder, in name order. Any other path stands for itself.

    Links are followed, and whatever they lead to is taken once. `complain` is told of what cannot
    be read.
    """
    if path == "-" or not os.path.isdir(path):
        return [path]
    top = os.path.realpath(path)
    seen = set(_folders_above(top))  # a link to one of them would lead back here
    files = []
    waiting = [(path, top, True)]
    while waiting:
        path, real, is_folder = waiting.pop()
        if real in seen:
            continue
        seen.add(real)
        if not is_folder:
            files.append(path)
            continue
        try:
            waiting += reversed(_contents(path, real, complain))
        except OSError as error:
            complain(f"{path}: {error.strerror}")
    return files


def _folders_above(path: str) -> list[str]:
    folders = []
    while (parent := os.path.dirname(path)) != path:
        folders.append(path := parent)
    return folders


def _contents(
    folder: str, real_folder: str, complain: Callable[[str], None]
) -> list[tuple[str, str, bool]]:
    """The path of each file and folder to take, its path without links, and if it is a folder."""
    with os.scandir(folder) as listing:
        entries = sorted(listing, key=lambda entry: (entry.name.casefold(), entry.name))
    contents = []
    for entry in entries:
        name = entry.name.lower()
        is_music = name.endswith(_SUFFIXES) and not name.startswith(_SIDE_FILES)
        is_link = entry.is_symlink()
        is_folder = os.path.isdir(entry) if is_link else entry.is_dir()
        if is_link or (is_folder and os.name == "nt"):  # Windows does not call a junction a link
            real = os.path.realpath(entry)
        else:
            real = os.path.join(real_folder, entry.name)
        if is_folder or (is_music and (os.path.isfile(real) if is_link else entry.is_file())):
            if is_folder or not name.endswith("xml") or _is_wanted_xml(entry.path):
                contents.append((entry.path, real, is_folder))
        elif is_music and not name.endswith(".xml"):  # opening a pipe would wait for ever
            kind = "not an ordinary file" if os.path.exists(real) else "a link to nothing"
            complain(f"{entry.path}: this is {kind}")
    return contents


def _is_wanted_xml(path: str) -> bool:
    """Not XML of another kind, nor what abcplay wrote, which would bring each tune in twice."""
    is_named_so = not path.lower().endswith(".xml")
    try:
        with open(path, "rb") as file:
            opening = file.read(OPENING)
    except OSError:
        return is_named_so  # reading it will say why
    return (is_named_so or is_musicxml(opening)) and not is_from_abcplay(opening)
