"""`--watch`: noticing that a file has been saved."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from abcplay.collection.folders import files_below
from abcplay.notation.book import Tune

_INTERVAL = 0.1  # seconds between looks
_REST = 10  # times as long as a look took, so that a huge folder does not keep a core busy

_States = dict[str, tuple[int, int, int]]  # of the files that are there


class Watcher:
    """It looks at names and not at open files, since many editors save by renaming."""

    def __init__(self, paths: Sequence[str], clock: Callable[[], float] = time.monotonic) -> None:
        self._paths, self._clock = paths, clock
        self._has_folder = any(map(os.path.isdir, paths))
        # At the start, that is. Later a file may be missing for any length of time.
        self.has_found_all = all(os.path.isfile(path) or os.path.isdir(path) for path in paths)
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
        if self._has_folder:
            self._looking = threading.Thread(target=self._look, daemon=True)
            self._looking.start()
            return False
        self._look()
        return True

    def _look(self) -> None:
        start = time.perf_counter()
        self._seen = _states(file for path in self._paths for file in files_below(path))
        self._next_look = self._clock() + max(_INTERVAL, _REST * (time.perf_counter() - start))


def first_changed(tunes: list[Tune], before: list[Tune], latest: int) -> int:
    """The index of the tune that is being worked on. With no change, it is still the latest."""
    known = {_text(tune) for tune in before}
    changed = (index for index, tune in enumerate(tunes) if _text(tune) not in known)
    return next(changed, latest if latest < len(tunes) else 0)


def _text(tune: Tune) -> str:
    return tune.book.source.text[tune.start : tune.end].strip()


def _states(paths: Iterable[str]) -> _States:
    states = {}
    for path in paths:
        with suppress(OSError):
            status = os.stat(path)
            states[path] = status.st_mtime_ns, status.st_size, status.st_ino
    return states
