"""A worker process. It answers each line of JSON with one: a list, or what went wrong."""

import faulthandler
import gc
import json
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

from abcplay.errors import AbcplayError, fault_message

_NICENESS = 10


def main(library: str, module: str) -> None:
    """The module uses the library, and has a function `answer`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(_NICENESS)
    _end_with_parent()
    answers = os.fdopen(os.dup(1), "wb")
    for stream in 1, 2:  # whatever the library prints is no answer
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    with suppress(Exception):  # it will come again, when there is a question to answer with it
        import_module(module)
    gc.freeze()
    gc.set_threshold(50_000)  # trees of XML are many objects, and have no circles
    for line in sys.stdin.buffer:
        question, seconds = json.loads(line)
        # On any system, this ends a hang that the parent is no longer there to end.
        faulthandler.dump_traceback_later(seconds, exit=True)
        answer = _answer(library, module, question)
        faulthandler.cancel_dump_traceback_later()
        answers.write(json.dumps(answer).encode() + b"\n")
        answers.flush()


def _answer(library: str, module: str, question: list[Any]) -> object:
    try:
        import_module(library.lower())
    except ImportError as error:
        return f"{library} does not load: {error}"
    try:
        return import_module(module).answer(*question)
    except AbcplayError as error:
        return str(error)
    except Exception as error:  # to die of it would put the blame on the library
        return fault_message(error)


def _end_with_parent() -> None:
    """No Python runs while the library does, so the end of the input would go unseen until then.

    The parent holds the error pipe and never reads it. When it closes, Linux sends a fatal SIGIO.
    """
    if sys.platform == "linux":
        import fcntl

        pipe = os.dup(2)
        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)


if __name__ == "__main__":
    main(*sys.argv[1:])
