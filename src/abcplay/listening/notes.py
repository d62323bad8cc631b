"""A note as it was heard, from sound or from MIDI."""

from cmath import phase, rect, tau
from collections.abc import Sequence
from typing import NamedTuple

IN_TUNE, OUT_OF_TUNE = 0.5, 0.75  # semitones: surely the note, and surely another
_FLICKER, _OVERTONE = 0.1, 18  # seconds, and semitones


class HeardNote(NamedTuple):
    start: float  # seconds
    end: float
    pitch: float  # a MIDI pitch, with the cents as a fraction
    # These come from sound alone.
    fits: tuple[float, ...] = ()  # how well each pitch class from C fits it, from 0 to 1
    chroma: bytes = b""  # the same up to 255, for each frame and each fifth of a semitone
    levels: tuple[float, ...] = ()  # of its partials, for each frame
    noise_before: float = 0  # seconds since the last note that were about as loud, with no pitch
    envelope: tuple[float, ...] = ()  # like `levels`, but with less of a vibrato's flutter

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def is_exact(self) -> bool:
        """Whether it came from MIDI, which leaves no doubt of what was played."""
        return not self.fits

    @property
    def clarity(self) -> float:
        return max(self.fits, default=1)

    def is_overtone_of(self, before: "HeardNote") -> bool:
        """Whether this sound is only a moment in which a partial of the last note stood out."""
        is_next_to = self.start < before.end + _FLICKER
        return is_next_to and self.length < _FLICKER and self.pitch > before.pitch + _OVERTONE

    def delayed(self, seconds: float) -> "HeardNote":
        return self._replace(start=self.start + seconds, end=self.end + seconds)

    def moved(self, semitones: float) -> "HeardNote":
        pitch = self.pitch + semitones
        turn = (round(self.pitch) - round(pitch)) % 12
        return self._replace(pitch=pitch, fits=self.fits[turn:] + self.fits[:turn])


class Heard(NamedTuple):
    """What has come since the last time of asking."""

    settled: list[HeardNote]
    unsettled: list[HeardNote]  # these come again, since they may yet change


def apart(pitch: float, other: float) -> float:
    """In semitones, from -6 to 6, since any octave will do."""
    return (pitch - other + 6) % 12 - 6


def pitch_name(pitch: int, fifths: int) -> str:
    """Spelled as is likeliest in a key: from three fifths below its tonic to eight above."""
    sharps, letter = divmod((7 * pitch - fifths + 3) % 12 + fifths - 2, 7)
    return f"{'FCGDAEB'[letter]}{'#' * sharps}{'b' * -sharps}{(pitch - sharps) // 12 - 1}"


def tuning_of(notes: Sequence[HeardNote]) -> tuple[float, float]:
    """How far above the piano's the pitches lie, in semitones, and how alike in that, up to 1."""
    total = sum(rect(note.length, tau * note.pitch) for note in notes)
    return phase(total) / tau, abs(total) / (sum(note.length for note in notes) or 1)
