"""The user's own folders of ABC files, and the tunes that were pasted or dropped to be kept."""

import os
import re
from itertools import count

from abcplay.errors import AbcplayError
from abcplay.export.atomic import replacing
from abcplay.notation.book import Book
from abcplay.notation.source.escapes import printable
from abcplay.user_folders import data_folder

_LONGEST_NAME = 120  # bytes
_DEVICES = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)"  # which Windows keeps for itself


def own_folder(name: str, is_needed: bool = False) -> str | None:
    """`sets` or `tunes`. It is made only where it is needed."""
    folder = (data := data_folder()) and os.path.join(data, name)
    if is_needed and not folder:
        raise AbcplayError("nothing can be kept, since there is no home folder")
    try:
        if is_needed and folder:
            os.makedirs(folder, 0o700, exist_ok=True)
    except OSError as error:
        raise AbcplayError(f"nothing can be kept in the data folder: {error.strerror}") from error
    return folder


def file_name(name: str) -> str:
    """As near to a name as every system allows. It cannot lead to another folder, or be hidden."""
    stem = re.sub(r'[\\/:*?"<>|\ufffd]+', "-", " ".join(printable(name).split()))
    stem = stem.encode(errors="replace")[:_LONGEST_NAME].decode(errors="ignore").strip(". -")
    return f"{'_' * bool(re.match(_DEVICES, stem))}{stem or 'Untitled'}.abc"


def keep(book: Book) -> str:
    """The path of its copy, which is named for its first tune and replaces no other."""
    folder, data = own_folder("tunes", True) or "", book.source.text.encode(errors="replace")
    stem = file_name(book.tunes[0].title).removesuffix(".abc")
    paths = (os.path.join(folder, f"{stem}{f' {n}' * (n > 1)}.abc") for n in count(1))
    path = next(path for path in paths if not os.path.lexists(path) or _holds(path, data))
    with replacing(path) as file:
        file.write(data)
    return path


def _holds(path: str, data: bytes) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(len(data) + 1) == data
    except OSError:
        return False
