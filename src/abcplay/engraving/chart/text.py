"""A chart as plain text."""

from itertools import accumulate
from textwrap import wrap

from abcplay.engraving.chart.build import DOUBLE, Chart
from abcplay.engraving.chart.lines import BARS_IN_A_LINE, Placed, lines_of, spread
from abcplay.engraving.printed.bars import Bar
from abcplay.notation.source.escapes import printable

_LINE = 3  # columns for a bar line, with a repeat's dots on either side
_USUAL = 6, 14  # the least and the most columns inside a bar, unless its chords need more


def chart_text(chart: Chart, width: int, remark: str = "") -> str:
    """Lines of at most `width` columns, unless one bar needs more. The last has no line end."""
    for count in BARS_IN_A_LINE:
        lines = lines_of(chart, count)
        margin = max((_needed(line[0]) + _LINE for line in lines if not line[0].column), default=0)
        grid = [_edges([bar for line in lines for bar in line], count, margin, width)] * len(lines)
        if grid[0][-1] + _LINE > width and count < BARS_IN_A_LINE[0]:
            grid = [_edges(line, count, margin, width) for line in lines]  # no longer in columns
        if all(edges[-1] + _LINE <= width for edges in grid):
            break
    title = f"{chart.title} ({remark})" if remark else chart.title
    rows = [*_wrapped(title.strip(), width), *_wrapped(", ".join(chart.facts), width), ""]
    for line, edges in zip(lines, grid, strict=True):
        words = _words(line, edges, width)
        rows += [""] * bool(line[0].cell.bar.labels and rows[-1]) + [*words, _bars(line, edges)]
    return "\n".join(printable(row).rstrip() for row in rows)


def _edges(bars: list[Placed], count: int, margin: int, width: int) -> list[int]:
    """Of columns that are as even as their chords allow."""
    rooms = [
        max([_USUAL[0], *(_needed(bar) for bar in bars if bar.column == column)])
        for column in range(1, count + 1)
    ]
    inside, shares = width - margin - _LINE * (count + 1), range(_USUAL[1], 0, -1)
    share = next((n for n in shares if sum(max(n, room) for room in rooms) <= inside), 0)
    return [0, *accumulate((_LINE + max(share, room) for room in rooms), initial=margin)]


def _needed(bar: Placed) -> int:
    return sum(len(slot.text) + 1 for slot in bar.slots) + _is_closed(bar.cell.bar)


def _wrapped(text: str, width: int) -> list[str]:
    return wrap(text, max(width, 1))


def _bars(line: list[Placed], edges: list[int]) -> str:
    row, closing = " " * edges[line[0].column], " | "
    for cell, column, slots, _ in line:
        bar = cell.bar
        row += closing[:2] + ":" if bar.opens_repeat else closing
        room = edges[column + 1] - edges[column] - _LINE
        chords = [(round(place * room), text) for place, text in slots]
        row += f" {_row(chords, room - _is_closed(bar))}".ljust(room)
        closing = ":| " if bar.passes else "|| " if bar.style in DOUBLE else " | "
    return row + closing


def _is_closed(bar: Bar) -> bool:
    """By a line of two columns, which leaves no space of its own after the last chord."""
    return bool(bar.passes) or bar.style in DOUBLE


def _words(line: list[Placed], edges: list[int], width: int) -> list[str]:
    """What stands over a line. An ending's bracket runs on to the end of its bars."""
    words: list[tuple[int, str]] = []
    bracket = set[int]()
    for cell, column, _, in_ending in line:
        left, right = edges[column] + 1, edges[column + 1]
        volta = [cell.bar.starts_volta.label] if cell.bar.starts_volta else []
        labels = [f"[{label}]" for label in cell.bar.labels]
        if before := " ".join([*volta, *labels, ", ".join(cell.before)]).strip():
            words.append((left, before))
        if after := ", ".join(cell.after):
            words.append((right + 1 - len(after), after))
        if in_ending:
            bracket.update(range(left, right + (not cell.bar.ends_volta)))
    row = _row(words, edges[-1] + _LINE).ljust(max(bracket, default=-1) + 1)
    if len(row) > width:
        return _wrapped(row, width)
    is_free = [not row[max(at - 1, 0) : at + 2].strip() for at in range(len(row))]
    row = "".join("_" if is_free[at] and at in bracket else sign for at, sign in enumerate(row))
    return [row] if row else []


def _row(texts: list[tuple[int, str]], room: int) -> str:
    row = ""
    edges = spread([at for at, _ in texts], [len(text) + 1 for _, text in texts], room)
    for edge, (_, text) in zip(edges, texts, strict=True):
        row = row.ljust(int(edge)) + text
    return row
