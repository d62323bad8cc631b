"""The duration visitor: how many ticks a quarter note needs for every length to be whole."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from math import gcd, lcm

from abcplay.notation import limits
from abcplay.notation.ast import Change, Chord, Element, Note, Piece, Rest, Tuplet
from abcplay.notation.fields.meter import Meter

MOST_IN_A_FILE = 0x7FFF
_USUAL = 480  # fine enough for ornaments, and what other programs expect


def ticks_per_quarter(piece: Piece) -> int:
    """Always exact. Above `MOST_IN_A_FILE`, the file writer rounds absolute times."""
    denominators = {piece.header.meter.denominator}
    layers = [layer for voice in piece.voices for bar in voice.bars for layer in bar.layers]
    _visit(chain.from_iterable(layers), None, denominators)
    per_whole = 1
    for denominator in denominators:
        per_whole = lcm(per_whole, denominator)
        if per_whole > limits.TICKS_PER_QUARTER:
            raise limits.LimitError("the note lengths have too many different denominators")
    least = per_whole // gcd(per_whole, 4)
    if lcm(least, _USUAL) <= MOST_IN_A_FILE:
        return lcm(least, _USUAL)
    return least * max(MOST_IN_A_FILE // least, 1)


def _visit(elements: Iterable[Element], ratio: Fraction | None, denominators: set[int]) -> None:
    last = None
    for element in elements:
        if type(element) is Note or type(element) is Rest:
            if element.length is not last:  # equal lengths are mostly one object
                last = element.length
                denominators.add((last * ratio if ratio else last).denominator)
        elif type(element) is Chord:
            _visit(element.notes, ratio, denominators)
            denominators.add((element.length * ratio if ratio else element.length).denominator)
        elif type(element) is Tuplet:
            _visit(element.elements, element.ratio * (ratio or 1), denominators)
        elif type(element) is Change and isinstance(element.value, Meter):
            denominators.add(element.value.denominator)
