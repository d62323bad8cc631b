"""The road from samples to notes."""

from collections.abc import Callable

from abcplay.listening.notes import Heard
from abcplay.listening.pitch.salience import Salience
from abcplay.listening.pitch.spectrum import Floats, Spectrum
from abcplay.listening.pitch.tracker import Tracker


class Hearing:
    """Times count from the first sample."""

    def __init__(self, rate: int) -> None:
        self._spectrum = Spectrum(rate)
        self.frequencies = self._spectrum.frequencies
        self._salience, self._tracker = Salience(self.frequencies), Tracker(self.frequencies)

    def feed(
        self, samples: Floats, unwanted: Callable[[Floats], Floats | None] | None = None
    ) -> Heard:
        """`unwanted` tells how much of some frames' magnitudes may be the loudspeaker's."""
        magnitudes = self._spectrum.feed(samples)
        return self._tracker.feed(
            self._salience.feed(magnitudes, unwanted and unwanted(magnitudes))
        )
