"""Handing out MIDI's sixteen channels."""

from collections.abc import Iterable

from abcplay.score.midi.controllers import DRUMS

CHANNELS = range(16)


class Channels:
    """The free channels, and then numbers above 15."""

    def __init__(self, taken: Iterable[int]) -> None:
        self.taken = {DRUMS, *taken}
        self.free = [channel for channel in CHANNELS if channel not in self.taken]

    def take(self) -> int:
        self.taken.add(channel := self.free.pop(0) if self.free else max(self.taken) + 1)
        return channel
