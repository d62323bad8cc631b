"""The commonest nodes, made in a fraction of the time.

A frozen class sets each of its fields by a call. These functions fill in an unfrozen class with the
same slots, and then freeze the result by changing its class.
"""

from fractions import Fraction
from typing import Any

from abcplay.notation.ast import Bar, BarLine, Element, Ending, Mark, MarkKind, Note, PartLabel, Tie
from abcplay.notation.notes import Semitones


def _unfrozen(kind: Any) -> Any:
    return type("Unfrozen", (), {"__slots__": kind.__slots__})


_Note, _Mark, _BarLine, _Bar = map(_unfrozen, (Note, Mark, BarLine, Bar))


def new_note(
    start: int, end: int, step: int, accidental: Semitones | None, length: Fraction, tied: Tie
) -> Note:
    note: Any = _Note()
    note.start, note.end, note.step = start, end, step
    note.accidental, note.length, note.tied = accidental, length, tied
    note.__class__ = Note
    return note  # type: ignore[no-any-return]


def new_mark(start: int, end: int, kind: MarkKind, text: str) -> Mark:
    mark: Any = _Mark()
    mark.start, mark.end = start, end
    mark.kind, mark.text = kind, text
    mark.__class__ = Mark
    return mark  # type: ignore[no-any-return]


def new_plain_bar_line(start: int, end: int) -> BarLine:
    line: Any = _BarLine()
    line.start, line.end = start, end
    line.style, line.closes, line.opens = "regular", 0, 0
    line.__class__ = BarLine
    return line  # type: ignore[no-any-return]


def new_bar(
    layers: tuple[tuple[Element, ...], ...],
    opening: BarLine | None,
    closing: BarLine | None,
    ending: Ending | None,
    part: PartLabel | None,
) -> Bar:
    bar: Any = _Bar()
    bar.layers, bar.opening, bar.closing = layers, opening, closing
    bar.ending, bar.part = ending, part
    bar.__class__ = Bar
    return bar  # type: ignore[no-any-return]
