"""Patterns that fill a bar: the backing and drums.

A backing pattern is spelled as for `%%MIDI gchord`. Each letter is a step, and a number
after it makes it that many steps long:

    f  the bass note      c  the chord     b  both      z  a rest
    v  the fifth in the bass               g h i j  the chord's notes, from the lowest
                                           G H I J  the same an octave down
"""

import re
from functools import lru_cache
from itertools import accumulate

from abcplay.notation import limits
from abcplay.notation.fields.meter import Meter
from abcplay.performance.swing import Swing
from abcplay.score.beats import groups
from abcplay.score.words.rhythms import Rhythm

# By the meter's top number.
BACKINGS = {
    1: "b",
    2: "f4c3zv4c3z",
    3: "f4c3zc3z",
    4: "f4c3zv4c3z",
    6: "f4c2v4c2",
    9: "f4c2v4c2v4c2",
    12: "f4c2v4c2f4c2v4c2",
}
# Any other meter is built from its groups.
GROUP_BACKINGS = {1: "f", 2: "fc", 3: "fcc"}

Hit = tuple[int, int, str]  # start, end and letter


def usual_backing(meter: Meter, rhythm: Rhythm) -> str:
    if len(meter.groups) == 1:
        if meter.numerator in rhythm.fits:
            return rhythm.backing
        if meter.numerator in BACKINGS:
            return BACKINGS[meter.numerator]
    return "".join(GROUP_BACKINGS.get(size, "f" + "c" * (size - 1)) for size in groups(meter))


@lru_cache(maxsize=256)
def hits(pattern: str, length: int, swing: Swing | None) -> tuple[Hit, ...]:
    """Spread a pattern over a length, leaving out its rests."""
    steps = [(letter, int(size or 1)) for letter, size in re.findall(r"(\D)(\d*)", pattern)]
    edges = list(accumulate((size for _, size in steps), initial=0))
    ticks = [length * edge // max(edges[-1], 1) for edge in edges]
    if swing:
        ticks = sorted(map(swing.on_grid, ticks))
    return tuple(
        (start, end, letter)
        for (letter, _), start, end in zip(steps, ticks, ticks[1:], strict=False)
        if letter != "z" and end > start
    )


def hits_within(
    pattern: tuple[Hit, ...], cycle: int, phase: int, length: int
) -> list[tuple[int, int, int]]:
    """The start, end and index of each hit in a stretch that begins `phase` into the cycle."""
    limits.check(length // cycle * len(pattern), limits.NOTES, "notes as played")
    return [
        (origin + start, min(origin + end, length), index)
        for origin in range(-(phase % cycle), length, cycle)
        for index, (start, end, _) in enumerate(pattern)
        if 0 <= origin + start < length
    ]
