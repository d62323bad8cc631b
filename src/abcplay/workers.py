"""Working through many items on every core, with the results in order."""

import io
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Literal, NoReturn, TypeVar

from abcplay.errors import AbcplayError
from abcplay.notation.book import Book

Item = TypeVar("Item")
Result = TypeVar("Result")

# macOS's system libraries do not survive a fork, and Windows has none.
START_METHOD: Literal["fork", "spawn"] = "fork" if sys.platform == "linux" else "spawn"

_MOST_WORKERS = 8
_MOST_IN_HAND = 3  # batches, so that a worker need not wait while this process writes files
_PATIENCE = 5.0  # seconds, with a worker that has been told to stop


def each_result(
    work: Callable[[Item], Result], items: list[Item], fewest: int = 100, batch: int = 24
) -> Generator[Result, None, None]:
    """Below `fewest` items there are no workers. Close the generator to stop them.

    Workers print nothing. One that is stopped unwinds, so it leaves no unfinished file.
    """
    spans = [slice(first, first + batch) for first in range(0, len(items), batch)]
    count = min(worker_count(), len(spans)) if len(items) >= fewest else 0
    workers: list[_Worker] = []
    try:
        if count > 1:
            # A sandbox may allow none.
            with suppress(OSError), _holding_signals(START_METHOD) as signals:
                while len(workers) < count:
                    workers.append(_Worker(work, items, signals, workers))
        yield from _share_out(spans, workers) if workers else map(work, items)
    finally:
        for worker in workers:
            worker.connection.close()
        for worker in workers:
            worker.finish()


def worker_count() -> int:
    return min(_cores(), _MOST_WORKERS)


class Process:
    """One that runs `serve(connection, *arguments)` beside this one, and may have workers too.

    It is spawned, since a fork would copy threads and a sound device half way through their work.
    """

    def __init__(self, serve: Callable[..., None], *arguments: object) -> None:
        import multiprocessing

        self.connection: Any
        self.connection, theirs = multiprocessing.Pipe()
        try:
            with theirs, _holding_signals("spawn") as signals:
                self._process = multiprocessing.get_context("spawn").Process(
                    target=_serve_alone, args=(signals, serve, theirs, *arguments)
                )
                self._process.start()
        except OSError as error:
            raise AbcplayError(f"cannot start a process: {error.strerror}") from error

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(_PATIENCE)
        self._process.kill()


def _serve_alone(signals: list[int], serve: Callable[..., None], *arguments: object) -> None:
    _leave_signals_to_parent(signals)
    serve(*arguments)


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _share_out(spans: list[slice], workers: list["_Worker"]) -> Iterator[Any]:
    from multiprocessing.connection import wait

    waiting = deque(spans)
    answers: dict[int, tuple[list[Any], Exception | None]] = {}
    _top_up(workers, waiting)
    for span in spans:
        while span.start not in answers:
            busy = {worker.connection: worker for worker in workers if worker.in_hand}
            for connection in wait([*busy]):
                answered, answer = busy[connection].answer()
                answers[answered.start] = answer
            _top_up(workers, waiting)
        results, error = answers.pop(span.start)
        yield from results
        if error:
            raise error


def _top_up(workers: list["_Worker"], waiting: deque[slice]) -> None:
    """The last few batches go only to idle workers, so that all finish together."""
    while waiting:
        worker = min(workers, key=lambda worker: len(worker.in_hand))
        if len(worker.in_hand) >= (_MOST_IN_HAND if len(waiting) > len(workers) else 1):
            return
        worker.give(waiting.popleft())


