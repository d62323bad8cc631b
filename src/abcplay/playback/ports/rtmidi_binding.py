"""RtMidi, through python-rtmidi or supriya-midi, whichever is installed."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import Literal, Protocol, TypeAlias

from abcplay.errors import AbcplayError
from abcplay.playback.ports.names import decode_name

CLIENT_NAME = "abcplay"
JACK_LIBRARY = "libjack.so.0"

Direction: TypeAlias = Literal["MidiOut", "MidiIn"]


class Client(Protocol):
    """The part of `MidiOut` and `MidiIn` that both bindings have."""

    def get_port_count(self) -> int: ...
    def get_port_name(self, index: int, *encoding: None) -> str | bytes | None: ...
    def open_port(self, index: int, name: str, /) -> object: ...
    def send_message(self, message: list[int], /) -> None: ...
    def get_message(self) -> tuple[list[int], float] | None: ...
    def close_port(self) -> None: ...
    def delete(self) -> None: ...


class Api:
    """Joining JACK is slow, so the client that lists the ports is kept to open one of them."""

    def __init__(
        self, name: str, connect: Callable[[], Client], error: type[Exception], *encoding: None
    ) -> None:
        self.name, self._connect, self._encoding = name, connect, encoding
        self.error = error  # the binding's own class for all that RtMidi reports
        self._client: Client | None = None

    def with_own_client(self) -> "Api":
        return Api(self.name, self._connect, self.error, *self._encoding)

    def client(self) -> Client:
        try:
            self._client = self._client or self._connect()
        except RuntimeError as error:  # supriya-midi has not yet set its handler of errors
            raise self.error(str(error)) from error
        return self._client

    def port_names(self) -> list[str]:
        with suppress(self.error):  # its server or driver is absent
            return [self._port_name(index) for index in range(self.client().get_port_count())]
        return []

    def disconnect(self) -> None:
        client, self._client = self._client, None
        with suppress(self.error):  # its server may have gone away
            if client:
                client.close_port()
                client.delete()

    def _port_name(self, index: int) -> str:
        try:
            name = self.client().get_port_name(index, *self._encoding) or ""
        except UnicodeDecodeError as error:  # supriya-midi takes every name for UTF-8
            name = error.object
        except self.error:  # a port has gone since they were counted
            name = ""
        return name if isinstance(name, str) else decode_name(name)


@cache
def compiled_apis(direction: Direction = "MidiOut") -> list[Api]:
    """RtMidi does not go on to JACK when ALSA fails, so each API is asked by itself."""
    _prefer_system_jack()
    try:
        try:
            binding = import_module("rtmidi")
            # Ask it for bytes, or it takes names for Latin-1 on Windows and Mac Roman on macOS.
            apis, encoding = binding.get_compiled_api(), [None]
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
        connect = partial(getattr(binding, direction), api, CLIENT_NAME)
        return Api(name, connect, binding.RtMidiError, *encoding)

    return [wrapped(api) for api in apis if binding.get_api_name(api) != "dummy"]


def _prefer_system_jack() -> None:
    """The wheels bundle a JACK library that can talk only to a server of its own version."""
    if sys.platform == "linux":
        import ctypes

        with suppress(OSError):
            ctypes.CDLL(JACK_LIBRARY, ctypes.RTLD_GLOBAL)
