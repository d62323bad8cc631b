"""Working through a large book on every core, with the results in order."""

import os
import signal
import sys
from collections.abc import Callable, Generator
from typing import Any, TypeVar

from abcplay.errors import AbcplayError
from abcplay.notation.source.book import Tune

Result = TypeVar("Result")

_WORTH_A_POOL = 100  # tunes
_BATCH = 24
_MOST_WORKERS = 8

_job: tuple[Callable[[Tune], Any], list[Tune]]  # set in each worker


def each_result(work: Callable[[Tune], Result], tunes: list[Tune]) -> Generator[Result, None, None]:
    """Workers write and print nothing, so they can be stopped at any moment."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if cores < 2 or len(tunes) < _WORTH_A_POOL:
        yield from map(work, tunes)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    try:
        pool = ProcessPoolExecutor(min(cores, _MOST_WORKERS), context, _start_worker, (work, tunes))
    except (OSError, NotImplementedError):  # some sandboxes have no semaphores
        yield from map(work, tunes)
        return
    try:
        for batch in pool.map(_work_on, range(0, len(tunes), _BATCH)):
            yield from batch
    except BrokenProcessPool as error:
        raise AbcplayError("a worker process died, perhaps for lack of memory") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(work: Callable[[Tune], Any], tunes: list[Tune]) -> None:
    import threading

    global _job
    _job = work, tunes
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


def _work_on(first: int) -> list[Any]:
    work, tunes = _job
    return [work(tune) for tune in tunes[first : first + _BATCH]]
