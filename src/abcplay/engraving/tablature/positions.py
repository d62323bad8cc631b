"""Where a player would stop each note: low on the neck, and with few shifts of the hand."""

from functools import cache
from typing import NamedTuple

from abcplay.engraving.tablature.instruments import Strings

# What each thing costs. A shift costs as much as playing a few bars one fret higher.
_HEIGHT = 0.1  # a note, for each fret that the hand is up the neck
_FRET = 0.08  # so that an open string is taken before the same note stopped
_STRETCH = 0.35  # one fret beyond the hand
_SHIFT, _SHIFT_BY_FRET = 1.5, 0.1
_WITH_TIME = 0.4  # of a shift's cost, after an open string, a long note or a rest
_SKIPPED_STRING = 0.3  # within a chord
_OTHER_FINGER = 6.0  # than the one that is written, which is worth a shift up and back
_LEFT_OUT = 1000.0


class Stop(NamedTuple):
    string: int  # the first is 1
    fret: int
    position: int  # the lowest fret under the hand


class Struck(NamedTuple):
    pitch: float
    finger: str = ""  # where the tune gives one


Shape = tuple[Stop | None, ...]  # for each note of a chord


def choose_stops(
    chords: list[tuple[Struck, ...]], lengths: list[float], strings: Strings
) -> list[Shape]:
    """The cheapest way through the whole tune. Lengths are in quarter notes."""
    positions = [first for _, first, _ in strings.fingers]
    positions = positions or [*range(1, strings.frets - strings.reach + 2)]
    shapes = cache(lambda chord: {at: _best_shape(chord, at, strings) for at in positions})
    costs = dict.fromkeys(positions, 0.0)  # of the best way to be in each position
    eases = dict.fromkeys(positions, 0.0)
    steps: list[dict[int, int]] = []  # for each chord and position, the position before
    for chord, length in zip(chords, lengths, strict=True):
        best = min(costs.values())
        # No way on from a position that is dearer than this can be the best.
        near = [
            at for at in positions if costs[at] <= best + _SHIFT + _SHIFT_BY_FRET * strings.frets
        ]
        ways = {
            at: min((costs[was] + eases[was] * _shift(was, at), was) for was in near)
            for at in positions
        }
        steps.append({at: was for at, (_, was) in ways.items()})
        for at, (cost, shape) in shapes(chord).items():
            costs[at] = ways[at][0] + cost
            has_time = length >= 1.5 or not any(stop and stop.fret for stop in shape)
            eases[at] = _WITH_TIME if has_time else 1
    chosen = []
    position = min(costs, key=costs.__getitem__)
    for chord, step in zip(reversed(chords), reversed(steps), strict=True):
        chosen.append(shapes(chord)[position][1])
        position = step[position]
    return chosen[::-1]


def lowest_fret(pitch: float, strings: Strings) -> int | None:
    return min((fret for _, fret in _places(pitch, strings)), default=None)


def finger_for(stop: Stop, strings: Strings) -> tuple[str, str]:
    """With no frets: the finger, and the name of the position if it is not the first."""
    for position, first, fingers in strings.fingers:
        if first == stop.position and stop.fret:
            return fingers.split()[stop.fret - first], position
    return "0" if strings.fingers else "", ""


def _is_with(finger: str, stop: Stop, strings: Strings) -> bool:
    """Frets do not say which finger, but only whether the string is open."""
    if strings.fingers:
        return finger_for(stop, strings)[0][-1] == finger
    return (finger == "0") == (not stop.fret)


def _shift(start: int, end: int) -> float:
    return 0 if start == end else _SHIFT + _SHIFT_BY_FRET * abs(start - end)


@cache
def _places(pitch: float, strings: Strings) -> list[tuple[int, int]]:
    """Each string that has the note, and the fret."""
    return [
        (string, int(pitch - open_pitch))
        for string, open_pitch in enumerate(strings.pitches, 1)
        if pitch - open_pitch in range(1 if string in strings.open_only else strings.frets + 1)
    ]


def _best_shape(chord: tuple[Struck, ...], position: int, strings: Strings) -> tuple[float, Shape]:
    """A string for each note. Where there is none for all, the highest notes have them."""
    last = position + strings.reach - 1
    stretch = 0 if strings.fingers else 1
    ways: dict[frozenset[int], tuple[float, Shape]] = {frozenset(): (_HEIGHT * position, ())}
    for rank, (pitch, finger) in enumerate(chord, 1):
        options: list[tuple[float, Stop | None]] = [(_LEFT_OUT * (1 + 1 / rank**2), None)]
        for string, fret in _places(pitch, strings):
            if not fret or position <= fret <= last + stretch:
                cost = _FRET * fret + _STRETCH * (fret > last)
                stop = Stop(string, fret, position)
                cost += _OTHER_FINGER * bool(finger and not _is_with(finger, stop, strings))
                options.append((cost, stop))
        earlier, ways = ways, {}
        for used, (so_far, shape) in earlier.items():
            for cost, taken in options:
                if taken and taken.string in used:
                    continue
                now = used | {taken.string} if taken else used
                if now not in ways or so_far + cost < ways[now][0]:
                    ways[now] = so_far + cost, (*shape, taken)
    skip = 3 * _LEFT_OUT if strings.fingers else _SKIPPED_STRING  # a bow cannot pass over one
    totals = ((cost + skip * _skipped(used), shape) for used, (cost, shape) in ways.items())
    return min(totals, key=lambda total: total[0])


def _skipped(used: frozenset[int]) -> int:
    return max(used) - min(used) + 1 - len(used) if used else 0
