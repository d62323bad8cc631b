"""The choices that shape a performance. `setlist` has checked them."""

from abcplay.records import NamedTuple
from abcplay.score.transposition import Transposition


class Interpretation(NamedTuple):
    plain: bool = False
    tempo: float | None = None
    speed: float = 100
    swing: float | None = None
    chords: bool = True


class Mix(NamedTuple):
    instruments: tuple[tuple[str | None, int], ...] = ()  # (voice or every voice, program)
    mute: tuple[str, ...] = ()
    solo: tuple[str, ...] = ()
    volumes: tuple[tuple[str, float], ...] = ()  # (voice, percent)
    front: int | None = None  # the voice, from 0, that stands out in a rehearsal track
    in_parts: bool = False  # a track for each of two parts that are written as chords

    @property
    def named_voices(self) -> list[str]:
        chosen = (name for name, _ in (*self.instruments, *self.volumes) if name is not None)
        return [*self.mute, *self.solo, *chosen]


class Passage(NamedTuple):
    bars: tuple[int, int | None] | None = None
    part: str | None = None
    verse: int | None = None


class Practice(NamedTuple):
    times: int = 1
    echo: int | None = None  # the bars in a phrase
    ramp: tuple[float, ...] = ()  # a speed for each pass, in percent
    loop: bool = False
    count_in: bool = False
    metronome: bool = False
    live: bool = False  # keys may unmute what is muted, so it is all performed


class Options(NamedTuple):
    """For one tune."""

    transposition: Transposition = Transposition()
    playing: Interpretation = Interpretation()
    mix: Mix = Mix()
    passage: Passage = Passage()
    practice: Practice = Practice()
