"""The `abcplay` command."""

import gc
import io
import os
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress

from abcplay.cli import watch
from abcplay.cli.arguments import UsageError, read_arguments
from abcplay.cli.reports import complain
from abcplay.cli.selection import gather
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune

DONE, FAILED, WRONG_USAGE, SIGNALLED = 0, 1, 2, 128


class _Signalled(BaseException):
    """Unwinds the stack, so that notes are released and the terminal is restored."""

    def __init__(self, number: int) -> None:
        self.number = number


def main(words: list[str] | None = None) -> int:
    _prepare_process()
    try:
        is_done = _run(read_arguments(words))
        sys.stdout.flush()
        return DONE if is_done else FAILED
    except UsageError as error:
        complain(f"{error} (see --help)")
        return WRONG_USAGE
    except AbcplayError as error:
        complain(error)
    except _Signalled as signalled:
        return SIGNALLED + signalled.number
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # a reader such as `head` has had enough
            with suppress(OSError):
                complain(error.strerror or error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would try to flush it again
    return FAILED


def _prepare_process() -> None:
    gc.set_threshold(10_000)  # a tune has few cycles; any higher, and audio buffers pile up
    gc.freeze()  # the modules need no collecting, now or at exit
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    endings = [getattr(signal, name, 0) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")]
    endings = [number for number in endings if number]

    def unwind(number: int, frame: object) -> None:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short
        raise _Signalled(number)

    for ending in endings:
        if ending == signal.SIGINT or signal.getsignal(ending) != signal.SIG_IGN:  # as by nohup
            signal.signal(ending, unwind)


def _run(arguments: Namespace) -> bool:
    """Each command imports only what it needs, since start-up is most of the time for one tune."""
    if arguments.completion:
        from abcplay.cli.completion import completion_script

        print(completion_script(arguments.completion))
        return True
    if arguments.doctor:
        from abcplay.cli.doctor import examine

        return examine(arguments)
    if arguments.list_ports:
        return _list_ports()
    if arguments.list:
        from abcplay.cli.listing import list_tunes

        return _on_tunes(list_tunes, arguments)
    if arguments.check:
        from abcplay.cli.checking import check_tunes

        return _on_tunes(check_tunes, arguments)
    if arguments.output:
        from abcplay.cli.export import export_tunes

        return _on_tunes(export_tunes, arguments)
    from abcplay.cli.session import play_files

    return play_files(arguments)


def _list_ports() -> bool:
    from abcplay.playback.noise import muffled
    from abcplay.playback.ports import available_ports, numbered

    with muffled(), available_ports() as ports:
        if ports:
            print(numbered(ports))
        else:
            complain("there are no MIDI ports; without one, an embedded synthesizer plays")
    return True


def _on_tunes(command: Callable[[list[Tune], Namespace], bool], arguments: Namespace) -> bool:
    watcher = watch.Watcher(arguments.files) if arguments.watch else None
    tunes, is_complete = gather(arguments.files, arguments.tune)
    is_done = command(tunes, arguments) and is_complete
    while watcher and all(map(os.path.isfile, arguments.files)):
        sys.stdout.flush()
        while not watcher.was_saved():
            time.sleep(watch.INTERVAL)
        try:
            command(gather(arguments.files, arguments.tune)[0], arguments)
        except AbcplayError as error:
            complain(error)
    return is_done
