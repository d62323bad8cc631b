"""An output that only keeps time, so that a page can be followed with no sound device."""

import time
from collections.abc import Callable

from abcplay.playback.output import LONGEST_WAIT


class Silence:
    def now(self) -> float:
        return time.perf_counter()

    heard = now

    def wait_until(self, moment: float) -> None:
        time.sleep(min(max(moment - self.now(), 0), LONGEST_WAIT))

    def send(self, message: bytes) -> None:
        pass

    def rewind(self) -> bool:
        return False

    def has_died_away(self, since: float) -> bool:
        return True

    def suspend(self, during: Callable[[], object]) -> None:
        during()
