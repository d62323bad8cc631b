"""A worker's life. It ends when its parent closes the pipe or dies."""

import _thread
import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any, NoReturn, TypeAlias

from abcplay.errors import AbcplayError, fault_message

PATIENCE = 5.0  # seconds, with a worker that has been told to stop
_NICENESS = 10

Setup: TypeAlias = tuple[bool, Callable[..., Callable[..., Any]], tuple[object, ...]]


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Empty where the other end has gone."""
    size = int.from_bytes(pipe.read(8))
    message = pipe.read(size)
    return message if len(message) == size else b""


def as_own(error: Exception) -> AbcplayError:
    """To die of a bug would put the blame on the tune or the machine."""
    return error if isinstance(error, AbcplayError) else AbcplayError(fault_message(error))


def serve(questions: int, answers: int, setup: Setup | None = None) -> NoReturn:
    """A worker that was not forked is sent its setup first."""
    try:
        _leave_signals_to_parent()
        gc.freeze()
        gc.set_threshold(10_000)  # as in the parent
        inbox = SimpleQueue[bytes]()
        threading.Thread(target=_listen, args=(questions, inbox.put), daemon=True).start()
        answer = _set_up(setup or pickle.loads(inbox.get()))
        with open(answers, "wb") as pipe:
            while message := inbox.get():
                try:
                    question, seconds = pickle.loads(message)
                    with _ended_by_force(seconds, answers):
                        message = pickle.dumps((answer(*question), None))
                except Exception as error:
                    message = pickle.dumps((None, as_own(error)))
                send(pipe, message)
    finally:
        os._exit(0)  # with no `atexit`, which a signal could cut short with a traceback


def _set_up(setup: Setup) -> Callable[..., Any]:
    is_background, make, arguments = setup
    if sys.platform != "win32" and is_background:
        os.nice(_NICENESS)
    try:
        return make(*arguments)
    except Exception:
        return lambda *question: make(*arguments)(*question)  # to fail when someone is asking


def _leave_signals_to_parent() -> None:
    def unwind(number: int, frame: object) -> None:
        signal.signal(signal.SIGTERM, lambda *_: None)  # a second must not cut the clean-up short
        raise SystemExit

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, unwind)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])


def _listen(questions: int, deliver: Callable[[bytes], object]) -> NoReturn:
    """A thread of its own, so that the parent's leaving is noticed in mid-work."""
    with suppress(OSError), open(questions, "rb") as pipe:
        while message := receive(pipe):
            deliver(message)
    deliver(b"")
    _thread.interrupt_main(signal.SIGTERM)
    time.sleep(PATIENCE)
    os._exit(1)


@contextmanager
def _ended_by_force(seconds: float | None, answers: int) -> Iterator[None]:
    """No Python runs while compiled code does, so `_listen` would not see the parent leave."""
    if not seconds:
        yield
        return
    faulthandler.dump_traceback_later(seconds, exit=True)
    _die_with_reader(answers, True)
    try:
        yield
    finally:
        _die_with_reader(answers, False)
        faulthandler.cancel_dump_traceback_later()


def _die_with_reader(pipe: int, is_on: bool) -> None:
    """When the other end closes, Linux sends a fatal SIGIO."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC * is_on)


if __name__ == "__main__":
    pipes = os.dup(0), os.dup(1)
    for stream in 0, 1:  # whatever a library prints is no answer
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    serve(*pipes)
