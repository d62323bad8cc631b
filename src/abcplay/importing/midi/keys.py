"""The key, where the file does not give it, and the spelling of notes in it."""

from collections import Counter
from collections.abc import Container, Iterable

from abcplay.importing.midi.events import MidiFile, Track
from abcplay.importing.midi.rounding import Written
from abcplay.notation.fields.keys import C_MAJOR, read_key
from abcplay.notation.transcribing.model import Head, KeySignature

# Each mode's tonic, in fifths above the major's; its third, in semitones; and how usual it is.
_MODES = {
    "major": (0, 4, 0.12), "minor": (3, 3, 0.04), "dorian": (2, 3, 0), "mixolydian": (1, 4, -0.04),
}  # fmt: skip
_LAST_NOTE = 0.2  # against the share of all notes that lie in the tonic's chord
_ACCIDENTALS = 12.0  # and against the share that lie outside the key


def stated_keys(file: MidiFile, are_by_track: bool) -> list[list[tuple[float, KeySignature]]]:
    """For each track. A transposing instrument's may be as written, so most must agree."""
    tracks = [_keys_in(track, file) for track in file.tracks]
    if are_by_track:
        shared = next(filter(None, tracks), {})
        return [sorted((own if 0 in own else shared | own).items()) for own in tracks]
    votes = Counter(tuple(sorted(keys.items())) for keys in tracks if keys)
    return [[*max(votes, key=votes.__getitem__, default=())]] * len(tracks)


def _keys_in(track: Track, file: MidiFile) -> dict[float, KeySignature]:
    keys = {tick: read_key(m.key, C_MAJOR)[0] for tick, m in track.of_type("key_signature")}
    return {
        round(tick / file.quarter * 8) / 8: KeySignature(k.fifths, "minor" if k.minor else "major")
        for tick, k in keys.items()
    }


class Pitches:
    """How much each pitch class is heard in some notes, and on which they come to rest."""

    def __init__(self, notes: Iterable[Written]) -> None:
        weights, last = Counter[int](), (0, 0)
        for note in notes:
            weights[note.pitch % 12] += int((note.end - note.start) ** 0.5) + 1
            last = max(last, (note.end, -note.pitch))
        total = weights.total() or 1
        self._shares = [weights[pitch] / total for pitch in range(12)]
        self._last = -last[1] % 12

    def outside(self, key: KeySignature) -> float:
        """The share that need an accidental, but for a minor key's leading note."""
        signs = (n for n in range(6, 11) if key.mode != "minor" or n != 8)
        return sum(self._shares[(key.fifths + n) * 7 % 12] for n in signs)

    def likeliest(self, signatures: Iterable[int] = range(-6, 7)) -> KeySignature:
        keys = (KeySignature(fifths, mode) for fifths in signatures for mode in _MODES)
        return max(keys, key=self._fit)

    def _fit(self, key: KeySignature) -> float:
        above, third, usual = _MODES[key.mode]
        tonic = (key.fifths + above) * 7 % 12
        chord = sum(w * self._shares[(tonic + n) % 12] for n, w in ((0, 1), (third, 0.5), (7, 0.6)))
        doubt = _ACCIDENTALS * self.outside(key) + 0.004 * abs(key.fifths)
        if key.mode == "minor":  # a major key may well have this note too
            doubt += 0.8 * _ACCIDENTALS * self._shares[(tonic - 1) % 12]
        return chord + usual + _LAST_NOTE * (tonic == self._last) - doubt


def spell(pitch: int, key: KeySignature, following: Container[int]) -> Head:
    """One outside the key is sharp if it leads up a semitone, and flat if it leads down."""
    lowest = -2 if key.mode == "minor" else -3  # in fifths from the major's tonic
    if pitch + 1 in following:
        lowest = -2
    elif pitch - 1 in following and key.mode != "minor":
        lowest = -4
    lowest = min(max(key.fifths + lowest, -8), 1 + (key.fifths > 2) * (key.fifths - 3))
    fifths = lowest + (pitch * 7 - lowest) % 12
    alter = (fifths + 1) // 7
    return Head((pitch - alter) // 12 * 7 - 35 + fifths * 4 % 7, alter)
