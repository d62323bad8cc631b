"""The voices that one player takes."""

import re

from abcplay.score import dynamics
from abcplay.score.marks import LaidOut


def under_one_brace(staves: str, id: str) -> list[str]:
    """The other voices of an instrument in `%%score`: those above from the nearest, then below."""
    for group in re.findall(r"\{([^{}]*)\}", staves):
        if id in (ids := re.findall(r"[^\s()|*\[\]]+", group)):
            return ids[: ids.index(id)][::-1] + ids[ids.index(id) + 1 :]
    return []


def share_dynamics(layouts: dict[str, LaidOut], staves: str) -> None:
    """A piano's `!pp!` is for both hands, but a voice with dynamics of its own keeps to those."""
    for id, layout in layouts.items() if "{" in staves else ():
        if layout.dynamic_marks or layout.has_own_level:
            continue
        marks: dict[int, list[str]] = {}
        for other in (layouts[other] for other in under_one_brace(staves, id) if other in layouts):
            theirs: dict[int, list[str]] = {}
            for measure, offset, name in other.dynamic_marks:
                theirs.setdefault(measure.written + offset, []).append(name)
            marks = theirs | marks
        if marks:
            in_order = [(tick, name) for tick in sorted(marks) for name in marks[tick]]
            dynamics.apply_marks(layout.measures, in_order)
