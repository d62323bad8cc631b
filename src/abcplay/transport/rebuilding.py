"""Changing the options while the music plays. Another thread performs it anew."""

from typing import TYPE_CHECKING, Any, NamedTuple

from abcplay.performance.options import Options
from abcplay.playback.schedule import Schedule
from abcplay.transport.versions import Attempt, Request, attempt

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

_NEED_NO_SEQUENCE = ("speed", "transpose", "metronome", "tab")


class Rebuilt(NamedTuple):
    attempt: Attempt
    schedule: Schedule | None  # `None` where the music is to go on as it is
    problem: str = ""


class Rebuilder:
    def __init__(self, options: Options) -> None:
        self.wanted = self.heard = options
        self.is_stale = False
        self.attempt: Attempt | None = None  # the latest that was taken up
        self.pending: Future[Rebuilt] | None = None
        self._worker: ThreadPoolExecutor | None = None

    def warm_up(self) -> "ThreadPoolExecutor":
        """Call it before the music if there may be changes, since the import would delay a note."""
        from concurrent.futures import ThreadPoolExecutor

        self._worker = self._worker or ThreadPoolExecutor(1)
        return self._worker

    def begin(self, made: Attempt) -> None:
        self.wanted = self.heard = made.request.options
        self.attempt, self.pending, self.is_stale = made, None, False

    def want(self, changes: dict[str, Any]) -> bool:
        """Whether the sequence that is playing will do."""
        options = self.wanted._replace(**changes)
        options.validate()
        self.wanted = options
        if needs_sequence := bool(changes.keys() - _NEED_NO_SEQUENCE):
            self.is_stale = True
        else:
            self.heard = self.heard._replace(**changes)
        return not needs_sequence

    def start(self, request: Request) -> None:
        self.is_stale = False
        self.pending = self.warm_up().submit(_rebuild, request, self.attempt)

    def result(self) -> Rebuilt | None:
        """Options that would silence a tune are given up. A set just leaves out a new one."""
        if not (self.pending and self.pending.done() and self.attempt):
            return None
        (made, schedule, _), self.pending = self.pending.result(), None
        options = made.request.options._replace(
            **{name: getattr(self.heard, name) for name in _NEED_NO_SEQUENCE}
        )
        is_worse = made.failures > self.attempt.failures or not schedule
        if is_worse and options != self.heard:
            self.wanted = self.heard
            self.is_stale |= made.request.chosen != self.attempt.request.chosen
            return Rebuilt(made, None, made.reason)
        if schedule:
            live = {name: getattr(self.wanted, name) for name in _NEED_NO_SEQUENCE}
            self.attempt, self.heard = made, options._replace(**live)
        return Rebuilt(made, schedule, made.reason if is_worse else "")


def _rebuild(request: Request, earlier: Attempt | None) -> Rebuilt:
    made = attempt(request, earlier)
    return Rebuilt(made, Schedule(made.version.sequence) if made.version else None)
