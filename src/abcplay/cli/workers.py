"""Working through a large book on every core, with the results in order."""

import os
import signal
import sys
from collections.abc import Callable, Generator
from typing import Any, TypeVar

from abcplay.errors import AbcplayError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_WORKERS = 8

_job: tuple[Callable[[Any], Any], list[Any]]  # set in each worker


def each_result(
    work: Callable[[Item], Result], items: list[Item], fewest: int = 100, batch: int = 24
) -> Generator[Result, None, None]:
    """Workers print nothing, and may be stopped at any moment. Below `fewest` items there are none."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if cores < 2 or len(items) < fewest:
        yield from map(work, items)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    try:
        pool = ProcessPoolExecutor(min(cores, _MOST_WORKERS), context, _start_worker, (work, items))
    except (OSError, NotImplementedError):  # some sandboxes have no semaphores
        yield from map(work, items)
        return
    try:
        spans = (slice(first, first + batch) for first in range(0, len(items), batch))
        for results in pool.map(_work_on, spans):
            yield from results
    except BrokenProcessPool as error:
        raise AbcplayError("a worker process died, perhaps for lack of memory") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(work: Callable[[Any], Any], items: list[Any]) -> None:
    import threading

    global _job
    _job = work, items
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):  # the parent's handler, kept through the fork
            signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work_on(span: slice) -> list[Any]:
    work, items = _job
    return [work(item) for item in items[span]]
