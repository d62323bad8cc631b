"""What RtMidi does not tell of the JACK server: when a connection works, and if it has stopped."""

import ctypes
import threading
import time
from contextlib import suppress

from abcplay.playback.ports.rtmidi_binding import JACK_LIBRARY

_NO_START_SERVER = 1
_PATIENCE = 5.0  # seconds, with a server that does not answer
_LINKING = 0.15  # PipeWire makes a connection in its own time, and gives no sign of having done so


def _is_pipewire() -> bool:
    with suppress(OSError, AttributeError):  # no system library, or JACK 1's
        version = ctypes.CDLL(JACK_LIBRARY).jack_get_version_string
        version.restype = ctypes.c_char_p
        return b"PipeWire" in version()
    return False


class JackServer:
    """An idle client that is told of a shutdown. It joins from a thread, as that is slow."""

    def __init__(self) -> None:
        self.has_stopped = False
        self._joined, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def wait_for_connections(self) -> None:
        """For those made before this object was. What is sent on them till then is dropped.

        JACK brings in a connection at the start of its next cycle, but RtMidi's callback may still
        be to run in this one. Activating a client returns only once a new cycle has started.
        """
        self._joined.wait(_PATIENCE)
        if _is_pipewire():
            time.sleep(_LINKING)

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_PATIENCE)

    def _watch(self) -> None:
        with suppress(OSError):  # no system library, so it cannot be told
            jack = ctypes.CDLL(JACK_LIBRARY)
            jack.jack_client_open.restype = ctypes.c_void_p
            client = ctypes.c_void_p(
                jack.jack_client_open(b"abcplay-watch", _NO_START_SERVER, None)
            )
            if client:
                callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(self._on_shutdown)
                jack.jack_on_shutdown(client, callback, None)
                jack.jack_activate(client)  # PipeWire tells only active clients
                self._joined.set()
                self._closing.wait()
                jack.jack_client_close(client)
        self._joined.set()

    def _on_shutdown(self, _: object) -> None:
        self.has_stopped = True
