"""Putting suggested chords into a tune, where the backing, the staff and the ABC all find them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise

from abcplay.notation.ast import Chord, Element, Graces, Mark, Note, Piece, Rest, Tuplet
from abcplay.score.harmony.progression import chords_for
from abcplay.score.harmony.stretches import Stretch, cut_up
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score, ScoredVoice, make_score

Timed = Note | Chord | Rest


def with_chords(score: Score) -> Score:
    """The same score, where the tune has chords or harmony of its own."""
    melody = lone_melody(score)
    if not melody:
        return score
    onsets = _onsets(melody, 4 * score.ticks_per_quarter)
    stretches = cut_up(melody, onsets)
    symbols = [s for _, own in groupby(stretches, lambda s: s.key) for s in chords_for([*own])]
    reminders = _reminders(melody, stretches, onsets, score.piece)
    marks: dict[Element, str] = {}
    sounding = None
    for stretch, symbol in zip(stretches, symbols, strict=True):
        sounding = None if stretch.tick in reminders else sounding
        if stretch.can_change and symbol != sounding:
            marks[onsets[stretch.tick]] = sounding = symbol
    bars = tuple(
        replace(bar, layers=(_marked(bar.layers[0], marks), *bar.layers[1:]))
        for bar in melody.written.bars
    )
    voices = [replace(v, bars=bars) if v is melody.written else v for v in score.piece.voices]
    piece = replace(score.piece, voices=tuple(voices))
    return make_score(piece, score.accidentals, score.ticks_per_quarter)


def lone_melody(score: Score) -> ScoredVoice | None:
    """Drums are no harmony. An overlay is, where it goes on through most of the tune."""
    if any(measure.chords for voice in score.voices for measure in voice.bars):
        return None
    pitched = [
        voice
        for voice in score.voices
        if any(
            v.measure.notes and s.channel != DRUMS
            for v, s in zip(voice.visits, voice.settings, strict=True)
        )
    ]
    if len(pitched) != 1:
        return None
    bars = pitched[0].written.bars
    return pitched[0] if 2 * sum(len(bar.layers) > 1 for bar in bars) <= len(bars) else None


def _onsets(voice: ScoredVoice, whole: int) -> dict[int, Timed]:
    """By written tick. The notes of a macro share one place in the text, which is the first's."""
    onsets, place = {}, -1
    for bar, tick in zip(voice.written.bars, voice.starts, strict=True):
        for element, length in _timed(bar.layers[0], Fraction(whole)):
            if tick is not None:
                if element.start != place:
                    onsets[tick] = element
                tick, place = tick + length, element.start
    return onsets


def _timed(elements: Iterable[Element], whole: Fraction) -> Iterator[tuple[Timed, int]]:
    for element in elements:
        if isinstance(element, Timed):
            yield element, int(element.length * whole)
        elif isinstance(element, Tuplet):
            yield from _timed(element.elements, whole * element.ratio)


def _reminders(
    voice: ScoredVoice, stretches: list[Stretch], onsets: dict[int, Timed], piece: Piece
) -> set[int]:
    """Where a chord is written though it is no change: a new line, or the goal of a jump."""
    starts = [
        after.measure.written
        for before, after in pairwise(voice.visits)
        if before.measure.written + before.measure.length != after.measure.written
    ]
    starts += [
        tick
        for (_, before), (tick, after) in pairwise(onsets.items())
        if piece.spacing.breaks_line(before.end, after.start)
    ]
    ticks = [stretch.tick for stretch in stretches]
    firsts = {ticks[at] for start in starts if (at := bisect_left(ticks, start)) < len(ticks)}
    return firsts | {stretch.tick for stretch in stretches if stretch.starts_section}


def _marked(elements: Iterable[Element], marks: dict[Element, str]) -> tuple[Element, ...]:
    """A symbol goes before the signs that are typed against its note."""
    result: list[Element] = []
    for element in elements:
        first = element
        if isinstance(element, Tuplet):
            first = next((timed for timed, _ in _timed([element], Fraction(0))), element)
        if first in marks:
            start = element.start
            for sign in reversed(result):
                if sign.end == start and _is_prefix(sign):
                    start = sign.start
            result.append(Mark(start, start, "suggested_chord", marks.pop(first)))
        if isinstance(element, Tuplet):
            element = replace(element, elements=_marked(element.elements, marks))
        result.append(element)
    return tuple(result)


def _is_prefix(element: Element) -> bool:
    if isinstance(element, Mark):
        return element.kind == "decoration" or (element.kind == "slur" and "(" in element.text)
    return isinstance(element, Graces)
