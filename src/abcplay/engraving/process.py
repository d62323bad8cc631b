"""Running Verovio or typst in a process of its own, where a crash or a hang harms nothing else."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, NamedTuple, Self

from abcplay.errors import AbcplayError

WORKER = [sys.executable, "-P", "-m", "abcplay.engraving.worker"]


class Job(NamedTuple):
    library: str
    module: str  # which uses it, and has a function `answer`
    # For messages:
    doing: str
    to_do: str
    subject: str


class Process:
    def __init__(self, job: Job) -> None:
        """Returns at once, and the worker gets ready meanwhile."""
        if find_spec(job.library.lower()) is None:
            raise AbcplayError(
                f'{job.doing} needs {job.library}; install it with `pip install ".[all]"` '
                f"in a clone of abcplay, or `pipx inject abcplay {job.library.lower()}`"
            )
        self._job = job
        self._lock = threading.Lock()
        self._worker: subprocess.Popen[bytes] | None = self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def ask(self, question: list[Any], seconds: float) -> list[Any]:
        """What the module's `answer` makes of these arguments."""
        with self._lock:
            answer = self._ask(json.dumps([question, seconds]).encode(), seconds)
        if isinstance(answer, str):
            raise AbcplayError(f"cannot {self._job.to_do}: {answer}")
        return answer

    def close(self) -> None:
        """Stop the worker at once, even while another thread waits for it."""
        worker, self._worker = self._worker, None
        if worker:
            _stop(worker)

    def _ask(self, request: bytes, seconds: float) -> list[Any] | str:
        if self._worker and self._worker.poll() is not None:
            self.close()
        worker = self._worker = self._worker or self._start()
        assert worker.stdin and worker.stdout, "it is started with pipes"
        deadline = time.monotonic() + seconds
        timer = threading.Timer(seconds, worker.kill)
        timer.daemon = True
        timer.start()
        answer: list[Any] | str | None = None
        try:
            worker.stdin.write(request + b"\n")
            worker.stdin.flush()
            answer = json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            pass
        finally:
            timer.cancel()
            if answer is None:  # after Ctrl-C too, or the next call would get this one's answer
                _stop(worker)
        if answer is not None:
            return answer
        if time.monotonic() >= deadline:
            return f"{self._job.library} did not finish in {seconds:.0f} seconds"
        return f"{self._job.library} crashed on this {self._job.subject}"

    def _start(self) -> subprocess.Popen[bytes]:
        """In a process group of its own, which Ctrl-C in the terminal does not reach."""
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        # The worker finds its modules where this process does, but never in the current folder.
        path = os.pathsep.join(filter(os.path.isabs, sys.path))
        try:
            return subprocess.Popen(
                [*WORKER, self._job.library, self._job.module],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": path},
                creationflags=flags,
                process_group=None if flags else 0,
            )
        except OSError as error:
            message = f"cannot start a process to {self._job.to_do}: {error.strerror}"
            raise AbcplayError(message) from error


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout, worker.stderr)):
        with suppress(OSError):
            pipe.close()
