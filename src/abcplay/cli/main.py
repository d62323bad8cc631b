"""The `abcplay` command."""

import gc
import io
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from abcplay.cli.arguments import Arguments, UsageError, read_arguments
from abcplay.cli.reports import complain
from abcplay.cli.selection import gather
from abcplay.errors import AbcplayError
from abcplay.notation.source.book import Tune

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
    gc.freeze()  # the modules need no collecting
    gc.enable()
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


def _run(arguments: Arguments) -> bool:
    """Each command imports only what it needs, since start-up is most of the time for one tune."""
    match arguments.command:
        case "completion":
            from abcplay.cli.commands.completion import completion_script

            print(completion_script(arguments.shell))
            return True
        case "doctor":
            from abcplay.cli.commands.doctor import examine

            return examine(arguments.output)
        case "list_ports":
            from abcplay.cli.commands.list_ports import list_ports

            return list_ports()
        case "list":
            from abcplay.cli.commands.list_tunes import list_tunes

            return _on_tunes(list_tunes, arguments)
        case "check":
            from abcplay.cli.commands.check import check_tunes

            return _on_tunes(check_tunes, arguments)
        case "output":
            from abcplay.cli.commands.export import export_tunes

            return _on_tunes(export_tunes, arguments)
        case "play":
            from abcplay.cli.commands.play import play_files

            return play_files(arguments)


def _on_tunes(command: Callable[[list[Tune], Arguments], bool], arguments: Arguments) -> bool:
    watcher = None
    if arguments.watch:
        from abcplay.cli import watch

        watcher = watch.Watcher(arguments.selection.files)
    tunes, is_complete = gather(arguments.selection)
    is_done = command(tunes, arguments) and is_complete
    while watcher and all(map(os.path.isfile, arguments.selection.files)):
        sys.stdout.flush()
        while not watcher.was_saved():
            time.sleep(watch.INTERVAL)
        try:
            command(gather(arguments.selection)[0], arguments)
        except AbcplayError as error:
            complain(error)
    return is_done
