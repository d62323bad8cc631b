"""D.C., D.S., Fine and Coda."""

from collections.abc import Callable
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.ast import Mark
from abcplay.notation.diagnostics import Log
from abcplay.performance.measure import Measure, Sign


class Signpost(NamedTuple):
    tick: int  # as written
    kind: str
    mark: Mark
    bar: int  # the tick at which its measure starts


def find_signposts(measures: list[Measure]) -> list[Signpost]:
    """Where each sign takes effect. One that says to leave does so at the end of its bar."""
    if any(measure.starts_tune for measure in measures):
        return []  # in a set of tunes, nothing says which one's start and end are meant
    posts = []
    for index, measure in enumerate(measures):
        for offset, sign in measure.events:
            if not isinstance(sign, Sign):
                continue
            length = sign.length
            if sign.kind == "fine" and length:
                length = _tied_length(measures[index : index + 8], offset, length)
            if sign.kind == "fine" and _ends_phrase(measure, offset, length):
                offset += length
            elif sign.length and sign.kind not in ("segno", "coda"):
                offset = measure.length
            posts.append(Signpost(measure.written + offset, sign.kind, sign.mark, measure.written))
            limits.check(len(posts), limits.PASSES, "jump signs in a voice")
    return posts


def _tied_length(measures: list[Measure], offset: int, length: int) -> int:
    """The length of a note in the first measure, with the notes that it is tied to."""
    start = end = measures[0].written + offset
    for measure in measures:
        for sound in measure.sounds:
            if measure.written + sound.offset == end:
                end += sound.length
                if not sound.note.tied:
                    return end - start
    return max(end - start, length)


def _ends_phrase(measure: Measure, offset: int, length: int) -> bool:
    """Whether a note is a long one, followed in its bar by only the pickup to what comes next."""
    line = measure.closing
    if line and (line.double or line.closes):
        return False
    return all(sound.length < length for sound in measure.sounds if sound.offset > offset)


def borrow_signposts(own: list[Signpost], everyone: list[list[Signpost]]) -> list[Signpost]:
    """Signs are often written in the top voice alone, and hold for all."""
    fines = [post for other in everyone for post in other if post.kind == "fine"]
    last_ticks = {post.bar: post.tick for post in sorted(fines, key=lambda post: post.tick)}
    posts = list(own)
    for other in everyone:
        kinds = {post.kind[:4] for post in posts}
        posts += [post for post in other if post.kind[:4] not in kinds]
    posts = [p._replace(tick=last_ticks[p.bar]) if p.kind == "fine" else p for p in posts]
    return sorted(posts, key=lambda post: post.tick)


def take_jumps(
    order: list[int],
    direct: list[int],
    posts: list[Signpost],
    index_at: Callable[[int], int],
    log: Log,
) -> list[int]:
    """Apply the jumps to an order of measures. `direct` is the order with no repeat taken."""
    jumps: dict[int, Signpost] = {}
    for post in posts:
        if post.kind.startswith("D."):
            jumps.setdefault(index_at(post.tick), post)
    played: list[int] = []
    while True:
        position, jump = _next_jump(order, jumps)
        played += order[:position]
        if jump is None:
            return played
        del jumps[index_at(jump.tick)]
        target = _target(jump, posts)
        if target is None:
            help = "played on; mark the place with !segno!"
            log.add("missing-target", jump.mark, "there is no segno to go back to", help)
            order = order[position:]
        elif any(index < order[position - 1] for index in order[position:]):
            order = order[position:]  # a part order already spells out the return
        else:
            rest = order[position:]
            order = _return(_onward(direct, index_at(target)), direct, jump, posts, index_at, log)
            if rest and max(order, default=0) < rest[0] and any(i + 1 in jumps for i in rest):
                order += rest  # a trio with its own D.C. follows the Fine
        limits.check(len(played) + len(order), limits.BARS, "bars as played")


def _next_jump(order: list[int], jumps: dict[int, Signpost]) -> tuple[int, Signpost | None]:
    """A jump waits for the last time that its bar is played."""
    last_times = {index + 1: at + 1 for at, index in enumerate(order) if index + 1 in jumps}
    if not last_times:
        return len(order), None
    index = min(last_times, key=last_times.__getitem__)
    return last_times[index], jumps[index]


def _target(jump: Signpost, posts: list[Signpost]) -> int | None:
    if jump.kind.startswith("D.C."):
        return 0
    segnos = [post.tick for post in posts if post.kind == "segno" and post.tick < jump.tick]
    # Old books put a second segno at the place to leave from.
    several_jumps = sum(post.kind.startswith("D.S.") for post in posts) > 1
    return segnos[-1 if several_jumps else 0] if segnos else None


def _onward(direct: list[int], start: int) -> list[int]:
    return next((direct[at:] for at, index in enumerate(direct) if index >= start), [])


def _return(
    order: list[int],
    direct: list[int],
    jump: Signpost,
    posts: list[Signpost],
    index_at: Callable[[int], int],
    log: Log,
) -> list[int]:
    """Follow the music after a jump as far as Fine, or by way of the coda."""
    codas = [post for post in posts if post.kind == "coda"]
    coda = next((post for post in codas if post.tick >= jump.tick), None)
    exits = [post for post in posts if post.kind == "to coda"] or codas
    exits = [post for post in exits if post.tick < jump.tick]
    fines = [post for post in posts if post.kind == "fine"]
    if "coda" in jump.kind and not (coda and exits):
        help = "played to the end; mark the place to leave with !dacoda! and the coda with !coda!"
        log.add("missing-target", jump.mark, "there is no way to a coda", help)
    elif exits and exits[0].kind == "to coda" and not coda:
        log.add("missing-target", exits[0].mark, "there is no coda to go to", "played on")
    leave = {index_at(post.tick) for post in exits if coda and "fine" not in jump.kind}
    stop = {index_at(post.tick) for post in fines if not (leave and "coda" in jump.kind)}
    for at, index in enumerate(order):
        if index + 1 in stop:
            return order[: at + 1]
        if coda and index + 1 in leave:
            return order[: at + 1] + _onward(direct, index_at(coda.tick))
    return order
