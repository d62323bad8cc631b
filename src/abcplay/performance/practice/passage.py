"""The bars or the part that a user has picked."""

from copy import copy

from abcplay.errors import AbcplayError
from abcplay.notation.diagnostics import Log
from abcplay.notation.source.escapes import fold
from abcplay.score.form.order import unrolled, visits_to
from abcplay.score.form.parts import find_parts
from abcplay.score.measures import Measure, Visit, boundary
from abcplay.score.score import Score


def pick_passage(score: Score, bars: tuple[int, int | None] | None, part: str, log: Log) -> Score:
    voices = [[*map(copy, voice.measures)] for voice in score.voices]  # to be cut and counted anew
    orders = _pick_bars(voices, *bars) if bars else _pick_part(voices, part, log)
    picked = [
        voice._replace(measures=measures).in_order(visits)
        for voice, measures, visits in zip(score.voices, voices, orders, strict=True)
    ]
    found = [d for d in score.diagnostics if d.name not in ("tie-pitch", "dangling-tie")]
    return score._replace(voices=tuple(picked), diagnostics=tuple(found))


def _pick_bars(voices: list[list[Measure]], first: int, last: int | None) -> list[list[Visit]]:
    """Bars in written order. The longest voice gives the numbers, and the others follow in time."""
    longest = max(voices, key=lambda measures: measures[-1].written + measures[-1].length)
    lead = [measure for measure in longest if measure.length]
    lowest, highest = lead[0].number, lead[-1].number
    last = highest if last is None else last
    if not lowest <= first <= last <= highest:
        absent = last if lowest <= first <= highest else first
        present = f"bars {lowest}-{highest}" if lowest < highest else f"only bar {lowest}"
        raise AbcplayError(f"there is no bar {absent}; this tune has {present}")
    chosen = [measure for measure in lead if first <= measure.number <= last]
    start, end = chosen[0].written, chosen[-1].written + chosen[-1].length
    orders = []
    for measures in voices:
        boundary(measures, start)
        boundary(measures, end)
        orders.append(visits_to(m for m in measures if start <= m.written < end))
    return orders


def _pick_part(voices: list[list[Measure]], name: str, log: Log) -> list[list[Visit]]:
    """A part, with its own repeats."""
    orders = []
    for measures in voices:
        parts = find_parts(measures, lettered=False) | find_parts(measures, lettered=True)
        spans = [span for label, span in parts.items() if label and fold(label) == fold(name)]
        order, _ = unrolled(measures, spans[:1], log)
        orders.append(visits_to(measures[index] for index in order))
    if not any(visit.measure.length for visits in orders for visit in visits):
        labels = ", ".join(label for label in find_parts(voices[0], lettered=False) if label)
        has = f"its parts are {labels}" if labels else "it has no P: labels; use `bars=...`"
        raise AbcplayError(f"this tune has no part {name}; {has}")
    return orders
