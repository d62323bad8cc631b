"""Aligning `w:` lyrics and `s:` symbols with the notes above them."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from abcplay.notation.ast import Bar, Chord, Element, Mark, Note, Syllable, Tuplet
from abcplay.notation.diagnostics import Log
from abcplay.notation.text import unescape
from abcplay.notation.tokens import Token

_LYRIC = r"((?:\\.|[^\s_*|\\-])++)(-?)|([-_*|\n])"
_SYMBOL = r'((?:"[^"]*"|![^!]*!|\+[^+]*\+)++)()|([*|])'


class _Slot(NamedTuple):
    """A note or chord that a syllable can go to."""

    start: int
    bar: int


def align(bars: list[Bar], lines: list[Token], log: Log) -> list[Bar]:
    """Put each syllable and symbol into the bars, just before its note."""
    if not lines:
        return bars
    slots = list(_slots(bars))
    before: dict[int, list[Element]] = defaultdict(list)
    for kind in "ws":
        for first, last, stack in _stacks([line for line in lines if line.kind == kind], slots):
            for verse, line in enumerate(stack):
                for index, word, line_start in _place(line, slots, first, last, log):
                    if kind == "s":
                        before[index] += _symbols(word[1], line)
                    elif text := _sung(word[1]):
                        before[index].append(
                            Syllable(
                                *(line.start, line.end, text, bool(word[2])),
                                *(verse, len(stack), line_start),
                            )
                        )
    numbers = count()
    return [
        replace(bar, layers=tuple(_insert(layer, before, numbers) for layer in bar.layers))
        for bar in bars
    ]


def _slots(bars: list[Bar]) -> Iterator[_Slot]:
    number = 0
    for bar in bars:
        for layer in bar.layers:
            yield from (_Slot(start, number) for start in _note_starts(layer))
        number += bar.closing is not None


def _note_starts(elements: Iterable[Element]) -> Iterator[int]:
    for element in elements:
        if isinstance(element, Note | Chord):
            yield element.start
        elif isinstance(element, Tuplet):
            yield from _note_starts(element.elements)


def _stacks(lines: list[Token], slots: list[_Slot]) -> list[tuple[int, int, list[Token]]]:
    """Group the lines that have no notes between them, each group with its range of slots."""
    stacks: list[tuple[int, int, list[Token]]] = []
    first = 0
    for line in lines:
        last = bisect_left(slots, line.start, lo=first, key=lambda slot: slot.start)
        if stacks and last == first:
            stacks[-1][2].append(line)
        else:
            stacks.append((first, last, [line]))
        first = last
    return stacks


def _place(
    line: Token, slots: list[_Slot], first: int, last: int, log: Log
) -> Iterator[tuple[int, re.Match[str], int]]:
    """Yield the slot of each word of a line, with where its displayed line starts."""
    index = since_bar = first
    line_start = line.start
    extra = []
    text = line.text.replace("\u2014", "--").replace("\u2013", "-")
    for word in re.finditer(_LYRIC if line.kind == "w" else _SYMBOL, text):
        if word[3] == "\n":
            line_start = line.start + word.start()
        elif word[3] == "|":
            # With nothing sung since the last `|`, this one skips a whole bar.
            skips_whole_bar = index == since_bar and word.start() > 0
            if index < last and (index > first or skips_whole_bar):
                bar = slots[index if skips_whole_bar else index - 1].bar
                while index < last and slots[index].bar == bar:
                    index += 1
            since_bar = index
        else:
            if word[1] and index < last:
                yield index, word, line_start
            elif word[1]:
                extra.append(word[1])
            index += 1
    if extra and line.kind == "w":
        message = f"{len(extra)} more syllable{'s' * (len(extra) > 1)} than notes"
        log.add("extra-syllables", line, message, f"not sung: {' '.join(extra)}")


def _sung(word: str) -> str:
    return unescape(re.sub(r"(?<!\\)~", " ", word).replace("\\-", "-")).strip()


def _symbols(text: str, line: Token) -> list[Element]:
    return [
        Mark(line.start, line.end, "text" if symbol[0] == '"' else "decoration", symbol[1:-1])
        for symbol in re.findall(r'"[^"]*"|![^!]*!|\+[^+]*\+', text)
    ]


def _insert(
    elements: Iterable[Element], before: dict[int, list[Element]], numbers: Iterator[int]
) -> tuple[Element, ...]:
    result: list[Element] = []
    for element in elements:
        if isinstance(element, Note | Chord):
            result += before.get(next(numbers), ())
        elif isinstance(element, Tuplet):
            element = replace(element, elements=_insert(element.elements, before, numbers))
        result.append(element)
    return tuple(result)
