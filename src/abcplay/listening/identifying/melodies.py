"""The voices of a collection as cells of equal time, each with the pitch class that sounds."""

from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.intp]
Cells: TypeAlias = NDArray[np.uint8]

VOICE_START = 12  # a cell that is no pitch class
_USUAL = 12  # the length of a tune's running notes
_AGAIN = 24  # notes of a voice's opening that follow its end, since players go round again
_MOVED = [bytes([*((n + key) % 12 for n in range(12)), *[VOICE_START] * 244]) for key in range(12)]


class Row(Protocol):
    """A byte for each note, and a 0 before each voice."""

    @property
    def pitches(self) -> bytes: ...

    @property
    def lengths(self) -> bytes: ...


class Melodies:
    def __init__(self, rows: Sequence[Row]) -> None:
        self._voices: list[tuple[bytes, bytes]] = []
        tunes = []
        for number, row in enumerate(rows):
            voices = zip(row.pitches.split(b"\0"), row.lengths.split(b"\0"), strict=True)
            for pitches, lengths in voices:
                if pitches:
                    self._voices.append((pitches + pitches[:_AGAIN], lengths + lengths[:_AGAIN]))
                    tunes.append(number)
        self.tunes: Integers = np.array(tunes, np.intp)  # the row of each voice

    def cells(self, voices: Integers, per_note: int) -> list[bytes]:
        """With so many cells to one of the running notes."""
        chosen = [self._voices[voice] for voice in voices]
        pitches = np.frombuffer(b"\0".join([b"", *(pitches for pitches, _ in chosen)]), np.uint8)
        lengths = np.frombuffer(b"\0".join([b"", *(lengths for _, lengths in chosen)]), np.uint8)
        starts = np.flatnonzero(pitches == 0)
        ends = np.cumsum(lengths, dtype=np.intp)
        ends -= np.repeat(ends[starts], np.diff(starts, append=len(ends)))
        # Rounded upward, so that a cell has the note that sounds early in it.
        counts = np.diff((ends * per_note + 2 * _USUAL // 3) // _USUAL, prepend=0)
        classes = pitches % 12
        counts[starts], classes[starts] = 1, VOICE_START
        return np.repeat(classes, counts).tobytes().split(bytes([VOICE_START]))[1:]


def end_to_end(voices: Sequence[bytes], keys: Integers) -> Cells:
    """Each moved up by so many semitones, and after a `VOICE_START`."""
    moved = [voice.translate(_MOVED[key]) for voice, key in zip(voices, keys.tolist(), strict=True)]
    return np.frombuffer(bytes([VOICE_START]).join([b"", *moved]), np.uint8)
