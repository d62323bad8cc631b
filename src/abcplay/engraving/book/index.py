"""The index of titles, in the order of the alphabet."""

import re
import unicodedata
from itertools import groupby
from typing import NamedTuple

_ARTICLE = re.compile(r"(the|an?)\s+(.+)", re.IGNORECASE)
_UNDIVIDED = str.maketrans({"\xf8": "o", "\xe6": "ae", "\u0153": "oe", "\u0142": "l", "\xf0": "d"})


class Entry(NamedTuple):
    title: str
    tune: int  # its place in the book
    is_first: bool  # of its tune's titles


def index_of(titles: list[list[str]]) -> list[tuple[str, list[Entry]]]:
    """Every title of every tune, under its initial."""
    entries = [
        Entry(title, tune, not rank)
        for tune, own in enumerate(titles)
        for rank, title in enumerate(dict.fromkeys(map(_with_article_last, own)))
    ]
    entries.sort(key=lambda entry: (_initial(entry), _plain(entry.title)))
    return [(initial, [*group]) for initial, group in groupby(entries, key=_initial)]


def _with_article_last(title: str) -> str:
    found = _ARTICLE.fullmatch(title)
    return f"{found[2][0].upper()}{found[2][1:]}, {found[1]}" if found else title


def _plain(title: str) -> str:
    """With no case, accents or punctuation, and with numbers that sort by their size."""
    letters = unicodedata.normalize("NFKD", title.casefold()).translate(_UNDIVIDED)
    words = re.sub(r"[^\w\s]|_", "", letters).split()
    return " ".join(word.zfill(9) if word.isdecimal() else word for word in words)


def _initial(entry: Entry) -> str:
    """None for a number, or for a script with no capitals."""
    first = _plain(entry.title)[:1]
    return first.upper() if first.islower() else ""
