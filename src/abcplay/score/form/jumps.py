"""D.C., D.S., Fine and Coda."""

from collections.abc import Callable
from itertools import islice, pairwise, takewhile

from abcplay.notation import limits
from abcplay.notation.ast import Mark
from abcplay.notation.diagnostics import Log
from abcplay.records import NamedTuple
from abcplay.score.measures import Fermata, Measure, Sign
from abcplay.score.words.signs import JUMPS, Goal, SignKind


class PlacedSign(NamedTuple):
    tick: int  # as written
    kind: SignKind
    goal: Goal | None
    mark: Mark
    bar: int  # the tick at which its measure starts


def find_signs(voices: list[list[Measure]], log: Log) -> list[list[PlacedSign]]:
    """The signs of each voice. In older books, a fermata on a double bar stands for Fine."""
    everyone = [_signs_in(measures) for measures in voices]
    if not any(sign.kind == "D.S." for signs in everyone for sign in signs):
        for measures, signs in zip(voices, everyone, strict=True):
            _read_closing_segno(measures, signs, everyone, log)
    jumps = [sign.tick for signs in everyone for sign in signs if sign.kind in JUMPS]
    has_fine = any(sign.kind == "fine" for signs in everyone for sign in signs)
    for measures, signs in zip(voices, everyone, strict=True):
        fermatas = [sign for sign in signs if sign.kind == "fermata"]
        signs[:] = [sign for sign in signs if sign.kind != "fermata"]
        limits.check(len(signs), limits.PASSES, "jump signs in a voice")
        for sign in fermatas[: limits.PASSES] if jumps and not has_fine else ():
            if sign.tick < max(jumps) and (last := _before_double_bar(measures, sign.tick)):
                signs.append(sign._replace(kind="fine", bar=last.written))
                last.events = [
                    e for e in last.events if not (type(e[1]) is Fermata and e[1].on_bar_line)
                ]
    return everyone


def _read_closing_segno(
    measures: list[Measure], signs: list[PlacedSign], everyone: list[list[PlacedSign]], log: Log
) -> None:
    """With no D.S., a second segno is the way back to the first, if there is a Fine between."""
    segnos = [sign for sign in signs if sign.kind == "segno"]
    if not segnos or segnos[0].tick == segnos[-1].tick:
        return
    first, last = segnos[0], segnos[-1]
    ends_of_bars = (  # where it stands on a note
        measure.written + measure.length
        for measure in measures
        for _, event in measure.events
        if type(event) is Sign and event.mark is last.mark and event.length
    )
    end = next(ends_of_bars, last.tick)
    others = [sign for each in everyone for sign in each]
    if any(sign.kind == "D.C." and sign.tick == end for sign in others):
        return
    between = [sign for sign in others if first.tick < sign.tick < end]
    if any(_may_be_fine(sign, measures) for sign in between[: limits.PASSES]):
        signs[signs.index(last)] = last._replace(tick=end, kind="D.S.", goal="fine")
        has_more = any(measure.notes and measure.written >= end for measure in measures)
        if has_more and not any(sign.kind in JUMPS and sign.tick > end for sign in others):
            message = "this second segno goes back and ends at the Fine, before the bars after it"
            help = "they are not played; put the segno after the last bar, or take it out"
            log.add("unplayed-decoration", last.mark, message, help)
    else:
        message = "this second segno is not played as a way back to the first"
        help = "write !D.S.! in its place, and !fine! where the tune ends"
        log.add("unplayed-decoration", last.mark, message, help)


def _may_be_fine(sign: PlacedSign, measures: list[Measure]) -> bool:
    is_held_end = sign.kind == "fermata" and _before_double_bar(measures, sign.tick)
    return sign.kind == "fine" or bool(is_held_end)


def _before_double_bar(measures: list[Measure], tick: int) -> Measure | None:
    for measure, following in pairwise(measures):
        if measure.length and measure.written + measure.length == tick:
            line = measure.closing
            return measure if following.opening or (line and (line.double or line.closes)) else None
    return None


def _signs_in(measures: list[Measure]) -> list[PlacedSign]:
    """Where each sign takes effect. One that says to leave does so at the end of its bar."""
    signs = []
    for index, measure in enumerate(measures):
        if measure.starts_tune:
            return []  # in a set of tunes, nothing says which one's start and end are meant
        for offset, event in measure.events:
            if not isinstance(event, Sign):
                continue
            length = event.length
            if event.kind == "fine" and length:
                length = _tied_length(measures[index : index + 8], offset, length)
            if event.kind == "fine" and _ends_phrase(measure, offset, length):
                offset += length
            elif event.length and event.kind not in ("segno", "coda"):
                offset = measure.length
            if event.length and offset == measure.length and not measure.notes:
                offset += _rest_of_long_rest(measures, index)
            signs.append(
                PlacedSign(
                    measure.written + offset, event.kind, event.goal, event.mark, measure.written
                )
            )
            limits.check(len(signs), limits.NUMBER, "signs in a voice")
    return signs


