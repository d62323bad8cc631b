"""Aligning `w:` lyrics and `s:` symbols with the notes above them."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from abcplay.notation.ast import Bar, Chord, Element, Mark, Note, Syllable, Tuplet
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Log
from abcplay.notation.lines.field_lines import without_comment
from abcplay.notation.source.escapes import unescape
from abcplay.notation.tokens import Token

_LYRIC = r"((?:\\.|[^\s_*|\\-])++)(-?)|([-_*|\n])"
_HOLDS = re.compile(r"[\s_|]+")
_SYMBOL = r'((?:"[^"]*"|![^!]*!|\+[^+]*\+)++)()|([-_*|])|([^\s"!+*|_-]+)'


class _Slot(NamedTuple):
    """A note or chord that a syllable can go to."""

    start: int
    bar: int
    place: int  # in the tree, where an overlay may come before notes that are written earlier


_Placed = tuple[_Slot, re.Match[str], int]  # the last is where its displayed line starts


def align(bars: list[Bar], lines: list[Token], tune: Tune, log: Log) -> list[Bar]:
    """Put each syllable and symbol into the bars, just before its note."""
    slots, is_strict = sorted(_slots(bars)), tune.is_strict
    before: dict[int, list[Element]] = defaultdict(list)
    for kind in ("w", "s"):
        for first, last, stack in _stacks([line for line in lines if line.kind == kind], slots):
            if not is_strict:
                first = _start_of_words(stack, slots, first, last, tune.book.source.text)
            for verse, line in enumerate(stack):
                for slot, word, line_start in _fit(line, slots, first, last, log):
                    if kind == "s":
                        before[slot.place] += _symbols(word[1], line)
                    elif text := _sung(word[1]):
                        before[slot.place].append(
                            Syllable(
                                *(line.start, line.end, text, bool(word[2]), _held(word)),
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
    places = count()
    for bar in bars:
        for layer in bar.layers:
            yield from (_Slot(start, number, next(places)) for start in _note_starts(layer))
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


def _start_of_words(
    stack: list[Token], slots: list[_Slot], first: int, last: int, text: str
) -> int:
    """Before ABC 2.1, words belong to the line of music just above them, if they fit it."""
    if first == last:
        return first
    start = text.rfind("\n", 0, slots[last - 1].start)
    while start > slots[first].start:
        above = text.rfind("\n", 0, start)
        if not without_comment(text[above + 1 : start]).endswith("\\"):
            break
        start = above
    own = bisect_left(slots, start, first, last, key=lambda slot: slot.start)
    return (
        own if own > first and not any(_try(line, slots, own, last)[1] for line in stack) else first
    )


def _fit(line: Token, slots: list[_Slot], first: int, last: int, log: Log) -> list[_Placed]:
    placed, extra = _try(line, slots, first, last)
    if extra and line.kind == "w":
        message = f"{len(extra)} more syllable{'s' * (len(extra) > 1)} than notes"
        log.add("extra-syllables", line, message, f"not sung: {' '.join(extra)}")
    elif extra:
        log.add(
            "unplayed-decoration",
            line,
            "there is no note or meaning for these",
            f"ignored: {' '.join(extra)}",
        )
    return placed


def _try(line: Token, slots: list[_Slot], first: int, last: int) -> tuple[list[_Placed], list[str]]:
    """A `|` that starts the line skips a bar, or else it stands for a bar line before the music."""
    words = [*re.finditer(_LYRIC if line.kind == "w" else _SYMBOL, _with_hyphens(line.text))]
    placed, extra = _place(line, words, slots, first, last)
    if extra and words[0][3] == "|":
        placed, extra = _place(line, words[1:], slots, first, last)
    return placed, extra + [word[0] for word in words if word.lastindex == 4]


def _place(
    line: Token, words: list[re.Match[str]], slots: list[_Slot], first: int, last: int
) -> tuple[list[_Placed], list[str]]:
    """The words that have a slot, and those that are left over."""
    placed: list[_Placed] = []
    extra = []
    index, line_start = first, line.start
    # Bars of rests have no slots, but a `|` counts them.
    bar = min(slots[first - 1].bar + 1, slots[first].bar) if 0 < first < last else 0
    for word in words:
        if word[3] == "\n":
            line_start = line.start + word.start()
        elif word[3] == "|":
            bar += 1
            while index < last and slots[index].bar < bar:
                index += 1
        elif index < last:
            if word[1]:
                placed.append((slots[index], word, line_start))
            index, bar = index + 1, slots[index].bar
        elif word[1] and word[1].strip(".,;:!?"):  # as after a held syllable: `o_.`
            extra.append(word[1])
    return placed, extra


def _with_hyphens(text: str) -> str:
    """Undo a word processor's dashes."""
    return text.replace("\u2014", "--").replace("\u2013", "-")


def _held(word: re.Match[str]) -> int:
    signs = _HOLDS.match(word.string, word.end(1))
    return signs[0].count("_") if signs else 0


def _sung(word: str) -> str:
    if "~" in word or "\\" in word:  # `\~` is a tilde, over a letter that can have one or alone
        word = re.sub(r"\\([-_*|]|~(?![AINOUainou]))|(?<!\\)~", lambda sign: sign[1] or " ", word)
    return unescape(word).strip()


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
