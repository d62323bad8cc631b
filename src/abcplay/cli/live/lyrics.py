"""A voice's words, in lines that fit the terminal."""

from typing import NamedTuple

from abcplay.cli.reports import width
from abcplay.performance.sequence import Track


class Lyric(NamedTuple):
    """A line of words, with the tick at which each syllable is sung."""

    ticks: list[int]
    syllables: list[str]  # one that ends a word has a space after it


def lyric_lines(voice: Track, columns: int = 76) -> list[Lyric]:
    lines: list[Lyric] = []
    written_line = None
    sung: set[int] = set()
    for tick, syllable in voice.lyrics():
        if syllable.line != written_line or id(syllable) in sung:
            lines.append(Lyric([], []))
            written_line, sung = syllable.line, set()
        sung.add(id(syllable))
        lines[-1].ticks.append(tick)
        lines[-1].syllables.append(syllable.spaced)
    return [piece for line in lines for piece in _shortened(line, columns)]


def _shortened(line: Lyric, columns: int) -> list[Lyric]:
    """Halve a long line until it fits, after a word and if possible after punctuation."""
    ticks, syllables = line
    if len(syllables) < 2 or width("".join(syllables)) <= columns:
        return [line]

    def merit(cut: int) -> tuple[bool, bool, float]:
        before = syllables[cut - 1]
        return before[-1] == " ", not before.rstrip()[-1].isalnum(), -abs(cut - len(ticks) / 2)

    third = max(len(ticks) // 3, 1)
    cut = max(range(third, len(ticks) - third + 1), key=merit)
    first, second = Lyric(ticks[:cut], syllables[:cut]), Lyric(ticks[cut:], syllables[cut:])
    return _shortened(first, columns) + _shortened(second, columns)
