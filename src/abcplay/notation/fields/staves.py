"""`%%score` and `%%staves`: which voices share a staff, and which staves a brace or bracket."""

import re
from collections.abc import Collection, Iterable
from typing import Literal, TypeAlias

from abcplay.notation.source.escapes import unescape
from abcplay.records import NamedTuple

Symbol: TypeAlias = Literal["brace", "bracket", "none"]

_OPENINGS: dict[str, Symbol] = {"{": "brace", "[": "bracket"}
_WORD = r"[][{}()|*]|[^][{}()|*\s]+"
_BARE_VOICES = r"\{\s*((?:[^][{}()|*\s]++\s*){3,4})\}"


class Grouping(NamedTuple):
    """One directive, as it is typed."""

    start: int
    text: str
    is_staves: bool  # `%%staves`, whose `|` means the opposite of one in `%%score`

    def names(self, ids: Collection[str]) -> set[str]:
        return {*map(unescape, re.findall(_WORD, self.text))}.intersection(ids)


class Staves(NamedTuple):
    voices: list[list[str]]  # the ids on each staff
    floating: set[str]  # those that may go on the staff below theirs
    groups: list[tuple[range, Symbol]]
    joined: set[int]  # the staves whose bar lines reach the one above


def read_staves(groupings: Iterable[Grouping], ids: list[str]) -> Staves:
    """By the first of the directives that name most voices. The rest get a staff each, below."""
    _, text, is_staves = grouping = max(
        groupings, key=lambda each: len(each.names(ids)), default=Grouping(0, "", False)
    )
    if is_staves:
        text = re.sub(_BARE_VOICES, _on_two_staves, text)
    staves = Staves([], set(), [], set())
    voices, waiting = staves.voices, grouping.names(ids)
    others = [id for id in ids if id not in waiting]
    opened: list[tuple[int, Symbol]] = []
    lines: set[int] = set()  # the staves with a `|` above them
    shared_from = None  # the first staff since a `(`
    before = ""
    for word in map(unescape, re.findall(_WORD, text)):
        if word in waiting:
            waiting.remove(word)
            if before == "*" and voices:
                staves.floating.add(word)
            elif shared_from is None or shared_from == len(voices):
                voices.append([])
            voices[-1].append(word)
        elif word in "()":
            shared_from = len(voices) if word == "(" else None
        elif word == "|":
            lines.add(len(voices))
        elif word in _OPENINGS:
            opened.append((len(voices), _OPENINGS[word]))
        elif word in "]}" and opened:
            first, symbol = opened.pop()
            staves.groups.append((range(first, len(voices)), symbol))
        before = word
    staves.joined.update(n for n in range(1, len(voices)) if (n in lines) != is_staves)
    staves.groups.append((range(len(voices)), "none"))
    voices += ([id] for id in others)
    return staves


def _on_two_staves(brace: re.Match[str]) -> str:
    """In `%%staves`, a brace is a keyboard's: of three voices the middle one floats."""
    ids = brace[1].split()
    return ("{{{} *{} {}}}" if len(ids) == 3 else "{{({} {}) ({} {})}}").format(*ids)
