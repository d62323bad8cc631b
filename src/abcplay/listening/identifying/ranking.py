"""The tunes that a phrase is most like, and whether the first stands out.

Every voice is warped roughly, in its likeliest keys and at every tempo, and the best again finely.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abcplay.listening.identifying.melodies import Integers, Melodies, Row, end_to_end
from abcplay.listening.identifying.phrase import Phrase
from abcplay.listening.identifying.warping import FINE, fine_fits, rough_fits
from abcplay.listening.pitch.salience import STEPS

SURE, VERY_SURE = 0.5, 0.8  # scores: to name a tune, and to hear no more of it

_UNITS = 0.1 * 1.32 ** np.arange(9)  # seconds for a running note, from a fast reel's to a hymn's
_FASTEST = 0.35  # of the notes that were heard
_KEYS, _FEWEST_TRIED = 3, 1200  # for each voice, and in all: a small book is tried in every key
_FINALISTS = 100
_NEAR = (0.91, 1, 1.1)  # of the rough tempo
_AS_WRITTEN = 0.03  # of the best possible fit: instruments mostly play in the written key
_LIKELIER_KEY = 0.2  # the same in choosing the keys to try, as a logarithm
_SMALL_BOOK = 50  # tunes, to which others are added to show what chance can do
_STANDS_OUT, _STEEPNESS = 1.2, 2.5
_UPSIDE_DOWN = bytes([0, *range(255, 0, -1)])


class _Decoy(NamedTuple):
    pitches: bytes
    lengths: bytes


class _Candidates(NamedTuple):
    voices: Integers
    keys: Integers
    units: NDArray[np.float64]


def rank_tunes(rows: Sequence[Row], phrase: Phrase, count: int) -> list[tuple[int, float]]:
    """The index and score of the best, in order. A score is from 0 to 1."""
    melodies = Melodies([*rows, *_decoys(rows)])
    if not len(melodies.tunes):
        return []
    finalists = _finalists(melodies, phrase)
    fits = _fits(melodies, phrase, finalists)
    order = np.argsort(-fits, kind="stable")
    scores = _scores(fits[order], phrase, len(melodies.tunes))
    best: dict[int, float] = {}
    for tune, score in zip(melodies.tunes[finalists.voices[order]], scores, strict=True):
        best.setdefault(int(tune), round(float(score), 4))
    return [(tune, score) for tune, score in best.items() if tune < len(rows)][:count]


def _decoys(rows: Sequence[Row]) -> Iterator[_Decoy]:
    """Backwards or upside down, a tune has its style and none of its phrases."""
    for row in rows if len(rows) < _SMALL_BOOK else ():
        upside_down = row.pitches.translate(_UPSIDE_DOWN)
        yield _Decoy(upside_down, row.lengths)
        yield _Decoy(row.pitches[::-1], row.lengths[::-1])
        yield _Decoy(upside_down[::-1], row.lengths[::-1])


def _scores(fits: NDArray[np.float64], phrase: Phrase, voices: int) -> NDArray[np.float64]:
    """By how far each goes from a chance fit to a perfect one, and over how many notes."""
    chance = fits[min(max(voices // 20, 2), 9)]
    if voices > _FINALISTS:  # ten may be settings of one tune, so the tenth is also worked out
        chance = min(chance, fits[30] + 1.7 * (fits[30] - fits[60]))
    share = (fits - chance) / max(phrase.best_fit - chance, 0.05 * phrase.best_fit)
    evidence = share * np.sqrt(max(len(phrase.onsets) - 5, 1))
    return np.asarray(0.5 + 0.5 * np.tanh(_STEEPNESS / 2 * (evidence - _STANDS_OUT)))


def _key_bonus(phrase: Phrase, keys: Integers) -> NDArray[np.float64]:
    return np.where((keys == 0) & phrase.is_steady, _AS_WRITTEN * phrase.best_fit, 0)


def _finalists(melodies: Melodies, phrase: Phrase) -> _Candidates:
    cells = melodies.cells(np.arange(len(melodies.tunes)), 1)
    each = min(max(_KEYS, _FEWEST_TRIED // len(cells)), 12)
    keys = np.argsort(-_key_fits(cells, phrase), axis=1)[:, :each].ravel()
    voices = np.arange(len(cells)).repeat(each)
    units = _UNITS[np.minimum(_FASTEST * phrase.typical_length(), _UNITS[-2]) <= _UNITS]
    fits = rough_fits(phrase, end_to_end([cells[voice] for voice in voices], keys), units.tolist())
    fits += _key_bonus(phrase, keys)
    best = np.argsort(-fits.max(axis=0), kind="stable")[:_FINALISTS]
    return _Candidates(voices[best], keys[best], units[fits[:, best].argmax(axis=0)])


def _key_fits(cells: list[bytes], phrase: Phrase) -> NDArray[np.float64]:
    """For each voice and key, how well its share of each pitch class suits what was heard."""
    counts = np.array([np.bincount(np.frombuffer(each, np.uint8), minlength=12) for each in cells])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    heard = (np.maximum(phrase.gains[:, ::STEPS], 0) ** 2).sum(axis=0)
    in_keys = np.array([np.roll(heard, -key) for key in range(12)])
    fits = np.log(shares + 0.02) @ in_keys.T / heard.sum()
    return np.asarray(fits + _LIKELIER_KEY * (np.arange(12) == 0) * phrase.is_steady)


def _fits(melodies: Melodies, phrase: Phrase, finalists: _Candidates) -> NDArray[np.float64]:
    voices, keys, units = finalists
    fits = np.empty(len(voices))
    for unit in set(units.tolist()):
        these = units == unit
        cells = end_to_end(melodies.cells(voices[these], FINE), keys[these])
        fits[these] = np.max([fine_fits(phrase, cells, unit * near) for near in _NEAR], axis=0)
    return fits + _key_bonus(phrase, keys)
