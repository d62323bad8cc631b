"""MusicXML drawn as SVG by Verovio, in a process of its own."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib.util import find_spec
from typing import Self

from abcplay.errors import AbcplayError

DEFAULT_WIDTH = 900  # CSS pixels
PATIENCE = 20.0  # seconds, and as many again for each megabyte of MusicXML
WORKER = [sys.executable, "-P", "-m", "abcplay.engraving.drawing.worker"]

_WIDTHS = 200, 8000


class Engraver:
    """Verovio can abort or hang, so it runs where that harms nothing else."""

    def __init__(self) -> None:
        """Returns at once, and the worker gets ready meanwhile."""
        if find_spec("verovio") is None:
            raise AbcplayError(
                "drawing a staff needs Verovio; install it with "
                '`pip install ".[sheet]"` in a clone of abcplay, or `pipx inject abcplay verovio`'
            )
        self._lock = threading.Lock()
        self._worker: subprocess.Popen[bytes] | None = _start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def pages(self, musicxml: bytes, width: int | None = None, paged: bool = False) -> list[str]:
        """A4 pages, or else one page as tall as the music and `width` CSS pixels wide."""
        width = min(max(width or DEFAULT_WIDTH, _WIDTHS[0]), _WIDTHS[1])
        seconds = PATIENCE * (1 + len(musicxml) / 10**6)
        request = [musicxml.decode(errors="replace"), None if paged else width, seconds]
        with self._lock:
            answer = self._ask(json.dumps(request).encode(), seconds)
        if isinstance(answer, str):
            raise AbcplayError(f"cannot draw the staff: {answer}")
        return answer

    def close(self) -> None:
        """Stop the worker at once, even while another thread waits for it."""
        worker, self._worker = self._worker, None
        if worker:
            _stop(worker)

    def _ask(self, request: bytes, seconds: float) -> list[str] | str:
        """The pages, or what went wrong."""
        if self._worker and self._worker.poll() is not None:
            self.close()
        worker = self._worker = self._worker or _start()
        assert worker.stdin and worker.stdout, "it is started with pipes"
        deadline = time.monotonic() + seconds
        timer = threading.Timer(seconds, worker.kill)
        timer.daemon = True
        timer.start()
        answer: list[str] | str | None = None
        try:
            worker.stdin.write(request + b"\n")
            worker.stdin.flush()
            answer = json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            pass
        finally:
            timer.cancel()
            if answer is None:  # after Ctrl-C too, or the next call would get this one's pages
                _stop(worker)
        if answer is not None:
            return answer
        if time.monotonic() >= deadline:
            return f"Verovio did not finish in {seconds:.0f} seconds"
        return "Verovio crashed on this tune"


def _start() -> subprocess.Popen[bytes]:
    """In a process group of its own, which Ctrl-C in the terminal does not reach."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    # The worker finds its modules where this process does, but never in the current folder.
    path = os.pathsep.join(filter(os.path.isabs, sys.path))
    try:
        return subprocess.Popen(
            WORKER,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path},
            creationflags=flags,
            process_group=None if flags else 0,
        )
    except OSError as error:
        raise AbcplayError(f"cannot start a process to draw the staff: {error.strerror}") from error


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout, worker.stderr)):
        with suppress(OSError):
            pipe.close()
