"""Playing on a MIDI port, by the monotonic clock."""

import time
from collections.abc import Callable

from mido import Message
from mido.ports import BaseOutput

from abcplay.errors import AbcplayError
from abcplay.playback.output import LONGEST_WAIT, OutputLost
from abcplay.playback.ports.finding import Port
from abcplay.playback.ports.jack_server import JackServer

_CHECK_EVERY = 0.25  # seconds between looks at whether the port is still there
_RINGING = 0.3
_DRAINING = 0.06  # JACK sends in its next cycle, and closing does not wait for that


class RtMidiPort(BaseOutput):  # type: ignore[misc]
    """A mido port over either binding of RtMidi. mido's own back end knows only one."""

    def __init__(self, port: Port) -> None:
        self._port = port
        super().__init__(port.name)

    def _open(self) -> None:
        self._client = self._port.open()
        self._server = JackServer() if self._port.api.name == "JACK" else None
        if self._server:
            self._server.wait_for_connections()

    def _send(self, message: Message) -> None:
        try:
            self._client.send_message(message.bytes())
        except self._port.api.error as error:
            raise self._gone() from error

    def _close(self) -> None:
        time.sleep(_DRAINING)
        if self._server:
            self._server.close()
        self._port.api.disconnect()

    def reopen(self) -> None:
        self._open()
        self.closed = False

    def check(self) -> None:
        """Sending to a port that has gone is no error in ALSA or JACK, so look for it."""
        if (self._server and self._server.has_stopped) or self._port.place() is None:
            raise self._gone()

    def _gone(self) -> AbcplayError:
        return OutputLost(f"the MIDI port {self._port} has gone away")


class PortOutput:
    def __init__(
        self,
        port: RtMidiPort,
        clock: Callable[[], float] = time.perf_counter,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._port, self._clock, self._sleep = port, clock, sleep
        self._checked = clock()

    def now(self) -> float:
        return self._clock()

    heard = now

    def wait_until(self, moment: float) -> None:
        now = self._clock()
        if now > self._checked + _CHECK_EVERY and moment > now + LONGEST_WAIT / 2:
            self._checked = now
            self._port.check()
        self._sleep(min(max(moment - self._clock(), 0), LONGEST_WAIT))

    def send(self, message: bytes) -> None:
        if not self._port.closed:  # as it is if it could not be reopened
            self._port.send(Message.from_bytes(message))

    def rewind(self) -> bool:
        return False

    def has_died_away(self, since: float) -> bool:
        return self._clock() > since + _RINGING

    def suspend(self, during: Callable[[], object]) -> None:
        self._port.close()
        during()
        self._port.reopen()
