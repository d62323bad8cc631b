"""What an export must never replace."""

import os

from abcplay.collection.folders import files_below
from abcplay.errors import AbcplayError
from abcplay.export.atomic import identity
from abcplay.setlist.setlist import Setlist


def guard_inputs(paths: list[str], setlist: Setlist) -> None:
    """Every file that the run reads, under any name or link."""
    existing = {found: path for path in paths if path != "-" and (found := identity(path))}
    if not existing:
        return
    books = {tune.book.source.name for tune in setlist.tunes}
    named = (*setlist.inputs, *filter(None, [setlist.settings.output.soundfont]))
    for file in (*books, *(file for path in named for file in files_below(path))):
        if (found := identity(0 if file == "-" else file)) and (path := existing.get(found)):
            raise AbcplayError(f"cannot write {path}: it is an input file")


def guard_abc_files(paths: list[str]) -> None:
    """Other files can be made again. Someone's ABC may be the only copy."""
    if existing := [path for path in paths if path != "-" and os.path.lexists(path)]:
        more = f" (and {len(existing) - 1:,} more)" if existing[1:] else ""
        advice = "choose another name, or add `overwrite=True`"
        raise AbcplayError(f"{existing[0]} exists{more}; {advice}")
