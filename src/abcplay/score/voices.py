"""The voices that one player takes."""

import re

from abcplay.score import dynamics
from abcplay.score.marks import LaidOut


def under_one_brace(staves: str, id: str) -> list[str]:
    """The other voices of an instrument in `%%score`: those above from the nearest, then below."""
    return _others(re.findall(r"\{([^{}]*)\}", staves), id)


def _others(groups: list[str], id: str) -> list[str]:
    for group in groups:
        if id in (ids := re.findall(r"[^\s(){}|*\[\]]+", group)):
            return ids[: ids.index(id)][::-1] + ids[ids.index(id) + 1 :]
    return []


def share_dynamics(layouts: dict[str, LaidOut], staves: str) -> None:
    """A `!pp!` is for both hands, or both voices of a staff, unless they have their own."""
    groups = re.findall(r"\{[^{}]*\}|\([^()]*\)", staves) if staves else []
    for id, layout in layouts.items() if groups else ():
        if layout.dynamic_marks or layout.has_own_level:
            continue
        marks: dict[int, list[str]] = {}
        for other in (layouts[other] for other in _others(groups, id) if other in layouts):
            theirs: dict[int, list[str]] = {}
            for measure, offset, name in other.dynamic_marks:
                theirs.setdefault(measure.written + offset, []).append(name)
            marks = theirs | marks
        if marks:
            in_order = [(tick, name) for tick in sorted(marks) for name in marks[tick]]
            dynamics.apply_marks(layout.measures, in_order)
