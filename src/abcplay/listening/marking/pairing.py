"""Which note was played for which: first by pitch, and then again with the player's own time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from abcplay.listening.marking.alignment import EXTRA, RIGHT, WRONG, Values, align
from abcplay.listening.marking.pieces import cut_by_tune, strokes
from abcplay.listening.marking.timing import LATENCY, Timing, fit_timing
from abcplay.listening.notes import IN_TUNE, OUT_OF_TUNE, HeardNote, apart, tuning_of
from abcplay.listening.part import PartNote

_BRIEF = (0.055, 0.12)  # seconds, for a note that is likely an ornament and for one that is not
_SLIGHT, _BELOW = 0.09, 6  # a cost; and semitones under the part
_DRIFT_NEIGHBOURS = 7


class Pairing(NamedTuple):
    heard: list[HeardNote]  # with the player's tuning taken off, and held notes cut in pieces
    is_held: list[bool]  # whether it only goes on with the one before
    pairs: list[int | None]  # for each written note, an index in `heard`
    timing: Timing
    tuning: float  # in semitones


def pair_notes(part: Sequence[PartNote], heard: Sequence[HeardNote], is_live: bool) -> Pairing:
    heard = strokes(heard)
    tuning = tuning_of(heard)[0]
    # Near a quarter tone, only the tune can tell sharp from flat.
    tunings = [tuning, tuning - np.sign(tuning)] if abs(tuning) > 0.3 else [tuning]
    attempts = [(t, _by_pitch(part, _retuned(heard, t), is_live)) for t in tunings]
    tuning, found = max(attempts, key=lambda attempt: len(attempt[1]))
    heard = _retuned(heard, tuning)
    if found and not heard[0].is_exact:
        heard = _without_drift(part, heard, found)
    timing = fit_timing(part, _onsets(part, heard, found), is_live)
    # What was found to be skipped stays so, though a repeat fits the time as well.
    near_a_pair = {index + step for index in found for step in range(-3, 4)}
    skipped = [_SLIGHT * (index not in near_a_pair) for index in range(len(part))]
    for _ in range(2):  # the first pairs may be a note out, among repeated notes
        pieces, is_held = cut_by_tune(part, heard, timing)
        extras = np.where(is_held, 0.01, _extra_costs(part, pieces))
        rows = map(np.add, _timed_costs(part, pieces, timing), skipped)
        pairs = align(rows, extras, not is_live)
        struck = {n: at for n, at in _right(part, pieces, pairs).items() if not is_held[at]}
        timing = fit_timing(part, _onsets(part, pieces, struck), is_live)
    return Pairing(pieces, is_held, pairs, timing, tuning)


def _retuned(heard: list[HeardNote], tuning: float) -> list[HeardNote]:
    return [note.moved(-tuning) for note in heard]


def _without_drift(
    part: Sequence[PartNote], heard: list[HeardNote], found: dict[int, int]
) -> list[HeardNote]:
    """A singer's key sinks or rises as the song goes on."""
    errors = [
        min((apart(heard[at].pitch, pitch) for pitch in part[index].pitches), key=abs)
        for index, at in found.items()
    ]
    if len(errors) < _DRIFT_NEIGHBOURS:
        return heard
    padded = np.pad(errors, _DRIFT_NEIGHBOURS, "symmetric")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * _DRIFT_NEIGHBOURS + 1)
    drifts = np.interp(np.arange(len(heard)), [*found.values()], np.median(windows, axis=1))
    return [note.moved(-drift) for note, drift in zip(heard, drifts.tolist(), strict=True)]


def _by_pitch(part: Sequence[PartNote], heard: list[HeardNote], is_live: bool) -> dict[int, int]:
    # Of two playings of a repeat that fit alike, it is the second that was skipped.
    rows = (row + 1e-6 * index for index, row in enumerate(_pitch_costs(part, heard)))
    if is_live:
        starts = np.array([note.start for note in heard])
        middle, reach = sum(LATENCY) / 2, (LATENCY[1] - LATENCY[0]) / 2
        rows = (
            row + 4 * np.maximum(abs(starts - note.start - middle) - reach, 0)
            for row, note in zip(rows, part, strict=True)
        )
    return _right(part, heard, align(rows, _extra_costs(part, heard), not is_live))


def _right(
    part: Sequence[PartNote], heard: list[HeardNote], pairs: list[int | None]
) -> dict[int, int]:
    return {
        index: at
        for index, at in enumerate(pairs)
        if at is not None and part[index].distance(heard[at].pitch) < OUT_OF_TUNE
    }


def _onsets(
    part: Sequence[PartNote], heard: list[HeardNote], found: dict[int, int]
) -> dict[int, float]:
    """Those that show the time: not one after graces, nor a sound that may have begun earlier."""

    def is_plain(index: int, note: HeardNote) -> bool:
        is_repeat = index > 0 and part[index - 1].distance(note.pitch) < IN_TUNE
        return not part[index].ornaments and (note.is_exact or not is_repeat or index - 1 in found)

    onsets = {index: heard[at].start for index, at in found.items()}
    plain = {index: onsets[index] for index, at in found.items() if is_plain(index, heard[at])}
    return plain if 2 * len(plain) > len(onsets) else onsets


def _extra_costs(part: Sequence[PartNote], heard: list[HeardNote]) -> Values:
    """An ornament costs little, and so does a left hand."""
    costs = np.interp([note.length for note in heard], _BRIEF, (_SLIGHT, EXTRA))
    lowest = min(note.pitches[0] for note in part)
    return np.where(_in_octave(part, heard) < lowest - _BELOW, _SLIGHT, costs)


def _in_octave(part: Sequence[PartNote], heard: list[HeardNote]) -> Values:
    """The pitches heard, all moved so that the higher ones lie in the part's octave."""
    pitches: Values = np.array([note.pitch for note in heard], float)
    above = np.quantile(pitches, 0.8) - np.quantile([note.pitches[-1] for note in part], 0.8)
    return pitches - 12 * round(float(above) / 12)


def _pitch_costs(part: Sequence[PartNote], heard: list[HeardNote]) -> Iterator[Values]:
    pitches = _in_octave(part, heard)
    sureness = np.array([1 if n.is_exact else min(n.length / _BRIEF[0], 1) ** 2 for n in heard])
    rows: dict[tuple[int, ...], Values] = {}
    for note in part:
        if note.pitches not in rows:
            distances = abs((pitches[:, None] - note.pitches + 6) % 12 - 6).min(axis=1)
            row = np.interp(distances, (IN_TUNE / 2, IN_TUNE, 1), (RIGHT, 0.8 * RIGHT, WRONG))
            row = WRONG + (row - WRONG) * sureness
            # Among notes at one time, the melody's is the one in its range.
            rows[note.pitches] = row + 0.006 * abs(pitches - note.pitches[-1])
        yield rows[note.pitches]


def _timed_costs(
    part: Sequence[PartNote], heard: list[HeardNote], timing: Timing
) -> Iterator[Values]:
    starts = np.array([note.start for note in heard])
    for row, earlier, later, due, length in zip(_pitch_costs(part, heard), *timing, strict=True):
        off = np.minimum(abs(starts - due), np.minimum(abs(starts - earlier), abs(starts - later)))
        off /= min(max(length, 0.15), 0.5)
        # A wrong note is only that if it comes in the written one's place.
        yield row + np.minimum(off * np.where(row < 0, 0.9, 1.3), 5)
