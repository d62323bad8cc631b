"""The beat of a file that was played by hand, with the file's own click or without."""

from bisect import bisect_right
from cmath import phase, rect
from collections.abc import Callable
from heapq import nsmallest
from itertools import pairwise
from math import log, log2, tau
from typing import NamedTuple

from abcplay.importing.midi.events import Clock

_APART = 0.06  # seconds, below which two onsets are one
_UNEVEN, _DRIFT = 0.025, 0.07  # a player's error: in seconds, and as a share of the length
_FASTEST, _SLOWEST = 0.15, 0.37  # seconds for an eighth
_GUESSES = 8  # that are followed at once
_SIXTHS = 6  # of a pulse, which hold both halves and triplets
# How unusual it is for a note to start at each sixth of a pulse.
_PLACES = {0: 0.0, 3: 1.8, 2: 1.4, 4: 1.4}


class _Guess(NamedTuple):
    cost: float
    place: int  # in sixths of a pulse
    pulse: float  # seconds
    late: float  # how far behind the beat the last note seems to be
    before: "_Guess | None"


def lag_behind_click(starts: list[float]) -> float | None:
    """In quarters. `None` where the notes have nothing to do with the file's beat."""
    means = {
        g: sum(rect(1, tau * t / g) for t in starts) / len(starts) for g in (1 / 2, 1 / 3, 1 / 4)
    }
    grid = max(means, key=lambda grid: abs(means[grid]))
    if len(starts) < 8:
        return 0.0
    if abs(means[grid]) < min(0.25 + 1.2 / len(starts) ** 0.5, 0.6):
        return None
    return phase(means[grid]) / tau * grid


def follow_beat(starts: list[float], clock: Clock) -> tuple[Callable[[float], float], float]:
    """A map from the file's time to the player's quarters, and how many of those make a minute."""
    times: list[float] = []
    for time in map(clock.seconds, sorted(starts)):
        if not times or time - times[-1] > _APART:
            times.append(time)
    times += [times[0] + 0.5] * (len(times) == 1)
    gaps = [later - time for time, later in pairwise(times)]
    pulse = _commonest(gaps)
    guesses = [_Guess(0.0, 0, pulse, 0.0, None), _Guess(1.0, 3, pulse, 0.0, None)]
    for gap in gaps:
        following = sorted((new for g in guesses for new in _next(g, gap)), key=lambda g: -g.cost)
        best = {(guess.place % _SIXTHS, round(log(guess.pulse) * 25)): guess for guess in following}
        guesses = nsmallest(_GUESSES, best.values(), key=lambda guess: guess.cost)
    places: list[float] = []
    guess: _Guess | None = guesses[0]
    while guess:
        places.append(guess.place / _SIXTHS)
        guess = guess.before
    value = 0.5 if pulse > _FASTEST else 0.25  # of the pulse, in quarters
    places = [(place - places[-1]) * value for place in reversed(places)]

    def in_quarters(time: float) -> float:
        seconds = clock.seconds(time)
        index = max(bisect_right(times, seconds) - 1, 0)
        past = seconds - times[index]
        if past <= _APART:
            return places[index]
        if index == len(gaps):
            return places[index] + past / pulse * value
        return places[index] + past / gaps[index] * (places[index + 1] - places[index])

    return in_quarters, 60 * places[-1] / (times[-1] - times[0])


def _commonest(gaps: list[float]) -> float:
    """The length that most notes have, or half of it if that is too long for an eighth."""
    sample = [log2(gap) for gap in gaps[:: len(gaps) // 200 + 1]]

    def near(size: float) -> list[float]:
        return [other for other in sample if abs(other - size) < 0.25]

    alike = max(map(near, sample), key=len)
    size = sum(alike) / len(alike)
    return float(2 ** (size - (size > log2(_SLOWEST))))


def _next(guess: _Guess, gap: float) -> list[_Guess]:
    gap += guess.late
    aim = guess.place + max(gap / guess.pulse * _SIXTHS, 1)
    guesses = []
    for place in range(max(int(aim) - 5, guess.place + 1), int(aim) + 7):
        if (rarity := _PLACES.get(place % _SIXTHS)) is not None:
            pulses = (place - guess.place) / _SIXTHS
            error = gap - pulses * guess.pulse
            spread = _UNEVEN**2 * 2 + (_DRIFT * gap) ** 2
            change = min(max(error / (guess.pulse * max(pulses, 1)), -0.3), 0.3)
            rarity *= 3 if guess.pulse < _FASTEST else 1
            rarity += 3 * (bool(place % 3) and pulses != 2 / 3)  # a triplet has three even notes
            cost = guess.cost + error**2 / spread / 2 + rarity
            late = min(max(error / 3, -_UNEVEN), _UNEVEN)
            guesses.append(_Guess(cost, place, guess.pulse * (1 + change / 6), late, guess))
    return guesses
