"""What a renderer needs of a synthesizer."""

from typing import TYPE_CHECKING, Protocol, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Samples: TypeAlias = "NDArray[np.float32]"  # a row for each frame: left and right

BLOCK = 1024  # the most frames rendered at a time


class Synth(Protocol):
    name: str
    rate: int

    def send(self, message: bytes) -> None: ...
    def render(self, frames: int) -> Samples: ...
    def close(self) -> None: ...
