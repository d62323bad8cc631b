"""The voices on each staff, and the braces and brackets."""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

from abcplay.engraving.printed.voices import WrittenVoice
from abcplay.notation.ast import Piece
from abcplay.notation.fields.staves import Symbol, read_staves


class Group(NamedTuple):
    staves: range
    symbol: Symbol
    joins_bar_lines: bool


def arrange(
    piece: Piece, voices: list[WrittenVoice]
) -> tuple[list[list[WrittenVoice]], list[Group]]:
    """The voices of each staff, and the groups, outermost first. Every voice is drawn."""
    by_id = {voice.voice.id: voice for voice in voices}
    asked, floating, spans, joined = read_staves(piece.header.groupings, [*by_id])
    for upper, lower in pairwise(asked):
        if upper[-1] in floating and _is_low(by_id[upper[-1]]):
            lower.insert(0, upper.pop())
    staves: list[list[WrittenVoice]] = []
    firsts = []  # the index of each staff that was asked for
    for number, ids in enumerate(asked):
        firsts.append(len(staves))
        is_left_out = number >= spans[-1][0].stop
        for id in ids:
            merges = is_left_out and by_id[id].merges and bool(staves)
            _place(by_id[id], staves, merges or id != ids[0])
    firsts.append(len(staves))
    groups: dict[range, Group] = {}
    for span, symbol in spans:
        joins = len(span) > 1 and joined.issuperset(span[1:])
        drawn = range(firsts[span.start], firsts[span.stop])
        if len(drawn) > 1 and (joins or symbol != "none"):
            groups.setdefault(drawn, Group(drawn, symbol, joins))
    return staves, sorted(groups.values(), key=lambda g: (g.staves.start, -g.staves.stop))


def _is_low(voice: WrittenVoice) -> bool:
    """Mostly below middle C."""
    return median([head.pitch.step for e in voice.entries() for head in e.heads] or [0]) < 0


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