def _rest_of_long_rest(measures: list[Measure], index: int) -> int:
    """A rest of several bars is written once, so its sign waits for the last of them."""
    same = takewhile(lambda m: m.start == measures[index].start, islice(measures, index + 1, None))
    return sum(measure.length for measure in same)


def _tied_length(measures: list[Measure], offset: int, length: int) -> int:
    """The length of a note in the first measure, with the notes that it is tied to."""
    start = end = measures[0].written + offset
    for measure in measures:
        for note in measure.notes:
            if measure.written + note.offset == end:
                end += note.length
                if not note.written.tied:
                    return end - start
    return max(end - start, length)


def _ends_phrase(measure: Measure, offset: int, length: int) -> bool:
    """Whether a note is a long one, followed in its bar by only the pickup to what comes next."""
    line = measure.closing
    if line and (line.double or line.closes):
        return False
    return all(note.length < length for note in measure.notes if note.offset > offset)


def borrow_signs(own: list[PlacedSign], everyone: list[list[PlacedSign]]) -> list[PlacedSign]:
    """Signs are often written in the top voice alone, and hold for all."""
    fines = [sign for other in everyone for sign in other if sign.kind == "fine"]
    last_ticks = {sign.bar: sign.tick for sign in sorted(fines, key=lambda sign: sign.tick)}
    signs = list(own)
    for other in everyone:
        kinds = {sign.kind for sign in signs}
        signs += [sign for sign in other if sign.kind not in kinds]
    signs = [p._replace(tick=last_ticks[p.bar]) if p.kind == "fine" else p for p in signs]
    return sorted(signs, key=lambda sign: sign.tick)


def take_jumps(
    order: list[int],
    direct: list[int],
    signs: list[PlacedSign],
    index_at: Callable[[int], int],
    log: Log,
) -> list[int]:
    """Apply the jumps to an order of measures. `direct` is the order with no repeat taken."""
    jumps: dict[int, PlacedSign] = {}
    for sign in signs:
        if sign.kind in JUMPS:
            jumps.setdefault(index_at(sign.tick), sign)
    played: list[int] = []
    while True:
        position, jump = _next_jump(order, jumps)
        played += order[:position]
        if jump is None:
            return played
        del jumps[index_at(jump.tick)]
        target = _target(jump, signs)
        if target is None:
            help = "played on; mark the place with !segno!"
            log.add("missing-target", jump.mark, "there is no segno to go back to", help)
            order = order[position:]
        elif any(index < order[position - 1] for index in order[position:]):
            order = order[position:]  # a part order already spells out the return
        else:
            rest = order[position:]
            order = _return(_onward(direct, index_at(target)), direct, jump, signs, index_at, log)
            if rest and max(order, default=0) < rest[0] and any(i + 1 in jumps for i in rest):
                order += rest  # a trio with its own D.C. follows the Fine
        limits.check(len(played) + len(order), limits.BARS, "bars as played")


def _next_jump(order: list[int], jumps: dict[int, PlacedSign]) -> tuple[int, PlacedSign | None]:
    """A jump waits for the last time that its bar is played."""
    last_times = {index + 1: at + 1 for at, index in enumerate(order) if index + 1 in jumps}
    if not last_times:
        return len(order), None
    index = min(last_times, key=last_times.__getitem__)
    return last_times[index], jumps[index]


def _target(jump: PlacedSign, signs: list[PlacedSign]) -> int | None:
    if jump.kind == "D.C.":
        return 0
    segnos = [sign.tick for sign in signs if sign.kind == "segno" and sign.tick < jump.tick]
    # Old books put a second segno at the place to leave from.
    several_jumps = sum(sign.kind == "D.S." for sign in signs) > 1
    return segnos[-1 if several_jumps else 0] if segnos else None


def _onward(direct: list[int], start: int) -> list[int]:
    return next((direct[at:] for at, index in enumerate(direct) if index >= start), [])


def _return(
    order: list[int],
    direct: list[int],
    jump: PlacedSign,
    signs: list[PlacedSign],
    index_at: Callable[[int], int],
    log: Log,
) -> list[int]:
    """Follow the music after a jump as far as Fine, or by way of the coda."""
    codas = [sign for sign in signs if sign.kind == "coda"]
    coda = next((sign for sign in codas if sign.tick >= jump.tick), None)
    exits = [sign for sign in signs if sign.kind == "to coda"] or codas
    exits = [sign for sign in exits if sign.tick < jump.tick]
    fines = [sign for sign in signs if sign.kind == "fine"]
    if jump.goal == "coda" and not (coda and exits):
        help = "played to the end; mark the place to leave with !dacoda! and the coda with !coda!"
        log.add("missing-target", jump.mark, "there is no way to a coda", help)
    elif exits and exits[0].kind == "to coda" and not coda:
        log.add("missing-target", exits[0].mark, "there is no coda to go to", "played on")
    leave = {index_at(sign.tick) for sign in exits if coda and jump.goal != "fine"}
    stop = {index_at(sign.tick) for sign in fines if not (leave and jump.goal == "coda")}
    for at, index in enumerate(order):
        if index + 1 in stop:
            return order[: at + 1]
        if coda and index + 1 in leave:
            return order[: at + 1] + _onward(direct, index_at(coda.tick))
    return order
