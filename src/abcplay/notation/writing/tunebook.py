"""Tunes from any files, put together as one."""

import re
from collections.abc import Sequence
from itertools import count
from typing import TypeAlias

from abcplay.notation.book import SET_LINE, TIMES_LINE, Book, Tune
from abcplay.notation.transcribing.text import field_text
from abcplay.notation.writing import file_header

_NUMBER = re.compile(r"[ \t]*X:[ \t]*([0-9]{1,15})(?![0-9])")


# A set's name, or None for tunes that are in no set; and each tune with its text and its times.
WrittenSet: TypeAlias = tuple[str | None, Sequence[tuple[Tune, str, int | None]]]


def is_whole_file(tunes: Sequence[Tune]) -> bool:
    """Whether these are all the tunes of one file, in their order."""
    every = tunes[0].book.tunes
    return list(tunes) in (every, sorted(every, key=lambda tune: tune.position))


def file_bytes(tunes: Sequence[tuple[Tune, str]], is_transposed: bool) -> bytes:
    """A whole file with new text for its tunes, and all else as it was."""
    book = tunes[0][0].book
    texts = [text for _, text in sorted(tunes, key=lambda pair: pair[0].start)]
    return _encoded(file_header.whole_header(book, is_transposed) + "".join(texts), [book])


def sets_bytes(sets: Sequence[WrittenSet]) -> bytes:
    """The comments of each file's header stand above the first tune that is taken from it."""
    tunes = [tune for _, members in sets for tune, _, _ in members]
    texts = iter(_renumbered([text for _, members in sets for _, text, _ in members]))
    versions = {tune.version for tune in tunes}
    shared = versions.pop() if len(versions) == 1 else ""
    parts = [f"%abc-{shared}"] if shared else []
    books = [*dict.fromkeys(tune.book for tune in tunes)]
    remarks = {book: file_header.remarks(book, with_layout=len(books) == 1) for book in books}
    if first := remarks.pop(books[0]):  # with no blank line, which would end the file's header
        parts = ["\n".join([*parts, first])]
    is_in_set = False
    for name, members in sets:
        name = field_text(name or "")
        if members and (name or is_in_set):
            parts.append(f"%%abcplay:set {name}".rstrip())
            is_in_set = bool(name)
        for tune, _, times in members:
            parts += filter(None, [remarks.pop(tune.book, "")])
            text = _with_times(next(texts), times)
            if tune.is_strict and not shared and "abc-version" not in text:
                text = _with_field(text, f"I:abc-version {tune.version}")
            parts.append(re.sub(r"(?<![ \t\n])([ \t]*+)\n\s*+\Z", r"\1", text))
    return _encoded("\n\n".join(parts) + "\n", books)


def _encoded(text: str, books: list[Book]) -> bytes:
    """As UTF-8, with CRLF only if all the files have it."""
    if all(book.source.has_crlf for book in books):
        text = text.replace("\n", "\r\n")
    return text.encode(errors="replace")


def _with_times(text: str, times: int | None) -> str:
    """With none of the lines that its old file had about sets."""
    if "abcplay:" in text:
        text = re.sub(rf"{SET_LINE}\n?", "", re.sub(rf"{TIMES_LINE}\n?", "", text))
    return _with_field(text, f"%%abcplay:times {times}") if times else text


def _with_field(text: str, field: str) -> str:
    """Below the number and the titles."""
    return re.sub(r"\A.*(?:\n[ \t]*[T+]:.*)*", rf"\g<0>\n{field}", text)


def _renumbered(texts: list[str]) -> list[str]:
    """The first tune with a number keeps it, and the others go on from the highest."""
    numbers = [_NUMBER.match(text) for text in texts]
    unused = count(max((int(found[1]) for found in numbers if found), default=0) + 1)
    taken: set[int] = set()
    result = []
    for text, found in zip(texts, numbers, strict=True):
        if found and int(found[1]) in taken:
            text = f"{text[: found.start(1)]}{next(unused)}{text[found.end(1) :]}"
        elif found:
            taken.add(int(found[1]))
        result.append(text)
    return result
