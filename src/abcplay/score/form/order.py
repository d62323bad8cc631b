"""The playing order of each voice, worked out once as a list of visits to its measures."""

from collections import Counter
from collections.abc import Iterable, Set
from functools import partial
from typing import TYPE_CHECKING

from abcplay.notation import limits
from abcplay.notation.ast import PartLabel
from abcplay.notation.diagnostics import Log
from abcplay.score.form import parts
from abcplay.score.form.repeats import Section, find_sections
from abcplay.score.measures import Measure, Sign, Visit, boundary
from abcplay.score.words.signs import JUMPS

if TYPE_CHECKING:
    from abcplay.score.form.jumps import PlacedSign


def playing_orders(
    voices: list[list[Measure]], order: PartLabel | None, log: Log
) -> tuple[list[list[Visit]], list[list["PlacedSign"]]]:
    """With the signs that each voice follows."""
    parts.share_labels(voices)
    followed = _signs_to_follow(voices, log)
    orders = []
    bars = 0
    for measures, signs in zip(voices, followed, strict=True):
        orders.append(visits_to([measures[i] for i in _order(measures, order, signs, log)]))
        bars += len(orders[-1])
        limits.check(bars, limits.BARS, "bars as played")
    return orders, followed


def _signs_to_follow(voices: list[list[Measure]], log: Log) -> list[list["PlacedSign"]]:
    if Sign not in [type(e) for own in voices for m in own if m.events for _, e in m.events]:
        return [[] for _ in voices]
    from abcplay.score.form.jumps import borrow_signs, find_signs

    everyone = find_signs(voices, log)
    return [borrow_signs(own, everyone) for own in everyone]


def visits_to(measures: Iterable[Measure]) -> list[Visit]:
    visits: list[Visit] = []
    times: dict[Measure, int] = {}
    tick = turn = 0
    new = tuple.__new__  # twice as fast as calling `Visit`
    for measure in measures:
        if not measure.in_ending:  # an ending belongs to the pass that led to it
            turn = times[measure] = times.get(measure, -1) + 1
        visits.append(new(Visit, (measure, tick, turn)))
        tick += measure.length
    return visits


def length_of(visits: list[Visit]) -> int:
    return visits[-1].start + visits[-1].measure.length if visits else 0


def unrolled(
    measures: list[Measure], spans: list[range], log: Log, exits: Set[int] = frozenset()
) -> tuple[list[int], list[int]]:
    """The indexes of the measures as played, and as played with no repeat taken.

    That takes the last ending, unless only an earlier one has one of the `exits`, such as Fine.
    """
    sections = {span: find_sections(measures, span, log) for span in set(spans)}
    plays, played = (
        Counter(spans) if spans[1:] else dict.fromkeys(spans, 1),
        dict.fromkeys(spans, 0),
    )
    order: list[int] = []
    direct: list[int] = []
    for span in spans:
        played[span] += 1
        for section in sections[span]:
            passes = _passes(section, played[span], plays[span])
            if not section.goes_back and len(passes) > 1:
                ending = measures[section.body.stop].ending
                assert ending, "only a section with endings can lack its repeat sign"
                help = "played as if it had one"
                log.add("bad-ending", ending, "this ending is not closed by a repeat sign", help)
            for _, bars in section.endings:
                for index in bars:
                    measures[index].in_ending = True
            for index in section.body if len(passes) > 1 else ():
                measures[index].passes = len(passes)
            for number in passes:
                order += section.on_pass(number)
                limits.check(len(order), limits.BARS, "bars as played")
            if played[span] == 1:
                direct += section.on_pass(_pass_out(section, exits) if exits else section.passes)
    return order, direct


def _pass_out(section: Section, exits: Set[int]) -> int:
    leaving = (max(passes) for passes, bars in section.endings if not exits.isdisjoint(bars))
    return max(leaving, default=section.passes)


def _passes(section: Section, play: int, plays: int) -> range:
    """Where a part is played once for each of its endings, each playing takes the next one."""
    by_part = plays == section.passes > 2 or (plays > 1 and not section.goes_back)
    if section.endings and by_part:
        number = (play - 1) % section.passes + 1
        return range(number, number + 1)
    return range(1, section.passes + 1)


def _order(
    measures: list[Measure], part_order: PartLabel | None, signs: list["PlacedSign"], log: Log
) -> list[int]:
    has_jumps = any(sign.kind in JUMPS for sign in signs)
    for sign in signs if has_jumps else ():
        boundary(measures, sign.tick)
    leaving = [sign.tick for sign in signs if has_jumps and sign.kind in ("fine", "to coda")]
    exits = {_index_after(measures, tick) - 1 for tick in leaving}
    order, direct = unrolled(measures, parts.ordered_parts(measures, part_order, log), log, exits)
    if not has_jumps:
        return order
    from abcplay.score.form.jumps import take_jumps

    return take_jumps(order, direct, signs, partial(_index_after, measures), log)


def _index_after(measures: list[Measure], tick: int) -> int:
    """One past the last measure with music before a tick."""
    index = min(boundary(measures, tick), len(measures))
    while index and not measures[index - 1].length:
        index -= 1
    return index
