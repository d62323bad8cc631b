"""All work on the user's data goes through here, so that the music never waits for a disk."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Concatenate, ParamSpec, TypeVar

from abcplay.errors import AbcplayError, fault_message
from abcplay.repertoire.store import Store, store_path
from abcplay.workers.process import Process

Result = TypeVar("Result")
Values = ParamSpec("Values")

_LONGEST_READ, _LAST_WRITE = 1.0, 10.0  # seconds, where another program has locked the store


class Keeper:
    """A process does the work, since it parses tunes. Any thread may call."""

    def __init__(self, warn: Callable[[str], object]) -> None:
        self.can_write = True  # so far
        self._warn, self._said = warn, set[str]()
        self._process = Process(partial, with_store)
        self._waiting: dict[object, Callable[[], object]] = {}
        self._lock, self._writer = threading.Lock(), threading.Thread()
        self._is_writing = False

    def call(
        self, work: Callable[Values, Result], *values: Values.args, **_: Values.kwargs
    ) -> Result:
        result: Result = self._ask(work, values, False)
        return result

    def use_store(
        self,
        work: Callable[Concatenate[Store, Values], Result],
        *values: Values.args,
        **_: Values.kwargs,
    ) -> Result:
        result: Result = self._ask(work, values, True)
        return result

    def write_soon(self, subject: object, work: Callable[..., object], *values: object) -> None:
        """It returns at once. Only the latest of one subject is written."""
        with self._lock:
            self._waiting.pop(subject, None)
            self._waiting[subject] = partial(self.use_store, work, *values)
            if not self._is_writing:
                self._is_writing = True
                self._writer = threading.Thread(target=self._write, daemon=True)
                self._writer.start()

    def read_now(self, work: Callable[..., Result], *values: object) -> Result | None:
        """Before the music, which cannot wait long for a lock. `None` if it fails."""
        try:
            return work(Store(store_path(), self._say, _LONGEST_READ), *values)
        except AbcplayError as error:
            self._failed(error)
            return None

    def close(self) -> None:
        if self._writer.is_alive():
            self._writer.join(_LAST_WRITE)
        self._process.close()

    def _ask(self, *question: object) -> Any:
        result, warnings = self._process.ask(*question)
        for warning in warnings:
            self._say(warning)
        return result

    def _write(self) -> None:
        while True:
            with self._lock:
                self._is_writing = bool(self._waiting)
                if not self._is_writing:
                    return
                write = self._waiting.pop(next(iter(self._waiting)))
            try:
                write()
                self.can_write = True
            except Exception as error:
                self.can_write = False
                self._failed(error)

    def _failed(self, error: Exception) -> None:
        is_expected = isinstance(error, AbcplayError)
        self._say(f"{error}; the music still plays" if is_expected else fault_message(error))

    def _say(self, warning: str) -> None:
        if warning not in self._said:
            self._said.add(warning)
            self._warn(warning)


def with_store(
    work: Callable[..., Result], values: tuple[object, ...], needs_store: bool
) -> tuple[Result, list[str]]:
    """And its warnings."""
    warnings: list[str] = []
    return work(*[Store(store_path(), warnings.append)] * needs_store, *values), warnings
