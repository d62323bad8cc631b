"""Verovio or typst in a process of its own, where a crash or a hang harms nothing else."""

import gc
import os
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

from abcplay.errors import AbcplayError
from abcplay.workers.process import Died, Process


class Library(NamedTuple):
    name: str
    module: str  # which uses it, and has a function `answer`
    # For messages:
    doing: str
    to_do: str
    subject: str


class LibraryProcess(Process):
    def __init__(self, library: Library) -> None:
        package = library.name.lower()
        if find_spec(package) is None:
            raise AbcplayError(
                f'{library.doing} needs {library.name}; install it with `pip install ".[all]"` '
                f"in a clone of abcplay, or `pipx inject abcplay {package}`"
            )
        super().__init__(_load, library)
        self._library = library

    def start_for_a_file(self) -> None:
        """No music plays meanwhile, so it need not give way, and may be forked.

        A library that is loaded already may have threads, which a fork would lack.
        """
        self.is_background = False
        self.start(may_fork=self._library.name.lower() not in sys.modules)

    def answer(self, *question: object, seconds: float) -> Any:
        """What the module's `answer` makes of these arguments."""
        name, _, _, to_do, subject = self._library
        try:
            return self.ask(*question, seconds=seconds)
        except Died as death:
            late, crashed = f"did not finish in {seconds:.0f} seconds", f"crashed on this {subject}"
            reason = f"{name} {late if death.is_late else crashed}"
        except AbcplayError as error:
            reason = str(error)
        raise AbcplayError(f"cannot {to_do}: {reason}")


def _load(library: Library) -> Callable[..., Any]:
    for stream in sys.__stdout__, sys.__stderr__:  # a fork has its parent's, and a crash prints
        if stream and not stream.closed:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    try:
        import_module(library.name.lower())
    except ImportError as error:
        raise AbcplayError(f"{library.name} does not load: {error}") from error
    answer: Callable[..., Any] = import_module(library.module).answer
    gc.freeze()
    gc.set_threshold(50_000)  # trees of XML are many objects, and have no circles
    return answer
