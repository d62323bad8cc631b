"""When each note was due, going by the notes around it."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abcplay.listening.marking.alignment import Values
from abcplay.listening.part import PartNote

# How long after the music a player may be heard and be in time with it. The way out through a
# wireless headset and back is that long, and nothing tells it from lateness.
LATENCY = (-0.05, 0.35)
_NEIGHBOURS, _TEMPO_NEIGHBOURS = 3, 8  # on each side
_SWUNG = 3  # notes in one place of the beat that make a habit


class Timing(NamedTuple):
    """Each has a value for each written note. Times are those of the take."""

    by_earlier: Values  # when it was due, by the notes before it
    by_later: Values  # the two differ around a pause or a skip
    due: Values
    lengths: Values  # until the next is due


def fit_timing(part: Sequence[PartNote], onsets: dict[int, float], is_live: bool) -> Timing:
    """`onsets` are the times at which some notes were heard. A live part has the take's clock."""
    written = np.array([note.start for note in part])
    known, heard = np.array([*onsets], np.intp), np.array([*onsets.values()])
    written += _swing(part, written, known, heard)
    lengths = np.diff(written, append=written[-1] + part[-1].end - part[-1].start)
    if len(known) < 2:
        due = written + (heard[0] - written[known[0]] if len(known) and not is_live else 0)
        return Timing(due, due, due, lengths)
    indexes = np.arange(len(part))
    before, after = np.searchsorted(known, indexes), np.searchsorted(known, indexes, "right")
    if is_live:
        around = _within(before[:, None] + np.arange(-_TEMPO_NEIGHBOURS, _TEMPO_NEIGHBOURS), known)
        due = written + np.clip(np.median((heard - written[known])[around], axis=1), *LATENCY)
        return Timing(due, due, due, lengths)
    paces = _paces(written[known], heard)[np.minimum(before, len(known) - 1)]

    def due_by(places: NDArray[np.intp]) -> Values:
        others = _within(places, known)
        times = heard[others] + paces[:, None] * (written[:, None] - written[known[others]])
        return np.asarray(np.median(times, axis=1))

    earlier = due_by(before[:, None] - 1 - np.arange(_NEIGHBOURS))
    later = due_by(after[:, None] + np.arange(_NEIGHBOURS))
    earlier, later = np.where(before, earlier, later), np.where(after < len(known), later, earlier)
    near = np.interp(written, written[known], heard)
    nearer = np.where(abs(earlier - near) < abs(later - near), earlier, later)
    due = np.where(abs(earlier - later) < 0.1, (earlier + later) / 2, nearer)
    return Timing(earlier, later, due, lengths * paces)


def _within(
    places: NDArray[np.intp], values: Sequence[object] | NDArray[np.generic]
) -> NDArray[np.intp]:
    """Places past an end are folded back, so that the last value does not outvote the others."""
    last = len(values) - 1
    folded = np.where(
        places < 0, -1 - places, np.where(places > last, 2 * last + 1 - places, places)
    )
    return np.clip(folded, 0, last)


def _paces(written: Values, heard: Values) -> Values:
    """Seconds of the take to one of the part, around each note."""
    step = min(4, len(written) // 2)
    paces = (heard[step:] - heard[:-step]) / np.maximum(written[step:] - written[:-step], 1e-6)
    around = np.arange(-_TEMPO_NEIGHBOURS, _TEMPO_NEIGHBOURS + 1) - step // 2
    return np.asarray(
        np.median(paces[_within(np.arange(len(written))[:, None] + around, paces)], 1)
    )


def _swing(
    part: Sequence[PartNote], written: Values, known: NDArray[np.intp], heard: Values
) -> Values:
    """How far the player moves the notes at each place in the beat, as a habit."""
    on_beat = np.array([part[index].place == 0 for index in known], bool)
    if on_beat.sum() < 2:
        return np.zeros(len(part))
    moves = (
        np.interp(heard, heard[on_beat], written[known[on_beat]], np.nan, np.nan) - written[known]
    )
    # An eighth after another may be swung where one after a long note is not.
    gaps = np.diff(written, prepend=written[0])
    kinds = [
        (note.place, gap < 1.5 * (note.end - note.start))
        for note, gap in zip(part, gaps, strict=True)
    ]
    habits: dict[object, list[float]] = {}
    for index, move in zip(known, moves, strict=True):
        if part[index].place and abs(move) < gaps[index]:
            habits.setdefault(kinds[index], []).append(move)
            habits.setdefault(part[index].place, []).append(move)
    usual = {kind: median(each) for kind, each in habits.items() if len(each) >= _SWUNG}
    return np.array([usual.get(kind, usual.get(kind[0], 0)) for kind in kinds], float)
