"""Keeping both ends of a tie in one overlay, since other programs tie no further."""

from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import NamedTuple

from abcplay.notation.transcribing.model import Head, Layer, Note

_START, _END = attrgetter("start"), attrgetter("end")
_MOST_LAYERS = 8


class _Link(NamedTuple):
    """One of a row of tied notes."""

    depth: int
    note: Note
    head: Head


def gather_ties(layers: list[Layer]) -> None:
    """Each row of tied notes moves to a layer that has room for it. The sound stays the same."""
    for row in _rows(layers) if len(layers) > 1 else ():
        depths = dict.fromkeys(link.depth for link in row)
        if len(depths) > 1:
            for depth in [*depths, *range(1, min(len(layers) + 1, _MOST_LAYERS))]:
                layer = layers[depth] if depth < len(layers) else []
                strays = [link for link in row if link.depth != depth]
                if all(_can_move(link, layer) for link in strays):
                    layers[depth : depth + 1] = [layer]
                    for link in strays:
                        _move(link, layers[link.depth], layer)
                    break


def _rows(layers: list[Layer]) -> list[list[_Link]]:
    struck: dict[tuple[object, ...], list[_Link]] = {}
    for depth, layer in enumerate(layers):
        for note in layer:
            for head in note.heads:
                struck.setdefault((note.start, *head[:2]), []).append(_Link(depth, note, head))
    rows = []
    tied = [(key, link) for key, links in struck.items() for link in links if link.head.tied]
    for key, link in sorted(tied, key=lambda each: each[1].note.start):
        row = [link] if link in struck[key] else []  # or it is in an earlier row
        while row and link.head.tied and (links := struck.get((link.note.end, *link.head[:2]))):
            link = next((each for each in links if each.depth == link.depth), links[0])
            links.remove(link)
            row.append(link)
        rows.append(row)
    return rows


def _during(note: Note, layer: Layer) -> slice:
    return slice(
        bisect_right(layer, note.start, key=_END), bisect_left(layer, note.end, key=_START)
    )


def _can_move(link: _Link, layer: Layer) -> bool:
    _, note, head = link
    signs = note.syllables, note.decorations, note.graces, note.graces_after
    if len(note.heads) == 1 and (any(signs) or note.slurs_opened or note.slurs_closed):
        return False
    return all(
        (other.start, other.end) == (note.start, note.end)
        and all(each.step != head.step for each in other.heads)
        if other.heads
        else not (other.tuplet or other.decorations or other.slurs_opened or other.slurs_closed)
        for other in layer[_during(note, layer)]
    )


def _move(link: _Link, source: Layer, target: Layer) -> None:
    _, note, head = link
    place = _during(note, target)
    if chord := next((other for other in target[place] if other.heads), None):
        chord.heads = tuple(sorted((*chord.heads, head), key=attrgetter("step")))
    else:
        target[place] = [Note(note.start, note.length, (head,), hidden=note.hidden)]
    note.heads = tuple(each for each in note.heads if each is not head)
    note.hidden |= not note.heads
    if link.depth and not (note.heads or note.tuplet):
        del source[_during(note, source)]
