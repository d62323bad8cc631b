"""Dynamic time warping of a phrase onto the nearest stretch of many voices at once.

At each cell of the phrase, a voice goes on by one cell, or at a cost by none or two.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abcplay.listening.identifying.melodies import VOICE_START, Cells, Integers
from abcplay.listening.identifying.phrase import Phrase
from abcplay.listening.pitch.salience import STEPS
from abcplay.listening.pitch.spectrum import FRAME_RATE, Floats

FINE = 3  # cells to a running note

# Costs are whole numbers, of which a cell with a wrong note has this many.
_WRONG = 12
_WARP, _FINE_WARP = 5, 6
_FROM_ELSEWHERE = 0.3  # seconds of wrong notes: people mostly start at the start
_BEAM = 160  # how far behind the best a match is still followed, so that it fits in a byte
_BARRED = 30_000  # more than any match costs
_BATCH = 1 << 17  # fours of cells, so that the arrays stay in the processor's cache
_CODES = VOICE_START + 1
_THREADS = 2
_NO_DRIFT, _DRIFTS = np.zeros(1, np.intp), np.arange(-4, 5, 2)  # in fifths of a semitone
_DRIFT = 0.1  # seconds of wrong notes


def rough_fits(phrase: Phrase, cells: Cells, units: list[float]) -> NDArray[np.float64]:
    """The best gain of each voice, in a row for each length of a running note."""
    # Looking up a cell's cost is the slow part, so four are looked up at a time.
    padded = np.append(cells, np.full(-len(cells) % 4, VOICE_START, np.uint8))
    fours = padded.reshape(-1, 4) @ _CODES ** np.arange(4)[:: 1 if np.little_endian else -1]
    starts = np.flatnonzero(cells == VOICE_START)

    def fits(unit: float) -> NDArray[np.float64]:
        costs, best, scale = _costs(phrase, unit, _NO_DRIFT)
        singles = costs[:, 0].astype(np.uint32)
        pairs = (singles[:, :, None] << 8 | singles[:, None, :]).reshape(len(costs), -1)
        tables = (pairs[:, :, None] << 16 | pairs[:, None, :]).reshape(len(costs), -1)
        opening = np.full_like(padded, round(_FROM_ELSEWHERE * scale))
        opening[starts] = 0
        totals = [
            _rough_totals(tables, fours[at : at + _BATCH], opening[4 * at : 4 * (at + _BATCH)])
            for at in range(0, len(fours), _BATCH)
        ]
        return best - np.minimum.reduceat(np.concatenate(totals), starts) / scale

    with ThreadPoolExecutor(_THREADS) as threads:
        return np.array([*threads.map(fits, units)])


def _rough_totals(tables: NDArray[np.integer], fours: Integers, totals: Cells) -> NDArray[np.int16]:
    ceiling, spare = np.full_like(totals, _BEAM), np.empty_like(totals)
    base = 0
    for step, table in enumerate(tables):
        _go_on(totals, spare, _WARP)
        np.add(spare, table.take(fours, mode="wrap").view(np.uint8), out=totals)
        if step % 3 == 0:
            least = totals.min()
            base += int(least)
            totals -= least
            np.minimum(totals, ceiling, out=totals)
    return totals.astype(np.int16) + base


def fine_fits(phrase: Phrase, cells: Cells, unit: float) -> NDArray[np.float64]:
    """The best gain of each voice. The key may drift a little, as a singer's does."""
    drifts = _NO_DRIFT if phrase.is_steady else _DRIFTS
    costs, best, scale = _costs(phrase, unit / FINE, drifts)
    # Two barred cells are too many to step over, so no voice gains from the one before it.
    cells = np.insert(cells, np.flatnonzero(cells == VOICE_START), VOICE_START)
    barred = np.flatnonzero(cells == VOICE_START)
    opening = np.where(cells == VOICE_START, 0, round(_FROM_ELSEWHERE * scale)).astype(np.int16)
    totals = np.tile(opening, (len(drifts), 1))
    spare, indexes = np.empty_like(totals), cells.astype(np.intp)
    for step, table in enumerate(costs.astype(np.int16)):
        _go_on(totals, spare, _FINE_WARP)
        np.add(spare, table.take(indexes, axis=1, mode="wrap"), out=totals)
        totals[:, barred] = _BARRED
        if step % FINE == 0 and len(drifts) > 1:
            np.add(totals, round(_DRIFT * scale), out=spare)
            np.minimum(totals[1:], spare[:-1], out=totals[1:])
            np.minimum(totals[:-1], spare[1:], out=totals[:-1])
    return best - np.minimum.reduceat(totals.min(axis=0), barred[::2]) / scale


def _go_on(totals: NDArray[Any], into: NDArray[Any], warp: int) -> None:
    np.minimum(totals[..., 2:], totals[..., :-2], out=into[..., 2:])
    into[..., :2] = totals[..., :2]
    into += warp
    np.minimum(into[..., 1:], totals[..., :-1], out=into[..., 1:])


def _costs(phrase: Phrase, seconds: float, drifts: Integers) -> tuple[Floats, float, float]:
    """By cell, drift and code; the gain of a match with no cost; and the cost of a second."""
    gains = phrase.in_cells(seconds) / FRAME_RATE
    best = gains.max(axis=1)
    scale = _WRONG / seconds
    shortfall = best[:, None, None] - gains[:, drifts[:, None] + STEPS * np.arange(12)]
    costs = np.full((len(gains), len(drifts), _CODES), 2 * _WRONG, np.float32)
    costs[:, :, :12] = np.minimum(np.rint(shortfall * scale), 2 * _WRONG)
    return costs, float(best.sum()), scale
