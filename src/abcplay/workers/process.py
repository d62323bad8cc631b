"""The one way to start a process. It answers one question at a time."""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, Self
from weakref import WeakSet

from abcplay.errors import AbcplayError
from abcplay.workers import worker

COMMAND = [sys.executable, "-P", "-m", worker.__name__]

_running = WeakSet["_Child"]()


class Died(AbcplayError):
    """The process ended without an answer."""

    def __init__(self, is_late: bool = False) -> None:
        super().__init__("a worker process died, perhaps for lack of memory")
        self.is_late = is_late


class Process:
    """`setup(*arguments)` runs in it, and gives the function that answers. Any thread may ask.

    It starts at the first question, and again after it has died. It prints nothing.
    """

    def __init__(self, setup: Callable[..., Callable[..., Any]], *arguments: object) -> None:
        self.is_background = True  # it then gives way to the music
        self._setup = setup, arguments
        self._asking, self._changing = threading.Lock(), threading.Lock()
        self._child: _Child | None = None
        self._is_closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        return self._child.pid if self._child else None

    def start(self, may_fork: bool = False) -> "_Child":
        """It gets ready meanwhile. A fork is quicker, but would copy a sound device in mid-work."""
        with self._changing:
            if self._is_closed:
                raise Died
            try:
                if not self._child or self._child.has_ended():
                    kind = _Forked if may_fork and can_fork() else _Spawned
                    self._child = kind((self.is_background, *self._setup))
            except OSError as error:
                raise AbcplayError(f"cannot start a process: {error.strerror}") from error
            return self._child

    def ask(self, *question: object, seconds: float | None = None) -> Any:
        """A time limit is for compiled code, which can be stopped only by killing it."""
        with self._asking:
            answer, error = self.start().ask(question, seconds)
        if error:
            raise error
        return answer

    def close(self) -> None:
        """Even while another thread waits. It unwinds, and so leaves no unfinished file."""
        with self._changing:
            self._is_closed = True
        if self._child:
            self._child.stop()


def can_fork() -> bool:
    """macOS's system libraries do not survive a fork, and nor do another thread's locks."""
    with suppress(OSError):  # Python does not count the threads of compiled libraries
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    return False


class _Child:
    pid: int

    def __init__(self, questions: IO[bytes], answers: IO[bytes]) -> None:
        self.pipes = questions, answers
        self._is_timed = False
        self._stopping = threading.Lock()
        _running.add(self)

    def ask(self, question: object, seconds: float | None) -> tuple[Any, Exception | None]:
        message = pickle.dumps((question, seconds))
        self._is_timed, began = bool(seconds), time.monotonic()
        timer = threading.Timer(seconds or 0, self.kill)
        timer.daemon = True
        if seconds:
            timer.start()
        data = b""
        try:
            with suppress(OSError, ValueError):
                worker.send(self.pipes[0], message)
                data = worker.receive(self.pipes[1])
        finally:
            timer.cancel()
            if not data:  # after Ctrl-C too, or the next question would get this one's answer
                self.stop()
        if not data:
            raise Died(seconds is not None and time.monotonic() >= began + seconds)
        answer: tuple[Any, Exception | None] = pickle.loads(data)
        return answer

    def stop(self) -> None:
        with self._stopping:
            if self._is_timed:
                self.kill()
            with suppress(OSError):
                self.pipes[0].close()
            deadline = time.monotonic() + worker.PATIENCE
            while not self.has_ended():
                if time.monotonic() > deadline:
                    self.kill()
                time.sleep(0.001)
            self.pipes[1].close()

    def has_ended(self) -> bool:
        raise NotImplementedError

    def kill(self) -> None:
        raise NotImplementedError


class _Spawned(_Child):
    """In a process group of its own, which Ctrl-C in the terminal does not reach."""

    def __init__(self, setup: worker.Setup) -> None:
        import subprocess

        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        self._process = process = subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": _module_path()},
            creationflags=flags,
            process_group=None if flags else 0,
        )
        assert process.stdin and process.stdout, "it is started with pipes"
        self.pid = process.pid
        super().__init__(process.stdin, process.stdout)
        with suppress(OSError):  # the first question tells that it has died
            worker.send(process.stdin, pickle.dumps(setup))

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def kill(self) -> None:
        self._process.kill()


def _module_path() -> str:
    """This process's, without the current folder, where a `signal.py` may lie beside the tunes."""
    own = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

    def is_trusted(folder: str) -> bool:
        with suppress(OSError):
            return folder == own or not os.path.samefile(folder, os.curdir)
        return True

    folders = filter(is_trusted, filter(os.path.isabs, sys.path))
    return os.pathsep.join(dict.fromkeys([*folders, own]))


class _Forked(_Child):
    """It has the setup already, so that is never pickled."""

    _has_ended = False

    def __init__(self, setup: worker.Setup) -> None:
        if sys.platform == "win32":
            raise NotImplementedError
        (their_end, questions), (answers, their_other_end) = os.pipe(), os.pipe()
        super().__init__(open(questions, "wb"), open(answers, "rb"))  # noqa: SIM115
        handled = [n for n in signal.valid_signals() if callable(signal.getsignal(n))]
        before = signal.pthread_sigmask(signal.SIG_BLOCK, handled)  # they are for the parent
        try:
            self.pid = os.fork()
            if not self.pid:
                for pipe in (pipe for child in _running for pipe in child.pipes):
                    pipe.close()  # or that child would never see its parent leave
                worker.serve(their_end, their_other_end, setup)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
            os.close(their_end)
            os.close(their_other_end)

    def has_ended(self) -> bool:
        try:
            if sys.platform != "win32" and not self._has_ended:
                self._has_ended = bool(os.waitpid(self.pid, os.WNOHANG)[0])
        except ChildProcessError:  # a host program has waited for it
            self._has_ended = True
        return self._has_ended

    def kill(self) -> None:
        if sys.platform != "win32" and not self.has_ended():
            os.kill(self.pid, signal.SIGKILL)
