"""The worker process. It answers each line of JSON with one: the pages, or what went wrong."""

import faulthandler
import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_NICENESS = 10


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(_NICENESS)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever Verovio prints is no answer
    problem = None
    try:
        from abcplay.engraving.drawing.draw import draw, new_toolkit

        toolkit = new_toolkit()
    except ImportError as error:
        problem = f"Verovio does not load: {error}"
    for line in sys.stdin.buffer:
        musicxml, width, seconds = json.loads(line)
        try:
            with _not_outliving_parent(seconds):
                answer = problem or draw(toolkit, musicxml, width)
        except (SyntaxError, ValueError) as error:
            answer = str(error)
        answers.write(json.dumps(answer).encode() + b"\n")
        answers.flush()


@contextmanager
def _not_outliving_parent(seconds: float) -> Iterator[None]:
    """No Python runs while Verovio does, so the end of the input would go unseen."""
    faulthandler.dump_traceback_later(seconds, exit=True)
    _end_when_input_closes(True)
    try:
        yield
    finally:
        _end_when_input_closes(False)
        faulthandler.cancel_dump_traceback_later()


def _end_when_input_closes(is_on: bool) -> None:
    """On Linux, SIGIO ends a process. The parent sends nothing else until it has its answer."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC if is_on else 0)


if __name__ == "__main__":
    main()
