"""The cheapest pairing of written notes with heard ones, in order: an edit distance."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Values: TypeAlias = NDArray[np.float64]

RIGHT, WRONG, EXTRA = -1.0, 0.3, 0.6
_MISSED = 0.5
_SKIP, _STOP = 3.0, 1.0  # any number of notes, such as a repeat; and all that are left
_OUTSIDE = 0.35  # at most, for a note before the tune or after it
_PAIRED, _LEFT_OUT, _SKIPPED, _ADDED, _SKIP_STARTS = 0, 1, 2, 4, 8


def align(rows: Iterable[Values], extras: Values, may_skip: bool) -> list[int | None]:
    """For each written note, the index of the note heard for it.

    Each row has the costs of pairing one written note, and `extras` those of pairing with none.
    """
    added = np.cumsum([0, *extras])
    outside = np.cumsum([0, *np.minimum(extras, _OUTSIDE)])
    costs, skipping = outside, np.full_like(outside, np.inf)
    moves, endings = [], [(outside[-1], 0)]
    for row in rows:
        opened = costs + (_SKIP if may_skip else np.inf)
        move = (opened < skipping) * np.uint8(_SKIP_STARTS)
        skipping = np.minimum(skipping, opened)
        ways = np.array([np.append(np.inf, costs[:-1] + row), costs + _MISSED, skipping])
        best = ways.min(axis=0) - added
        costs = np.minimum.accumulate(best)
        moves.append(
            move + ways.argmin(axis=0).astype(np.uint8) + (costs < best) * np.uint8(_ADDED)
        )
        costs += added
        totals = costs + outside[-1] - outside
        endings.append((totals.min(), int(totals.argmin())))
    stops = [cost + (_STOP if may_skip else np.inf) for cost, _ in endings[:-1]]
    written = int(np.argmin(np.round([*stops, endings[-1][0]], 6)))
    return _pairs(moves, written, endings[written][1])


def _pairs(moves: list[NDArray[np.uint8]], written: int, heard: int) -> list[int | None]:
    pairs: list[int | None] = [None] * len(moves)
    is_skipping = False
    while written:
        move = int(moves[written - 1][heard])
        if move & _ADDED and not is_skipping:
            heard -= 1
            continue
        written -= 1
        if is_skipping or move & _SKIPPED:
            is_skipping = not move & _SKIP_STARTS
        elif not move & _LEFT_OUT:
            pairs[written] = heard = heard - 1
    return pairs
