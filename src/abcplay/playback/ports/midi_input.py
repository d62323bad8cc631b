"""Receiving from a MIDI port."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager

from abcplay.errors import AbcplayError
from abcplay.playback.ports.finding import Port, available_ports
from abcplay.playback.ports.jack_server import JackServer

_POLL = 0.002  # seconds


def input_ports() -> AbstractContextManager[list[Port]]:
    return available_ports("MidiIn")


class PortInput:
    """Calls `receive` with each message, from a thread of its own. It outlives `input_ports`.

    RtMidi's callback is not used: both bindings hold the interpreter's lock while they wait for
    RtMidi's thread to end, so closing the port just as a message came would hang.
    """

    def __init__(self, port: Port, receive: Callable[[bytes], object]) -> None:
        self._port = port._replace(api=port.api.with_own_client())
        try:
            self._client = self._port.open()
        except AbcplayError:
            self._port.api.disconnect()
            raise
        self._server = JackServer() if port.api.name == "JACK" else None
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

    def _pass_on(self, receive: Callable[[bytes], object]) -> None:
        while not self._closing.wait(_POLL):
            while event := self._client.get_message():
                receive(bytes(event[0]))
