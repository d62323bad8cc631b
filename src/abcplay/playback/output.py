"""What the sequencer needs of a port, a sound device or an audio file."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

from abcplay.errors import AbcplayError
from abcplay.records import NamedTuple

SYNTHS = ("builtin", "fluidsynth")
LONGEST_WAIT = 0.01  # seconds, so that a key is answered at once


class NoSoundDevice(AbcplayError):
    """There is nothing to play audio on, as in a container or a remote shell."""


class OutputLost(AbcplayError):
    """The port or sound device went away while it was in use."""


class OutputChoice(NamedTuple):
    """What the user has named. With nothing named, the best output there is plays."""

    port: str | None = None
    synth: str | None = None
    soundfont: str | None = None


class Output(Protocol):
    """Each output has its own clock, in seconds. A synthesizer's is the audio rendered so far."""

    def now(self) -> float:
        """The time that a message sent now is given."""

    def heard(self) -> float:
        """The time of what is reaching the listener. Another thread may ask."""

    def wait_until(self, moment: float) -> None:
        """Move the clock towards a moment. It may return early, and must soon."""

    def send(self, message: bytes) -> None: ...

    def rewind(self) -> bool:
        """Drop what is not yet heard, turning the clock back. True if that cut the sound off."""

    def has_died_away(self, since: float) -> bool:
        """Whether the notes released at some moment have rung out."""

    def suspend(self, during: Callable[[], object]) -> None:
        """Let go of the port or device for a while. A stopped client would stall all of JACK."""


@runtime_checkable
class RetractingOutput(Protocol):
    """An output that runs ahead of the listener, and may be able to go back without a break."""

    def retract(self) -> bool:
        """Turn the clock back, undoing the messages sent after the new time. False if it cannot."""
