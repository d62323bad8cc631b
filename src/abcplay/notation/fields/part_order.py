"""The playing order in a header's `P:` field."""

import re

from abcplay.notation import limits


def read_part_order(text: str) -> str | None:
    """Spell out `A(BC)2` as `ABCBC`. Text that is no playing order gives `None`."""
    order = re.sub(r"[.\s]", "", text)
    if not re.fullmatch(r"(?:\(*+[A-Z][0-9]*+(?:\)[0-9]*+)*+)++", order):
        return None
    open_groups = [""]
    for symbol, count in re.findall(r"([A-Z()])([0-9]*)", order):
        if symbol == "(":
            open_groups.append("")
            limits.check(len(open_groups) - 1, limits.NESTING, "brackets within each other")
            continue
        if symbol == ")" and len(open_groups) == 1:
            return None
        parts = open_groups.pop() if symbol == ")" else symbol
        times = limits.number(count) if count else 1
        limits.check(len(open_groups[-1]) + len(parts) * times, limits.PARTS, "parts in the order")
        open_groups[-1] += parts * times
    return open_groups[0] or None if len(open_groups) == 1 else None
