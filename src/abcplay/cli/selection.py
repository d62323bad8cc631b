"""From file names and `--tune` to the tunes that are meant."""

import re
import sys
from typing import NamedTuple

from abcplay.cli.reports import complain, counted
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.source.book import Book, Tune
from abcplay.notation.source.escapes import fold, squeeze
from abcplay.notation.source.source_text import Source

STANDARD_INPUT = "<stdin>"


class Selection(NamedTuple):
    """Which tunes the user has asked for."""

    files: tuple[str, ...]
    selectors: tuple[str, ...] = ()  # of `--tune`


def gather(selection: Selection) -> tuple[list[Tune], bool]:
    """The tunes in the order asked for, and whether all were found. Failures are reported."""
    paths, selectors = selection
    tunes: list[Tune] = []
    is_complete = True
    for path in paths:
        try:
            tunes += Book(_read(path)).tunes
        except AbcplayError as error:
            complain(error)
            is_complete = False
    if not selectors or not tunes:
        return tunes, is_complete
    chosen: list[Tune] = []
    for selector in selectors:
        matches = _by_number(tunes, selector.strip()) or _by_title(tunes, selector)
        if not matches:
            complain(f"no tune matches `{selector}`; {_advice(tunes, selector)}")
            is_complete = False
        chosen += matches
    return list(dict.fromkeys(chosen)), is_complete


def _read(path: str) -> Source:
    if path != "-":
        return Source.from_path(path)
    try:
        data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
    except (AttributeError, OSError) as error:
        raise AbcplayError("standard input cannot be read") from error
    return Source.from_bytes(data, STANDARD_INPUT)


def _by_number(tunes: list[Tune], selector: str) -> list[Tune]:
    match = re.fullmatch(r"(?:X:)?([0-9]{1,15})(?:-([0-9]{1,15}))?", selector)
    if not match:
        return []
    low, high = sorted((int(match[1]), int(match[2] or match[1])))
    return [tune for tune in tunes if (n := tune.number) is not None and low <= n <= high]


def _by_title(tunes: list[Tune], selector: str) -> list[Tune]:
    """Part of a title. Failing that, its words in any order, as books write `Kesh, The`."""
    if re.fullmatch(r"[0-9]{1,3}(-[0-9]+)?", selector):
        return []  # an `X:` number that is absent, not the 2 of `Polka No. 2`
    part = fold(selector)
    words = [*filter(None, map(squeeze, selector.split()))]
    longest = max(part.split(), key=len, default="")
    likely = [tune for tune in tunes if tune.could_have_in_title(longest)]
    return [tune for tune in likely if any(part in fold(title) for title in tune.titles)] or [
        tune
        for tune in tunes
        if words and any(all(word in squeeze(title) for word in words) for title in tune.titles)
    ]


def _advice(tunes: list[Tune], selector: str) -> str:
    from difflib import get_close_matches

    numbers = [number for tune in tunes if (number := tune.number) is not None]
    if numbers and selector.replace("-", "").isdecimal():
        return f"the X: numbers run from {min(numbers)} to {max(numbers)}"
    titles = {fold(title): title for tune in tunes for title in tune.titles if len(title) < 200}
    if near := get_close_matches(fold(selector), titles, 3, 0.55):
        return "did you mean " + " or ".join(f"`{titles[title]}`" for title in near) + "?"
    return f"--list shows the {counted(len(tunes), 'tune')}"
