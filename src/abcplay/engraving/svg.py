"""MusicXML drawn as SVG by Verovio, in a process of its own."""

import json
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Self

from abcplay.errors import AbcplayError

DEFAULT_WIDTH = 900  # CSS pixels
_PATIENCE = 20.0  # seconds, and as many again for each megabyte of MusicXML
_WORKER = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]


class Engraver:
    """Verovio can abort or hang, so it runs where that harms nothing else."""

    def __init__(self) -> None:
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
        request = {"musicxml": musicxml.decode(), "width": width or DEFAULT_WIDTH, "paged": paged}
        with self._lock:
            pages = self._ask(request, _PATIENCE * (1 + len(musicxml) / 10**6))
        if not pages:
            raise AbcplayError("Verovio cannot draw this tune")
        return pages

    def close(self) -> None:
        """Stop the worker at once, even while another thread waits for it."""
        worker, self._worker = self._worker, None
        if worker:
            worker.kill()
            worker.wait()
            for pipe in filter(None, (worker.stdin, worker.stdout)):
                with suppress(OSError):
                    pipe.close()

    def _ask(self, request: dict[str, object], seconds: float) -> list[str]:
        if self._worker and self._worker.poll() is not None:
            self.close()
        worker = self._worker = self._worker or _start()
        assert worker.stdin and worker.stdout, "it is started with pipes"
        timer = threading.Timer(seconds, worker.kill)
        timer.daemon = True
        timer.start()
        try:
            worker.stdin.write(json.dumps(request).encode() + b"\n")
            worker.stdin.flush()
            pages: list[str] = json.loads(worker.stdout.readline())
        except (OSError, ValueError) as error:
            self.close()
            raise AbcplayError("Verovio crashed or hung while drawing this tune") from error
        finally:
            timer.cancel()
        return pages


def _start() -> subprocess.Popen[bytes]:
    pipe = subprocess.PIPE
    return subprocess.Popen(_WORKER, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