@contextmanager
def _holding_signals(start_method: str) -> Iterator[list[int]]:
    """Gives those that this process answers. Ctrl-C in a worker's start-up would be a traceback."""
    signals = [int(n) for n in signal.valid_signals() if callable(signal.getsignal(n))]
    if sys.platform == "win32":
        from ctypes import windll

        windll.kernel32.SetConsoleCtrlHandler(None, True)  # a new process goes on ignoring it
        try:
            yield signals
        finally:
            windll.kernel32.SetConsoleCtrlHandler(None, False)
        return
    if start_method == "spawn":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # later, it would unblock them
    before = signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    try:
        yield signals
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    """A forked one has the items already. A spawned one is sent each batch, and each book once."""

    def __init__(
        self,
        work: Callable[[Any], Any],
        items: list[Any],
        signals: list[int],
        others: list["_Worker"],
    ) -> None:
        import multiprocessing
        import pickle

        self.in_hand: deque[slice] = deque()
        self._items, self._is_forked = items, START_METHOD == "fork"
        self._message = io.BytesIO()
        self._pickler = pickle.Pickler(self._message)  # which remembers what it has sent
        self._pickler.dispatch_table = {Book: lambda book: (Book, (book.source,))}
        self.connection: Any
        self.connection, theirs = multiprocessing.Pipe()
        ours = [worker.connection for worker in (self, *others)]
        inherited = (items, ours) if self._is_forked else ([], [])
        context: Any = multiprocessing.get_context(START_METHOD)
        with theirs:
            arguments = (theirs, work, signals, *inherited)
            self._process = context.Process(target=_serve, args=arguments, daemon=True)
            self._process.start()

    def give(self, span: slice) -> None:
        self._message.seek(0)
        self._message.truncate()
        self._pickler.dump(span if self._is_forked else self._items[span])
        with suppress(OSError):  # `answer` tells that it has died
            self.connection.send_bytes(self._message.getvalue())
        self.in_hand.append(span)

    def answer(self) -> tuple[slice, tuple[list[Any], Exception | None]]:
        try:
            return self.in_hand.popleft(), self.connection.recv()
        except (EOFError, OSError) as error:
            raise AbcplayError("a worker process died, perhaps for lack of memory") from error

    def finish(self) -> None:
        self._process.join(_PATIENCE)
        self._process.kill()
        self._process.join()


def _serve(
    connection: Any,
    work: Callable[[Any], Any],
    signals: list[int],
    items: list[Any],
    parents_connections: list[Any],
) -> NoReturn:
    """A worker's life, which ends when the parent closes the connection or dies."""
    import gc
    import pickle
    import queue
    import threading

    for inherited in parents_connections:
        inherited.close()
    _leave_signals_to_parent(signals)
    gc.set_threshold(10_000)  # as in the parent
    gc.freeze()
    inbox = queue.SimpleQueue[bytes]()
    message = io.BytesIO()
    unpickler = pickle.Unpickler(message)
    with suppress(OSError, SystemExit):
        threading.Thread(target=_listen, args=(connection, inbox.put), daemon=True).start()
        while data := inbox.get():
            message.seek(0)
            message.write(data)
            message.seek(0)
            given = unpickler.load()
            connection.send(_work_on(items[given] if isinstance(given, slice) else given, work))
    os._exit(0)


def _leave_signals_to_parent(signals: list[int]) -> None:
    def unwind(number: int, frame: object) -> None:
        signal.signal(signal.SIGTERM, lambda *_: None)  # a second must not cut the clean-up short
        raise SystemExit

    for number in signals:
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, unwind)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, signals)


def _listen(connection: Any, deliver: Callable[[bytes], object]) -> NoReturn:
    """A thread of its own, so that the parent never waits to send, and its leaving is noticed."""
    import _thread
    import time

    with suppress(EOFError, OSError):
        while True:
            deliver(connection.recv_bytes())
    deliver(b"")
    _thread.interrupt_main(signal.SIGTERM)
    time.sleep(_PATIENCE)
    os._exit(1)


def _work_on(items: list[Any], work: Callable[[Any], Any]) -> tuple[list[Any], Exception | None]:
    results: list[Any] = []
    try:
        results += map(work, items)
    except Exception as error:
        import traceback

        error.add_note(traceback.format_exc())  # pickling drops the traceback itself
        return results, error
    return results, None
