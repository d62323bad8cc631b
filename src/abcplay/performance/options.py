"""The choices that shape a performance."""

from typing import NamedTuple

from abcplay.errors import AbcplayError

ACCIDENTAL_REACHES = ("pitch", "octave", "not")
RANGES = {
    "tempo": (1, 2000),
    "speed": (5, 1000),
    "transpose": (-48, 48),
    "swing": (1, 5),
    "times": (1, 1000),
}


class Options(NamedTuple):
    plain: bool = False
    accidentals: str = "pitch"
    tempo: float | None = None
    speed: float = 100
    transpose: int = 0
    instruments: tuple[tuple[str | None, int], ...] = ()  # (voice or every voice, program)
    mute: tuple[str, ...] = ()
    solo: tuple[str, ...] = ()
    chords: bool = True
    swing: float | None = None
    bars: tuple[int, int | None] | None = None
    part: str | None = None
    times: int = 1
    ramp: tuple[float, ...] = ()  # a speed for each pass, in percent
    loop: bool = False
    count_in: bool = False
    metronome: bool = False
    live: bool = False  # keys may unmute what is muted, so it is all performed

    @property
    def has_passes_or_clicks(self) -> bool:
        return bool(
            self.times > 1 or self.ramp or self.loop or self.count_in or self.metronome or self.live
        )

    def validate(self) -> None:
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise AbcplayError(f"{name} must be from {low} to {high}, not {value}")
        for name in "transpose", "times":
            if not isinstance(getattr(self, name), int):
                raise AbcplayError(f"{name} must be a whole number")
        if self.accidentals not in ACCIDENTAL_REACHES:
            raise AbcplayError(f"accidentals must be one of {', '.join(ACCIDENTAL_REACHES)}")
        if self.bars and self.part:
            raise AbcplayError("choose either bars or a part, not both")
