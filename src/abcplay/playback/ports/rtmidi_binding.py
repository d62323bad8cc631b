"""RtMidi, through python-rtmidi or supriya-midi, whichever is installed."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Protocol

from abcplay.errors import AbcplayError

CLIENT_NAME = "abcplay"
JACK_LIBRARY = "libjack.so.0"


class Client(Protocol):
    """The part of `MidiOut` that both bindings have."""

    def get_ports(self, *encoding: str) -> list[str]: ...
    def open_port(self, index: int, name: str, /) -> object: ...
    def send_message(self, message: list[int], /) -> None: ...
    def close_port(self) -> None: ...
    def delete(self) -> None: ...


class Api:
    """Joining JACK is slow, so the client that lists the ports is kept to open one of them."""

    def __init__(
        self, name: str, connect: Callable[[], Client], error: type[Exception], *encoding: str
    ) -> None:
        self.name, self._connect, self._encoding = name, connect, encoding
        self.error = error  # the binding's own class for all that RtMidi reports
        self._client: Client | None = None

    def client(self) -> Client:
        try:
            self._client = self._client or self._connect()
        except RuntimeError as error:  # supriya-midi has not yet set its handler of errors
            raise self.error(str(error)) from error
        return self._client

    def port_names(self) -> list[str]:
        with suppress(self.error, UnicodeDecodeError):  # its server or driver is absent
            return self.client().get_ports(*self._encoding)
        return []

    def disconnect(self) -> None:
        client, self._client = self._client, None
        with suppress(self.error):  # its server may have gone away
            if client:
                client.close_port()
                client.delete()


@cache
def compiled_apis() -> list[Api]:
    """RtMidi does not go on to JACK when ALSA fails, so each API is asked by itself."""
    _prefer_system_jack()
    try:
        try:
            binding = import_module("rtmidi")
            apis = binding.get_compiled_api()
            encoding = ["utf-8"]  # or it takes names for Latin-1 on Windows, and Mac Roman on macOS
        except ModuleNotFoundError:
            binding = import_module("supriya_midi")
            apis, encoding = binding.get_compiled_apis(), []
    except ModuleNotFoundError as error:
        problem = "neither python-rtmidi nor supriya-midi is installed"
        advice = "install one beside abcplay, with a C++ compiler if this system has no wheel"
        raise AbcplayError(f"MIDI ports cannot be used: {problem}; {advice}") from error
    except ImportError as error:
        advice = "install ALSA's library (Debian: libasound2)" if "asound" in str(error) else ""
        raise AbcplayError(
            f"MIDI ports cannot be used: {error}; {advice or 'reinstall abcplay'}"
        ) from error

    def wrapped(api: object) -> Api:
        name = binding.get_api_display_name(api).replace("Jack", "JACK")
        return Api(name, lambda: binding.MidiOut(api, CLIENT_NAME), binding.RtMidiError, *encoding)

    return [wrapped(api) for api in apis if binding.get_api_name(api) != "dummy"]


def _prefer_system_jack() -> None:
    """The wheels bundle a JACK library that can talk only to a server of its own version."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError):
            ctypes.CDLL(JACK_LIBRARY, ctypes.RTLD_GLOBAL)
