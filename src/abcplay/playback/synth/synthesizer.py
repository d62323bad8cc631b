"""What a renderer needs of a synthesizer."""

from typing import TYPE_CHECKING, Protocol, TypeAlias, runtime_checkable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Samples: TypeAlias = "NDArray[np.float32]"  # a row for each frame: left and right

BLOCK = 1024  # frames rendered at a time for a sound device
LEAD = 1.0  # seconds rendered ahead of a sound device, to ride out a busy machine


class Synth(Protocol):
    name: str
    rate: int

    def send(self, message: bytes, delay: int = 0) -> None:
        """The message takes effect `delay` frames into the next `render`, or at its end."""

    def render(self, frames: int) -> Samples: ...

    def silence(self) -> None:
        """End every sound at once."""

    def close(self) -> None: ...


@runtime_checkable
class RewindingSynth(Protocol):
    def rewind(self, frames: int) -> None:
        """Be as it was this many frames ago, once the messages for that frame were sent."""
