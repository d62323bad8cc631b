"""Tunes from any files, put together as one."""

import re
from collections.abc import Sequence
from itertools import count

from abcplay.notation.book import Tune

_NUMBER = re.compile(r"[ \t]*X:[ \t]*([0-9]{1,15})(?![0-9])")


def tunebook_bytes(tunes: Sequence[tuple[Tune, str]]) -> bytes:
    """Each tune comes with its text. The result is UTF-8, with CRLF only if all their files are."""
    versions = {tune.version for tune, _ in tunes}
    shared = versions.pop() if len(versions) == 1 else ""
    parts = [f"%abc-{shared}"] if shared else []
    for (tune, _), text in zip(tunes, _renumbered([text for _, text in tunes]), strict=True):
        if tune.is_strict and not shared and "abc-version" not in text:
            text = re.sub(
                r"\A.*(?:\n[ \t]*[T+]:.*)*", rf"\g<0>\nI:abc-version {tune.version}", text
            )
        parts.append(re.sub(r"(?<![ \t\n])([ \t]*+)\n\s*+\Z", r"\1", text))
    book = "\n\n".join(parts) + "\n"
    if all(tune.book.source.has_crlf for tune, _ in tunes):
        book = book.replace("\n", "\r\n")
    return book.encode(errors="replace")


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
