"""Working through many items on every core, with the results in order."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from abcplay.errors import AbcplayError

if TYPE_CHECKING:
    from abcplay.workers.process import Process

Item = TypeVar("Item")
Result = TypeVar("Result")
Worker = TypeVar("Worker", bound="Process")

_MOST_WORKERS = 8
_MOST_AHEAD = 4  # items for each worker, past the one that is awaited
_GLANCE = 0.2  # seconds; Windows lets no Ctrl-C into a wait without end


def worker_count() -> int:
    return min(_cores(), _MOST_WORKERS)


def each_result(
    work: Callable[[Item], Result], items: list[Item], fewest: int = 100, batch: int = 24
) -> Generator[Result, None, None]:
    """Below `fewest` items there are no workers. Close the generator to stop them."""
    spans = [slice(first, first + batch) for first in range(0, len(items), batch)]
    count = min(worker_count(), len(spans)) if len(items) >= fewest else 0
    workers = _started(count, work, items) if count > 1 else []
    if not workers:
        yield from map(work, items)
        return
    with closing(in_turn(lambda worker, span: worker.ask(span), spans, workers)) as answers:
        for results, error in answers:
            yield from results
            if error:
                raise error


def in_turn(
    ask: Callable[[Worker, Item], Result],
    items: Iterable[Item],
    workers: list[Worker],
    are_kept: bool = False,
) -> Generator[Result, None, None]:
    """Each item goes to a worker that is free. They are closed at the end, unless they are kept."""
    from concurrent.futures import Future, ThreadPoolExecutor, wait

    idle = deque(workers)
    in_hand: deque[Future[Result]] = deque()

    def ask_any(item: Item) -> Result:
        worker = idle.popleft()  # there is a thread for each, so one is free
        try:
            return ask(worker, item)
        finally:
            idle.appendleft(worker)  # so that one that has not started stays so if it can

    def oldest() -> Result:
        while not in_hand[0].done():
            wait([in_hand[0]], _GLANCE)
        return in_hand.popleft().result()

    with ThreadPoolExecutor(len(workers)) as threads, ExitStack() as stack:
        for worker in () if are_kept else workers:
            stack.enter_context(worker)
        stack.callback(threads.shutdown, wait=False, cancel_futures=True)
        for item in items:
            in_hand.append(threads.submit(ask_any, item))
            if len(in_hand) > _MOST_AHEAD * len(workers):  # so a slow reader leaves none idle
                yield oldest()
        while in_hand:
            yield oldest()


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _started(count: int, work: Callable[[Item], Any], items: list[Item]) -> list["Process"]:
    from abcplay.workers.process import Process

    workers: list[Process] = []
    for worker in (Process(partial, _work_on, work, items) for _ in range(count)):
        worker.is_background = False
        try:
            worker.start(may_fork=True)
        except AbcplayError:  # a sandbox may allow none
            break
        workers.append(worker)
    return workers


def _work_on(
    work: Callable[[Item], Result], items: list[Item], span: slice
) -> tuple[list[Result], AbcplayError | None]:
    from abcplay.workers.worker import as_own

    results: list[Result] = []
    try:
        results += map(work, items[span])
    except Exception as error:
        return results, as_own(error)
    return results, None
