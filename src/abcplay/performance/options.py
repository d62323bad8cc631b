"""The choices that shape a performance."""

from math import ceil, inf
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.score.pitches import ACCIDENTAL_REACHES
from abcplay.score.transposition import read_tonic

LOUDEST = 200  # percent, for a voice
RANGES = {
    "tempo": (1, 2000),
    "speed": (5, 1000),
    "transpose": (-48, 48),
    "swing": (1, 5),
    "times": (1, 1000),
    "echo": (1, 64),
    "verse": (1, 100),
}


class Options(NamedTuple):
    plain: bool = False
    accidentals: str = "pitch"
    tempo: float | None = None
    speed: float = 100
    transpose: int = 0
    tonic: str | None = None  # to move each tune to, before `transpose` moves it on
    instruments: tuple[tuple[str | None, int], ...] = ()  # (voice or every voice, program)
    mute: tuple[str, ...] = ()
    solo: tuple[str, ...] = ()
    volumes: tuple[tuple[str, float], ...] = ()  # (voice, percent)
    front: int | None = None  # the voice, from 0, that stands out in a rehearsal track
    in_parts: bool = False  # a track for each of two parts that are written as chords
    chords: bool = True
    auto_chords: bool = False
    tab: str | None = None  # only the staff reads it
    swing: float | None = None
    bars: tuple[int, int | None] | None = None
    part: str | None = None
    times: int = 1
    ramp: tuple[float, ...] = ()  # a speed for each pass, in percent
    echo: int | None = None  # the bars in a phrase
    verse: int | None = None
    loop: bool = False
    count_in: bool = False
    metronome: bool = False
    live: bool = False  # keys may unmute what is muted, so it is all performed

    @property
    def has_passes_or_clicks(self) -> bool:
        return bool(
            self.times > 1 or self.ramp or self.loop or self.count_in or self.metronome or self.live
        )

    @property
    def named_voices(self) -> list[str]:
        chosen = (name for name, _ in (*self.instruments, *self.volumes) if name is not None)
        return [*self.mute, *self.solo, *chosen]

    def validate(self) -> None:
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise AbcplayError(f"{name} must be from {low} to {high}, not {value}")
        for _, percent in self.volumes:
            if not 0 <= percent <= LOUDEST:
                raise AbcplayError(f"a volume must be from 0 to {LOUDEST}, not {percent}")
        for name in "transpose", "times", "echo", "verse":
            if not isinstance(getattr(self, name) or 0, int):
                raise AbcplayError(f"{name} must be a whole number")
        if self.accidentals not in ACCIDENTAL_REACHES:
            raise AbcplayError(f"accidentals must be one of {', '.join(ACCIDENTAL_REACHES)}")
        if self.tonic is not None:
            read_tonic(self.tonic)
        if self.bars and self.part:
            raise AbcplayError("choose either bars or a part, not both")


def ramp_speeds(first: float, last: float, step: float) -> tuple[float, ...]:
    """The speed of each pass. The last is the one asked for, even if the steps miss it."""
    low, high = RANGES["speed"]
    if not (low <= first <= high and low <= last <= high and 0.5 <= step < inf):
        raise AbcplayError(
            f"a ramp needs speeds from {low} to {high} percent and a step of 0.5 or more"
        )
    steps = ceil(round(abs(last - first) / step, 6))
    return (*(first + (step if last > first else -step) * count for count in range(steps)), last)
