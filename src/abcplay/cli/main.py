"""The `abcplay` command."""

import errno
import gc
import io
import os
import signal
import sys
from collections.abc import Callable

from abcplay.cli.arguments import Arguments, read_arguments
from abcplay.cli.choosing import gather
from abcplay.cli.reports import complain
from abcplay.errors import AbcplayError, UsageError, fault_message
from abcplay.playback.c_stderr import MessageStream
from abcplay.setlist.setlist import Setlist

DONE, FAILED, WRONG_USAGE, SIGNALLED = 0, 1, 2, 128
_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")  # each system has some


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
        if not _is_broken_pipe(error):  # a reader such as `head` has had enough
            complain(error.strerror or error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would try to flush it again
    except Exception as error:
        complain(fault_message(error))
    return FAILED


def _is_broken_pipe(error: OSError) -> bool:
    is_windows_word = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_windows_word


def _prepare_process() -> None:
    gc.set_threshold(10_000)  # a tune has few cycles; any higher, and audio buffers pile up
    gc.freeze()  # the modules need no collecting
    gc.enable()
    _prepare_streams()
    endings = [getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)]

    def unwind(number: int, frame: object) -> None:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short
        raise _Signalled(number)

    for ending in endings:
        if ending == signal.SIGINT or signal.getsignal(ending) != signal.SIG_IGN:  # as by nohup
            signal.signal(ending, unwind)


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8", errors="replace"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
            if sys.platform == "win32":
                from abcplay.cli.windows import prepare_stream

                prepare_stream(stream)
    if sys.__stderr__ and sys.stderr is sys.__stderr__:  # and not that of a host program
        sys.stderr = MessageStream(2, sys.__stderr__.encoding)


def _run(arguments: Arguments) -> bool:
    """Each command imports only what it needs, since start-up is most of the time for one tune."""
    match arguments.command:
        case "completion":
            from abcplay.cli.commands.completion import completion_script

            print(completion_script(arguments.completion or ""))
            return True
        case "doctor":
            from abcplay.cli.commands.doctor import examine

            return examine(arguments.settings.output, arguments.input)
        case "list_ports":
            from abcplay.cli.commands.list_ports import list_ports

            return list_ports()
        case "list":
            from abcplay.cli.commands.list_tunes import list_tunes

            return _on_tunes(list_tunes, arguments)
        case "check":
            from abcplay.cli.commands.check import check_tunes

            return _on_tunes(check_tunes, arguments)
        case "chart":
            from abcplay.cli.commands.chart import print_charts

            return _on_tunes(print_charts, arguments)
        case "review":
            from abcplay.cli.repertoire.review import review_tunes

            return _on_tunes(review_tunes, arguments)
        case "output":
            from abcplay.cli.commands.output import export_tunes

            return _on_tunes(export_tunes, arguments)
        case "mark":
            from abcplay.cli.listening.mark import mark_take

            return _on_tunes(mark_take, arguments)
        case "play":
            from abcplay.cli.commands.play import play_files

            return play_files(arguments)


def _on_tunes(command: Callable[[Setlist, Arguments], bool], arguments: Arguments) -> bool:
    watcher = None
    if arguments.watch:
        from abcplay.cli.watch import Watcher

        watcher = Watcher(arguments.selection.files)
    setlist, is_complete = gather(arguments)
    is_done = command(setlist, arguments) and is_complete
    if watcher and not setlist.items and not arguments.quiet:
        complain("waiting for a save")
    while watcher:
        sys.stdout.flush()
        watcher.wait()
        try:
            command(gather(arguments)[0], arguments)
        except AbcplayError as error:
            complain(error)
    return is_done
