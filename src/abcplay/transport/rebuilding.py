"""Changing the settings while the music plays. Another thread performs it anew."""

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from abcplay.playback.schedule import Schedule
from abcplay.setlist.settings import FIT, Look, Settings
from abcplay.transport.versions import Attempt, Request, attempt

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_Change: TypeAlias = dict[str, Any]  # of fields

# The sequencer applies the first three itself.
_NEED_NO_SEQUENCE = {"speed", "transpose", "metronome", *Look._fields}


class Rebuilt(NamedTuple):
    attempt: Attempt
    schedule: Schedule | None  # `None` where the music is to go on as it is
    refused: dict[int, str]  # why, by each change's place in the queue
    problem: str


class Rebuilder:
    def __init__(self, settings: Settings, executor: "Executor | None" = None) -> None:
        self.wanted = self.heard = settings
        self.is_stale = False
        self.attempt: Attempt | None = None  # the latest that was taken up
        self.pending: Future[Rebuilt] | None = None
        self._queue: list[_Change] = []  # which lead from the heard to the wanted
        self._in_work = 0  # how many of them are pending
        self._executor = executor

    def warm_up(self) -> "Executor":
        """Call it before the music if there may be changes, since the import would delay a note."""
        from concurrent.futures import ThreadPoolExecutor

        self._executor = self._executor or ThreadPoolExecutor(1)
        return self._executor

    def begin(self, made: Attempt) -> None:
        self.wanted = self.heard = made.request.settings
        self.attempt, self.pending, self.is_stale, self._queue = made, None, False, []

    def want(self, change: _Change) -> bool:
        """Whether the sequence that is playing will do."""
        self.wanted = self.wanted.changed(**change)
        is_refitted = "tab" in change and self.wanted.arrangement.tonic == FIT
        if change.keys() - _NEED_NO_SEQUENCE or is_refitted:
            self._queue.append(change)
            self.is_stale = True
            return False
        self.heard = self.heard.changed(**change)
        self._queue = [{n: old[n] for n in old.keys() - change.keys()} for old in self._queue]
        return True

    def start(self, request: Request) -> None:
        self.is_stale, self._in_work = False, len(self._queue)
        request = request._replace(settings=self.heard)
        self.pending = self.warm_up().submit(_rebuild, request, [*self._queue], self.attempt)

    def result(self) -> Rebuilt | None:
        """Only a change that would silence a tune is given up."""
        if not (self.pending and self.pending.done()):
            return None
        rebuilt, self.pending = self.pending.result(), None
        done, self._queue = self._queue[: self._in_work], self._queue[self._in_work :]
        taken = [change for number, change in enumerate(done) if number not in rebuilt.refused]
        self.heard = _after(self.heard, taken)
        self.wanted = _after(self.heard, self._queue)
        self.attempt = rebuilt.attempt if rebuilt.schedule else self.attempt
        return rebuilt


def _rebuild(request: Request, changes: list[_Change], earlier: Attempt | None) -> Rebuilt:
    def tried(settings: Settings, known: Attempt | None) -> Attempt:
        return attempt(request._replace(settings=settings), known)

    made, refused = tried(_after(request.settings, changes), earlier), {}
    if changes and _is_worse(made, earlier):
        made = tried(request.settings, made)
        for number, change in enumerate(changes):
            after = tried(made.request.settings.changed(**change), made)
            if _is_worse(after, made):
                refused[number] = after.reason
            else:
                made = after
    # A set just leaves out a new tune that cannot be played.
    problem = next(iter(refused.values()), made.reason if _is_worse(made, earlier) else "")
    is_new = not earlier or made.request != earlier.request
    schedule = Schedule(made.version.sequence) if made.version and is_new else None
    return Rebuilt(made, schedule, refused, problem)


def _is_worse(made: Attempt, earlier: Attempt | None) -> bool:
    return not made.version or made.failures > (earlier.failures if earlier else 0)


def _after(settings: Settings, changes: list[_Change]) -> Settings:
    return settings.changed(**{name: value for each in changes for name, value in each.items()})
