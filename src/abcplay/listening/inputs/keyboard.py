"""A MIDI keyboard, or anything else that sends notes to a port."""

import time
from collections import deque

from abcplay.errors import AbcplayError
from abcplay.playback.ports.finding import Port
from abcplay.playback.ports.midi_input import PortInput

_LOOK_EVERY = 1.0  # seconds, to see that it is still plugged in


class Keyboard:
    def __init__(self, port: Port) -> None:
        self.name = str(port)
        self._messages: deque[tuple[float, bytes]] = deque()
        self._input = PortInput(port, lambda at, data: self._messages.append((at, data)))
        self._looked_at = time.monotonic()

    def read(self) -> list[tuple[float, bytes]]:
        """The new messages, each with the time at which it came."""
        if not self._messages and time.monotonic() > self._looked_at + _LOOK_EVERY:
            self._looked_at = time.monotonic()
            if not self._input.is_there():
                raise AbcplayError(f"{self.name} has gone; was it unplugged?")
        return [self._messages.popleft() for _ in range(len(self._messages))]

    def close(self) -> None:
        self._input.close()
