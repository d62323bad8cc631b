"""Receiving from a MIDI port."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from math import inf
from typing import Any

from abcplay.errors import AbcplayError
from abcplay.playback.ports.finding import Port, available_ports
from abcplay.playback.ports.jack_server import JackServer

_POLL = 0.002  # seconds


def input_ports() -> AbstractContextManager[list[Port]]:
    return available_ports("MidiIn")


class PortInput:
    """Calls `receive` with each time and message, from its own thread. It outlives `input_ports`.

    RtMidi's callback is not used: both bindings hold the interpreter's lock while they wait for
    RtMidi's thread to end, so closing the port just as a message came would hang.
    """

    def __init__(self, port: Port, receive: Callable[[float, bytes], object]) -> None:
        self._port = port._replace(api=port.api.with_own_client())
        try:
            self._client = self._port.open()
        except AbcplayError:
            self._port.api.disconnect()
            raise
        self._server = JackServer() if port.api.name == "JACK" else None
        if self._server:
            self._server.wait_for_connections()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._pass_on, args=(receive,), daemon=True)
        self._thread.start()

    def is_there(self) -> bool:
        return not (self._server and self._server.has_stopped) and self._port.place() is not None

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        if self._server:
            self._server.close()
        self._port.api.disconnect()

    def _pass_on(self, receive: Callable[[float, bytes], object]) -> None:
        for timed in timed_messages(self._client.get_message, lambda: self._closing.wait(_POLL)):
            receive(*timed)


def timed_messages(
    poll: Callable[[], Any], rest: Callable[[], bool], clock: Callable[[], float] = time.monotonic
) -> Iterator[tuple[float, bytes]]:
    """Those that waited through a stall keep their times, by RtMidi's seconds since the last."""
    last, was_empty_at = inf, clock()
    while not rest():
        looked_at = clock()
        while event := poll():
            last = min(max(last + event[1], was_empty_at), clock())
            yield last, bytes(event[0])
        was_empty_at = looked_at
