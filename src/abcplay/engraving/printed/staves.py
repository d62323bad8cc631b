"""Which voices share a staff and which staves a brace or bracket, by `%%score` or `%%staves`."""

import re
from typing import Literal, NamedTuple, TypeAlias

from abcplay.engraving.printed.voices import WrittenVoice
from abcplay.notation.ast import Change, Piece
from abcplay.notation.fields.directives import Directive
from abcplay.notation.source.escapes import unescape

Symbol: TypeAlias = Literal["brace", "bracket", "none"]

_OPENINGS: dict[str, Symbol] = {"{": "brace", "[": "bracket"}


class Group(NamedTuple):
    staves: range
    symbol: Symbol
    joins_bar_lines: bool


def arrange(
    piece: Piece, voices: list[WrittenVoice]
) -> tuple[list[list[WrittenVoice]], list[Group]]:
    """The voices of each staff, and the groups, outermost first. Every voice is drawn."""
    text, is_staves = _grouping(piece)
    waiting = {voice.voice.id: voice for voice in voices}
    staves: list[list[WrittenVoice]] = []
    spans: list[tuple[range, Symbol]] = []
    opened: list[tuple[int, Symbol]] = []
    lines: set[int] = set()  # the staves with a `|` above them
    shared_from = None  # the first staff since a `(`
    for word in re.findall(r"[][{}()|]|[^][{}()|*\s]+", text):
        if voice := waiting.pop(unescape(word), None):
            _place(voice, staves, shared_from is not None and shared_from < len(staves))
        elif word in "()":
            shared_from = len(staves) if word == "(" else None
        elif word == "|":
            lines.add(len(staves))
        elif word in _OPENINGS:
            opened.append((len(staves), _OPENINGS[word]))
        elif word in "]}" and opened:
            first, symbol = opened.pop()
            spans.append((range(first, len(staves)), symbol))
    # In `%%staves` a `|` parts the bar lines, and in `%%score` it joins them.
    joined = {index for index in range(1, len(staves)) if (index in lines) != is_staves}
    spans.append((range(len(staves)), "none"))
    for voice in waiting.values():
        _place(voice, staves, voice.merges and bool(staves))
    groups: dict[range, Group] = {}
    for span, symbol in spans:
        joins = joined.issuperset(span[1:])
        if len(span) > 1 and (joins or symbol != "none"):
            groups.setdefault(span, Group(span, symbol, joins))
    return staves, sorted(groups.values(), key=lambda g: (g.staves.start, -g.staves.stop))


def _grouping(piece: Piece) -> tuple[str, bool]:
    """The header's, or else the first in the music. With it, whether it is `%%staves`."""
    found = sorted(
        (element.start, element.value.text, element.value.is_staves)
        for voice in piece.voices
        for element in voice.bars[0].layers[0]
        if isinstance(element, Change)
        and isinstance(element.value, Directive)
        and element.value.name == "score"
    )
    chosen = [grouping for grouping in found if grouping[1] == piece.header.staves] or found
    return chosen[0][1:] if chosen else ("", False)


def _place(voice: WrittenVoice, staves: list[list[WrittenVoice]], shares: bool) -> None:
    """A staff sounds in one way, so a voice that transposes in another gets its own."""
    if shares and _transpositions(staves[-1][0]) == _transpositions(voice):
        staves[-1].append(voice)
    else:
        staves.append([voice])


def _transpositions(voice: WrittenVoice) -> list[tuple[object, ...]]:
    changes: list[tuple[object, ...]] = []
    for time, setting in voice.settings:
        if not changes or changes[-1][1:] != (setting.sounds, setting.is_drums):
            changes.append((time, setting.sounds, setting.is_drums))
    return changes
