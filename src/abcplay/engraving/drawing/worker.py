"""The worker process. It answers each line of JSON with one: the pages, or what went wrong."""

import faulthandler
import json
import os
import signal
import sys

from abcplay.errors import AbcplayError, fault_message

_NICENESS = 10


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(_NICENESS)
    _end_with_parent()
    answers = os.fdopen(os.dup(1), "wb")
    for stream in 1, 2:  # whatever Verovio prints is no answer
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    problem = None
    try:
        from abcplay.engraving.drawing.draw import draw, new_toolkit

        toolkit = new_toolkit()
    except ImportError as error:
        is_ours = (error.name or "").startswith("abcplay")
        problem = fault_message(error) if is_ours else f"Verovio does not load: {error}"
    except Exception as error:
        problem = fault_message(error)
    for line in sys.stdin.buffer:
        musicxml, width, seconds = json.loads(line)
        # On any system, this ends a hang that the parent is no longer there to end.
        faulthandler.dump_traceback_later(seconds, exit=True)
        try:
            answer = problem or draw(toolkit, musicxml, width)
        except AbcplayError as error:
            answer = str(error)
        except Exception as error:  # to die of it would put the blame on Verovio
            answer = fault_message(error)
        faulthandler.cancel_dump_traceback_later()
        answers.write(json.dumps(answer).encode() + b"\n")
        answers.flush()


def _end_with_parent() -> None:
    """No Python runs while Verovio does, so the end of the input would go unseen until then.

    The parent holds the error pipe and never reads it. When it closes, Linux sends a fatal SIGIO.
    """
    if sys.platform == "linux":
        import fcntl

        pipe = os.dup(2)
        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)


if __name__ == "__main__":
    main()
