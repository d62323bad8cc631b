"""Which sounds are one note, and which several.

In a room, sound hardly tells a repeated note from a wavering one. So all on one pitch is joined,
and then cut where it is plainly struck again, or where the tune has another note.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

import numpy as np

from abcplay.listening.marking.timing import Timing
from abcplay.listening.notes import IN_TUNE, HeardNote, apart
from abcplay.listening.part import PartNote
from abcplay.listening.pitch.spectrum import FRAME_RATE

_TELLING = 0.1  # seconds, for a sound's pitch to be sure
_JOINED = 0.03  # seconds between two pieces of one sound
_STRUCK, _BEFORE, _AFTER = 2.2, 9, 7  # times the level of so many frames before, for so many after
# Of the level before: under that, it is only the room or the string that still rings.
_REPEATED, _WRONGLY_REPEATED = 0.4, 0.7


def strokes(heard: Sequence[HeardNote]) -> list[HeardNote]:
    joined: list[HeardNote] = []
    for note in heard:
        last = joined[-1] if joined and not note.is_exact else None
        if last and note.start - last.end < _JOINED and _goes_on(last, note):
            joined[-1] = _join(last, note)
        else:
            joined.append(note)
    return [piece for note in joined for piece in _cut_at(note, _struck_again(note))]


def cut_by_tune(
    part: Sequence[PartNote], heard: list[HeardNote], timing: Timing
) -> tuple[list[HeardNote], list[bool]]:
    """The pieces, and for each whether it only goes on with the one before."""
    order = np.argsort(timing.due)
    dues, lengths = timing.due[order], timing.lengths[order]
    pieces, is_held = [], []
    for note in heard:
        cuts: dict[float, PartNote] = {}
        for at in range(0) if note.is_exact else range(*np.searchsorted(dues, note[:2])):
            before = dues[at] - max(cuts, default=note.start)
            is_long_before = before > max(0.6 * lengths[at - 1] * (at > 0), 0.05)
            if is_long_before and note.end - dues[at] > min(0.55 * lengths[at], 0.25):
                cuts[float(dues[at])] = part[order[at]]
        first, *rest = _cut_at(note, [*cuts])
        pieces.append(first)
        is_held.append(False)
        for piece, written in zip(rest, cuts.values(), strict=True):
            is_repeated = written.distance(piece.pitch) < IN_TUNE
            if _level(piece) > (_REPEATED if is_repeated else _WRONGLY_REPEATED) * _level(
                pieces[-1]
            ):
                pieces.append(piece)
                is_held.append(True)
    return pieces, is_held


def _goes_on(note: HeardNote, following: HeardNote) -> bool:
    return following.is_overtone_of(note) or abs(apart(following.pitch, note.pitch)) < IN_TUNE


def _join(first: HeardNote, second: HeardNote) -> HeardNote:
    levels = second.levels
    if abs(first.pitch - second.pitch) > 1:  # another octave's partials were measured
        levels = tuple(level * first.levels[-1] / (levels[0] or 1) for level in levels)
    gap = first.levels[-1:] * round((second.start - first.end) * FRAME_RATE)
    longer = second if first.length < min(second.length, _TELLING) else first
    return longer._replace(
        start=first.start,
        end=second.end,
        levels=first.levels + gap + levels,
        noise_before=first.noise_before,
    )


def _struck_again(note: HeardNote) -> list[float]:
    levels, frames = note.levels, [0]
    for at in range(_BEFORE + 3, len(levels) - _AFTER):
        if levels[at + 3] > _STRUCK * levels[at - 1] and at > frames[-1] + _BEFORE:
            before = max(levels[at - _BEFORE : at])
            if min(levels[at + 3 : at + _AFTER]) > _STRUCK * before:
                frames.append(at)
    return [note.start + (frame + 1) / FRAME_RATE for frame in frames[1:]]


def _cut_at(note: HeardNote, times: list[float]) -> list[HeardNote]:
    pieces = []
    for start, end in pairwise([note.start, *times, note.end]):
        first, last = (round((time - note.start) * FRAME_RATE) for time in (start, end))
        pieces.append(note._replace(start=start, end=end, levels=note.levels[first:last]))
    return pieces


def _level(note: HeardNote) -> float:
    """Once it has begun to speak, and before it has died away."""
    return fmean(note.levels[min(len(note.levels) // 3, 8) : 30] or [0])
