"""The tunes that a phrase is most like, and whether the first stands out.

Every voice is warped roughly, in its likeliest keys and at every tempo, and the best again finely.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abcplay.listening.identifying.melodies import Integers, Melodies, Row, end_to_end
from abcplay.listening.identifying.phrase import Phrase
from abcplay.listening.identifying.warping import FINE, fine_fits, rough_fits
from abcplay.listening.pitch.salience import STEPS

SURE = 0.5  # a score

_UNITS = 0.1 * 1.32 ** np.arange(9)  # seconds for a running note, from a fast reel's to a hymn's
_FASTEST = 0.35  # of the notes that were heard
_KEYS, _FEWEST_TRIED = 2, 1200  # for each voice, and in all: a small book is tried in every key
_FINALISTS = 100
_NEAR = (0.91, 1, 1.1)  # of the rough tempo


class _Candidates(NamedTuple):
    voices: Integers
    keys: Integers
    units: NDArray[np.float64]


def rank_tunes(rows: Sequence[Row], phrase: Phrase, count: int) -> list[tuple[int, float]]:
    """The index and score of the best, in order."""
    melodies = Melodies(rows)
    if not len(melodies.tunes):
        return []
    finalists = _finalists(melodies, phrase)
    fits = _fits(melodies, phrase, finalists)
    order = np.argsort(-fits, kind="stable")
    scores: dict[int, float] = {}
    for at in order:
        scores.setdefault(
            int(melodies.tunes[finalists.voices[at]]),
            round(float(fits[at] / max(fits[order[min(9, len(order) - 1)]], 1e-3) - 0.7), 4),
        )
    return [*scores.items()][:count]


def _finalists(melodies: Melodies, phrase: Phrase) -> _Candidates:
    cells = melodies.cells(np.arange(len(melodies.tunes)), 1)
    each = min(max(_KEYS, _FEWEST_TRIED // len(cells)), 12)
    keys = np.argsort(-_key_fits(cells, phrase), axis=1)[:, :each].ravel()
    voices = np.arange(len(cells)).repeat(each)
    units = _UNITS[np.minimum(_FASTEST * phrase.typical_length(), _UNITS[-2]) <= _UNITS]
    fits = rough_fits(phrase, end_to_end([cells[voice] for voice in voices], keys), units.tolist())
    best = np.argsort(-fits.max(axis=0), kind="stable")[:_FINALISTS]
    return _Candidates(voices[best], keys[best], units[fits[:, best].argmax(axis=0)])


def _key_fits(cells: list[bytes], phrase: Phrase) -> NDArray[np.float64]:
    """For each voice and key, how well its share of each pitch class suits what was heard."""
    counts = np.array([np.bincount(np.frombuffer(each, np.uint8), minlength=12) for each in cells])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    heard = (np.maximum(phrase.gains[:, ::STEPS], 0) ** 2).sum(axis=0)
    in_keys = np.array([np.roll(heard, -key) for key in range(12)])
    return np.asarray(np.log(shares + 0.02) @ in_keys.T)


def _fits(melodies: Melodies, phrase: Phrase, finalists: _Candidates) -> NDArray[np.float64]:
    voices, keys, units = finalists
    fits = np.empty(len(voices))
    for unit in set(units.tolist()):
        these = units == unit
        cells = end_to_end(melodies.cells(voices[these], FINE), keys[these])
        fits[these] = np.max([fine_fits(phrase, cells, unit * near) for near in _NEAR], axis=0)
    return fits
