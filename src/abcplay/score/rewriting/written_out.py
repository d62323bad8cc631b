"""A score with its repeats written out, where its voices do not repeat together, as in a round."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from abcplay.notation.ast import Bar, BarLine, Change, Element, Mark
from abcplay.notation.notes import Semitones
from abcplay.score.score import Score, ScoredVoice, make_score


def written_out(score: Score) -> Score:
    """The same score if one set of repeat signs, as in a score editor, can serve all its voices."""
    leader = max(score.voices, key=lambda voice: voice.bars[-1].written + voice.bars[-1].length)
    if all(_follows(voice, leader) for voice in score.voices):
        return score
    piece = score.piece
    voices = tuple(replace(voice.written, bars=(*_as_played(voice),)) for voice in score.voices)
    piece = replace(
        piece,
        voices=voices,
        header=replace(piece.header, part_order=None),
        headings=piece.headings._replace(part_order=""),
    )
    straight = make_score(piece, score.accidentals)
    return straight if _notes(straight) == _notes(score) else score  # a jump may be in mid-bar


def _follows(voice: ScoredVoice, leader: ScoredVoice) -> bool:
    """Whether its notes come at the same times when it takes the leader's way through the bars."""
    ticks = sorted(measure.written + n.offset for measure in voice.measures for n in measure.notes)
    led = Counter(
        start + tick - bar.written
        for bar, start, _ in leader.visits
        for first, stop in [(bar.written - 1, bar.written + bar.length - 1)]
        for tick in ticks[bisect_right(ticks, first) : bisect_right(ticks, stop)]
    )
    return led == Counter(start + n.offset for bar, start, _ in voice.visits for n in bar.notes)


def _as_played(voice: ScoredVoice) -> Iterator[Bar]:
    signs = {sign.mark for sign in voice.signs}
    at_tick: dict[int, list[Bar]] = {}  # each bar, after those of no length that lead to it
    waiting: list[Bar] = []
    for bar, start in zip(voice.written.bars, voice.starts, strict=True):
        layers = tuple(tuple(_without(signs, layer)) for layer in bar.layers)
        line = bar.closing and BarLine(bar.closing.start, bar.closing.end, "regular", 0, 0)
        waiting.append(Bar(layers, None, line, None, None))
        if start is not None:
            at_tick[start], waiting = waiting, []
    measures = [visit.measure for visit in voice.visits if visit.measure.length]
    for before, measure in pairwise([measures[0], *measures] if measures else []):
        if measure.written != before.written + before.length:  # what holds there comes back
            pairs = (before.key, measure.key), (before.meter, measure.meter)
            changes = (*(Change(measure.start, measure.start, b) for a, b in pairs if a != b),)
            yield from [Bar((changes,), None, None, None, None)] * bool(changes)
        yield from at_tick.get(measure.written, ())


def _without(signs: set[Mark], layer: tuple[Element, ...]) -> Iterator[Element]:
    return (element for element in layer if not (type(element) is Mark and element in signs))


def _notes(score: Score) -> list[list[tuple[int, Semitones]]]:
    return [
        [(start + note.offset, note.pitch) for bar, start, _ in voice.visits for note in bar.notes]
        for voice in score.voices
    ]
