"""Finding the melodies that hold a phrase, in any key and with a few notes different.

It is an edit distance from the phrase to the nearest stretch of each melody, at each of the seven
steps of the scale. The costs follow the way that settings of one tune differ: by a neighbouring
note, off the beat, in a short note left out, or in a long one played as several.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from abcplay.collection.melody import (
    OFF_BEAT,
    STRONG_BEAT,
    TUNE_START,
    VOICE_START,
    MelodyNote,
    unpack,
)

Costs = NDArray[np.integer]

# benchmarks/search_quality.py measures these costs, on other tunes than they were fitted to.
_START_AT_PART, _START_ELSEWHERE = 6, 7  # the start of a tune is free
_PICKUP_LEFT_OUT, _PICKUP_ADDED = 2, 5
_WRONG = (0, 6, 7, 10, 10, 7, 6)  # by how many letters it is out
_LEFT_OUT = (4, 4, 5, 6)  # by the length of the melody's note
_ADDED = (9, 9, 7, 7)  # by the length of the melody's note before it
_ON_A_BEAT = 1  # more
_NEVER = 4000  # enough to rule out even the longest phrase

# So long a phrase is seldom exact by chance, so that beats any mistake, wherever it starts.
_TELLING_LENGTH, _EXACT = 12, 1
_COST_OF_NO_LIKENESS = 7  # for each note of the phrase
_LEAST_SCORE = 0.5
_BATCH = 8000  # notes, so that the arrays stay in the processor's cache


def best_matches(phrase: bytes, melodies: Sequence[bytes], count: int) -> list[tuple[int, float]]:
    """The index and score of the best, in order. A tune that opens with the phrase scores 1."""
    costs = np.concatenate([_least_costs(phrase, batch) for batch in _batches(melodies)])
    scores = 1 - costs / (_COST_OF_NO_LIKENESS * len(phrase))
    best = np.argsort(costs, kind="stable")[:count]
    return [(int(n), round(float(scores[n]), 4)) for n in best if scores[n] >= _LEAST_SCORE]


def _batches(melodies: Sequence[bytes]) -> Iterator[Sequence[bytes]]:
    first = size = 0
    for end, melody in enumerate(melodies, 1):
        size += len(melody)
        if size >= _BATCH or end == len(melodies):
            yield melodies[first:end]
            first, size = end, 0


def _least_costs(phrase: bytes, melodies: Sequence[bytes]) -> Costs:
    """The melodies lie end to end, once for each key.

    `costs[n]` is that of the phrase so far, where it ends at note n.
    """
    # Costs are held at the first that is too high to show, so that they mostly fit in a byte.
    too_high = int((1 - _LEAST_SCORE) * _COST_OF_NO_LIKENESS * len(phrase)) + 1
    kind = np.min_scalar_type(2 * too_high)

    def each_note(table: Costs, copies: int) -> Costs:
        return np.tile(np.minimum(table, too_high).astype(kind).take(codes, -1).ravel(), copies)

    notes = b"".join(melodies)
    codes = np.frombuffer(notes, np.uint8).astype(np.intp)
    wrong, added = each_note(_WRONG_BY_LETTER, 2), each_note(_ADDED_AFTER, 7)
    ceiling = np.full_like(added, too_high)
    left_out = each_note(_LEFT_OUT_BY_CODE, 7)[1:]
    two_left_out = np.minimum(left_out[1:] + left_out[:-1], ceiling[2:])
    costs = np.tile(_starting_costs(codes).astype(kind), 7)
    for letter in phrase:
        in_step = costs[:-1] + wrong[letter * len(notes) :][1 : len(costs)]
        costs += added
        np.minimum(costs, ceiling, out=costs)
        np.minimum(costs[1:], in_step, out=costs[1:])
        # Together these two leave out up to three notes in a row.
        np.minimum(costs[1:], costs[:-1] + left_out, out=costs[1:])
        np.minimum(costs[2:], costs[:-2] + two_left_out, out=costs[2:])
    least: Costs = costs.reshape(7, -1).min(axis=0)
    if len(phrase) >= _TELLING_LENGTH and least.min() <= _START_ELSEWHERE:
        ends = _exact_ends(phrase, notes)
        least[ends] = np.minimum(least[ends], _EXACT)
    return np.minimum.reduceat(least, np.cumsum([0, *map(len, melodies[:-1])]))


def _starting_costs(codes: NDArray[np.intp]) -> Costs:
    """What it costs for the phrase to start just after each note."""
    costs = np.append(_START_BY_CODE.take(codes[1:]), np.int16(_START_ELSEWHERE))
    costs[codes == TUNE_START[0]] = 0
    opens_part = costs[:-1] <= _START_AT_PART
    in_pickup = opens_part & np.roll(opens_part, -1)
    for _ in range(3):
        np.minimum(costs[1:], costs[:-1] + _PICKUP_LEFT_OUT, out=costs[1:], where=in_pickup)
    return costs


def _exact_ends(phrase: bytes, notes: bytes) -> list[int]:
    letters = notes.translate(_LETTERS)
    ends = []
    for steps in range(7):
        moved = bytes((letter + steps) % 7 for letter in phrase)
        at = -1
        while (at := letters.find(moved, at + 1)) >= 0:
            ends.append(at + len(phrase) - 1)
    return ends


def _by_code(cost: Callable[[MelodyNote], int], between_voices: int = _NEVER) -> Costs:
    costs = np.array([cost(unpack(code)) for code in range(256)], np.int16)
    costs[[*TUNE_START, *VOICE_START]] = between_voices
    return costs


def _wrong_costs(letter: int) -> Costs:
    def cost(note: MelodyNote) -> int:
        wrong = _WRONG[(note.letter - letter) % 7]
        return wrong and wrong + _ON_A_BEAT * (note.beat != OFF_BEAT)

    return _by_code(cost)


_LETTERS = bytes(unpack(code).letter for code in range(256))
_WRONG_BY_LETTER = np.array([_wrong_costs(letter) for letter in range(7)])
_ADDED_AFTER = _by_code(lambda note: _ADDED[note.length], _PICKUP_ADDED)
_LEFT_OUT_BY_CODE = _by_code(
    lambda note: _LEFT_OUT[note.length] + _ON_A_BEAT * (note.beat == STRONG_BEAT)
)
_START_BY_CODE = _by_code(
    lambda note: _START_AT_PART if note.opens_part else _START_ELSEWHERE, _START_ELSEWHERE
)
