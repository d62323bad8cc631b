"""When each sample was heard, though a busy machine brings some late and drops others."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable
from math import inf

from abcplay.listening.pitch.spectrum import Floats

_ARRIVALS = 200  # blocks, of which the promptest sets the clock
_LATE, _CATCHING_UP = 0.04, 0.25  # seconds: for a block, and for later ones to come no sooner


class SampleClock:
    """Late blocks are held back until it is plain whether they only waited, or some were lost."""

    def __init__(self, rate: int) -> None:
        self.gaps: list[tuple[float, float]] = []  # on the clock, where sound was lost
        self._rate = rate
        self._seconds = 0.0  # of the blocks that have been passed on
        self._origins: deque[float] = deque(maxlen=_ARRIVALS)  # when the first sample was heard
        self._earlier: list[tuple[float, float]] = []  # the second and origin before each gap
        self._held: list[Floats] = []
        self._held_seconds = 0.0
        self._promptest = inf, inf  # of those held: its origin, and when it came

    @property
    def time(self) -> float:
        """Up to which the sound has been passed on."""
        return self.time_of(self._seconds)

    def time_of(self, second: float) -> float:
        at = bisect_right(self._earlier, (second, inf))
        is_earlier = at < len(self._earlier)
        return second + (self._earlier[at][1] if is_earlier else min(self._origins, default=inf))

    def feed(self, blocks: Iterable[tuple[float, Floats]]) -> list[Floats]:
        """The blocks whose time is now known."""
        known: list[Floats] = []
        for arrival, block in blocks:
            self._held.append(block)
            self._held_seconds += len(block) / self._rate
            origin = arrival - self._seconds - self._held_seconds
            if origin > min(self._origins, default=inf) + _LATE:
                if origin < self._promptest[0] - _LATE:
                    self._promptest = origin, arrival
                if arrival < self._promptest[1] + _CATCHING_UP:
                    continue
                origin = min(origin, self._promptest[0])
                # Those that were lost may have come before a backlog, or after it.
                self.gaps.append((self.time, self._promptest[1]))
                self._earlier.append((self._seconds, min(self._origins)))
                self._origins.clear()
            self._origins.append(origin)
            self._seconds += self._held_seconds
            known += self._held
            self._held, self._held_seconds, self._promptest = [], 0, (inf, inf)
        return known
