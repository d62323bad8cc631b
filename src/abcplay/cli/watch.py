"""`--watch`: noticing that a file has been saved."""

import os
import time
from collections.abc import Callable, Sequence

from abcplay.notation.source.book import Tune

INTERVAL = 0.1  # seconds between looks


class Watcher:
    """It looks at names and not at open files, since many editors save by renaming."""

    def __init__(self, paths: Sequence[str], clock: Callable[[], float] = time.monotonic) -> None:
        self._paths, self._clock = paths, clock
        self._played = self._seen = self._look()
        self._next_look = clock() + INTERVAL

    def was_saved(self) -> bool:
        """True once for each save, when the file is back and has stopped changing."""
        if self._clock() < self._next_look:
            return False
        self._next_look = self._clock() + INTERVAL
        before, self._seen = self._seen, self._look()
        changed = [new for new, old in zip(self._seen, self._played, strict=True) if new != old]
        if self._seen != before or not any(changed):
            return False
        self._played = self._seen
        return True

    def _look(self) -> list[tuple[int, int, int] | None]:
        return [_state(path) for path in self._paths]


def first_changed(tunes: list[Tune], before: list[Tune], latest: int) -> int:
    """The index of the tune that is being worked on. With no change, it is still the latest."""
    known = {_text(tune) for tune in before}
    changed = (index for index, tune in enumerate(tunes) if _text(tune) not in known)
    return next(changed, latest if latest < len(tunes) else 0)


def _text(tune: Tune) -> str:
    return tune.book.source.text[tune.start : tune.end].strip()


def _state(path: str) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
