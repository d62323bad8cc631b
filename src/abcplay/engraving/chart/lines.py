"""Putting a chart's bars into lines, and its chords across a bar, for text and drawing alike."""

from typing import NamedTuple

from abcplay.engraving.chart.build import SAME, Cell, Chart, Slot, starts_section

BARS_IN_A_LINE = 8, 4, 2, 1  # the last two are for a narrow screen


class Placed(NamedTuple):
    cell: Cell
    column: int  # from 1; pickups stand in the margin, which is 0
    slots: list[Slot]
    in_ending: bool


def lines_of(chart: Chart, count: int) -> list[list[Placed]]:
    """Each section starts a line. A later ending that starts one stands under the first ending."""
    lines: list[list[Placed]] = []
    first_endings: dict[int, int] = {}  # the column of each
    in_ending = False
    for cell in chart.cells:
        last, volta = lines[-1][-1] if lines else None, cell.bar.starts_volta
        column = last.column + 1 if last else 1
        is_new = not last or (column > 1 and starts_section(last.cell.bar, cell.bar))
        if is_new or cell.is_pickup or column > count:
            lines.append([])
            column = 0 if cell.is_pickup else 1
        if volta:
            under = first_endings.setdefault(volta.shared_start, column)
            column = column if lines[-1] else under
        in_ending |= bool(volta)
        # The eye has no bar before to go by at the start of a line or an ending.
        is_same = cell.is_held and lines[-1] and not volta
        slots = [Slot(0, SAME)] if is_same else cell.slots
        lines[-1].append(Placed(cell, column, slots, in_ending))
        in_ending &= not cell.bar.ends_volta
    return lines


def spread(wanted: list[float], widths: list[float], room: float) -> list[float]:
    """Left edges as near to those wanted as may be, with no overlap, and in the room if it fits."""
    edges, limit = [], room
    for edge, width in zip(reversed(wanted), reversed(widths), strict=True):
        edges.append(limit := min(edge, limit - width))
    placed, limit = [], 0
    for edge, width in zip(reversed(edges), widths, strict=True):
        placed.append(max(edge, limit))
        limit = placed[-1] + width
    return placed
