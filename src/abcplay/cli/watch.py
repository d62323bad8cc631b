"""`--watch`: noticing that a file has been saved."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from abcplay.collection.folders import files_below

_INTERVAL = 0.1  # seconds between looks
_REST = 10  # times as long as a look took, so that a huge folder does not keep a core busy

_States = dict[str, tuple[int, int, int]]  # of the files that are there


class Watcher:
    """It looks at names and not at open files, since many editors save by renaming.

    A file need not exist yet.
    """

    def __init__(self, paths: Sequence[str], clock: Callable[[], float] = time.monotonic) -> None:
        self._paths, self._clock = paths, clock
        self._looking: threading.Thread | None = None
        self._look()
        self._played = self._before = self._seen

    def was_saved(self) -> bool:
        """True once for each save or new file, when it is there and has stopped changing."""
        if not self._has_looked():
            return False
        before, self._before = self._before, self._seen
        if self._seen != before or self._seen.items() <= self._played.items():
            return False
        self._played = self._seen
        return True

    def wait(self) -> None:
        while not self.was_saved():
            time.sleep(_INTERVAL / 4)

    def _has_looked(self) -> bool:
        """A thread looks through folders, since the caller may have notes to play meanwhile."""
        if self._looking:
            if not self._looking.is_alive():
                self._looking = None
            return not self._looking
        if self._clock() < self._next_look:
            return False
        if any(map(os.path.isdir, self._paths)):
            self._looking = threading.Thread(target=self._look, daemon=True)
            self._looking.start()
            return False
        self._look()
        return True

    def _look(self) -> None:
        start = time.perf_counter()
        self._seen = _states(file for path in self._paths for file in files_below(path))
        self._next_look = self._clock() + max(_INTERVAL, _REST * (time.perf_counter() - start))


def _states(paths: Iterable[str]) -> _States:
    states = {}
    for path in paths:
        with suppress(OSError):
            status = os.stat(path)
            states[path] = status.st_mtime_ns, status.st_size, status.st_ino
    return states
