"""Searching a recording in a few places, however long it is."""

from collections.abc import Iterator
from statistics import mean

from abcplay.listening.identifying.phrase import Phrase, phrase_of
from abcplay.listening.identifying.ranking import VERY_SURE
from abcplay.listening.identifying.search import NO_MELODY, Identified, Rank, conclusion
from abcplay.listening.inputs.files import Take
from abcplay.listening.notes import HeardNote

_STRETCH, _SHORTEST = 14, 3  # seconds
_PLACES = 7
_GROWTH = 0.5  # of the time so far, which is passed over to the next place
_PATIENCE = 0.1  # the same, where no melody was heard


def identify_take(take: Take, rank: Rank[int]) -> Identified[int]:
    found: dict[int, list[float]] = {}
    scores: dict[int, float] = {}
    for phrase in _phrases(take):
        for tune, score in rank(phrase):
            found.setdefault(tune, []).append(score)
            scores[tune] = _together(found[tune])
        if max(scores.values(), default=0) >= VERY_SURE:
            break
    if not scores:
        return Identified([], NO_MELODY)
    return conclusion(sorted(scores.items(), key=lambda match: -match[1]))


def _together(scores: list[float]) -> float:
    """A second place adds only a little, since tunes repeat themselves, and so does chance."""
    best, second, *_ = *sorted(scores, reverse=True), 0
    return round(best + (1 - best) * second / 2, 4)


def _phrases(take: Take) -> Iterator[Phrase]:
    time, found = 0.0, 0
    while found < _PLACES and not take.has_ended:
        phrase = phrase_of(_melody(take.lines(_STRETCH)))
        if phrase and (not found or phrase.seconds > _SHORTEST):
            found += 1
            yield phrase
        time += _STRETCH
        gap = max((_GROWTH if phrase else _PATIENCE) * time - _STRETCH, 0)
        take.skip(gap)
        time += gap


def _melody(lines: list[list[HeardNote]]) -> list[HeardNote]:
    """Of a MIDI file's channels, the highest that is not mostly silent."""
    strokes = [len({round(note.start, 2) for note in line}) for line in lines]
    busy = [line for line, count in zip(lines, strokes, strict=True) if 3 * count >= max(strokes)]
    return max(busy, key=lambda line: mean([note.pitch for note in line] or [0]))
