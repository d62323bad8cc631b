"""A chart as strips of SVG, for paper and for the page.

Each bar is a `g.measure`. Its `data-spans` are the `start-end` offsets of its music in the source,
and its `rect.area` is invisible until a style lights it.
"""

import re
import unicodedata
from html import escape
from itertools import accumulate

from abcplay.engraving.chart.build import BEAT, DOUBLE, SAME, Chart, Slot
from abcplay.engraving.chart.lines import BARS_IN_A_LINE, Placed, lines_of, spread
from abcplay.engraving.strips import Drawing, Strip
from abcplay.notation.source.escapes import printable

_FONT = 'font-family="Helvetica, Arial, Liberation Sans, Nimbus Sans, DejaVu Sans, sans-serif"'
_TITLE, _WORDS, _CHORD = 620, 380, 680  # sizes of letters
_HEIGHT, _OVER, _GAP = 1060, 600, 260  # of a bar, of the words over it, and between lines
_INSET, _DOTS, _APART = 170, 230, 170  # beside a bar line, for a repeat sign, and between chords
_NARROWEST = 2200  # of a bar
_LEAST_SCALES = 0.85, 0.55, 0.45, 0  # of a crowded bar's chords, for each of `BARS_IN_A_LINE`
# Near enough those of a bold Helvetica. Chords are then stretched to them, whatever the font.
_WIDTHS = {"ijlI/.,:' ": 0.28, "ftr()-": 0.35, "mMW%": 0.87, "GOQw": 0.78, "EFLT": 0.64}
_WIDTH_OF = {letter: width for letters, width in _WIDTHS.items() for letter in letters}
# Few sans-serif fonts have these. Each has its width, its stroke and its path, at a size of 100.
_SIGNS = {
    "#": (46, 7, "M17-80V-8M31-84V-12M5-55L43-65M5-27L43-37"),
    "b": (42, 7, "M11-84V-16C48-40 36-64 11-46"),
    BEAT: (22, 5, "M2-10L20-56"),
    SAME: (90, 9, "M18-6L72-66M22-56h1M68-16h1"),
}
_PLACES = {  # that a jump goes to, each 100 high
    "Segno": "M46 20C56 0 14-6 16 22S60 50 58 78S18 100 28 80M66 12L8 88M6 58h1M68 42h1",
    "Coda": "M40 0V100M0 50H80M40 18a24 32 0 0 0 0 64a24 32 0 0 0 0-64",
}
_SIGN = re.compile("([#b])")  # no other `b` is in the name of a chord


def chart_drawing(chart: Chart, width: int, remark: str = "") -> Drawing:
    """The width is in the units of `strips`. The remark goes beside the title."""
    pickups = [_needed(cell.slots) for cell in chart.cells if cell.is_pickup]
    margin = min(max(pickups) + 2 * _INSET + _DOTS, width / 5) if pickups else 0
    for count, least in zip(BARS_IN_A_LINE, _LEAST_SCALES, strict=True):
        lines, across = lines_of(chart, count), (width - margin) / count
        grid = [[0, *(margin + across * column for column in range(count + 1))]] * len(lines)
        if count < BARS_IN_A_LINE[0]:
            grid = [
                edges if _fits(line, edges, least) else _by_need(line, edges)
                for line, edges in zip(lines, grid, strict=True)
            ]
        if across >= _NARROWEST and all(map(_fits, lines, grid, [least] * len(lines))):
            break
    strips = _head(chart, width, remark)
    for line, edges, following in zip(lines, grid, [*lines[1:], None], strict=True):
        words = _words(line, edges)
        top = _OVER if words else 0
        markup = words + "".join(_bar(bar, edges, top) for bar in line)
        is_ending_next = bool(following and following[0].in_ending)
        strips.append(Strip(markup, top + _HEIGHT, _GAP, is_ending_next))
    strips = [s._replace(markup=f'<g class="chart" {_FONT}>{s.markup}</g>') for s in strips]
    return Drawing(width, strips, {}, [chart.title] if chart.title else [])


def _fits(line: list[Placed], edges: list[float], least: float) -> bool:
    bars = (bar for bar in line if bar.column)
    return all(_scale(bar, edges[bar.column + 1] - edges[bar.column]) >= least for bar in bars)


def _by_need(line: list[Placed], edges: list[float]) -> list[float]:
    """A crowded bar takes room from the others of its line, so that the other lines stay whole."""
    needs = {bar.column: _needed(bar.slots) + 2 * (_INSET + _DOTS) for bar in line}
    shares = [max(needs.get(column, 0), _NARROWEST) for column in range(1, len(edges) - 1)]
    unit = (edges[-1] - edges[1]) / sum(shares)
    return [0, *accumulate((share * unit for share in shares), initial=edges[1])]


def _head(chart: Chart, width: int, remark: str) -> list[Strip]:
    """The facts stand at the right of the title where there is room, and else under it."""
    facts = "  \u00b7  ".join([*filter(None, [remark]), *chart.facts])
    if _width(chart.title) * _TITLE + _width(facts) * _WORDS < 0.9 * width:
        beside = _text(facts, width, _TITLE, _WORDS, 'text-anchor="end"')
        rows = [(_text(chart.title, 0, _TITLE, _TITLE, 'font-weight="bold"') + beside, _TITLE)]
    else:
        styles = (chart.title, _TITLE, 'font-weight="bold"'), (facts, _WORDS, "")
        rows = [
            (_text(row, 0, size, size, style), size)
            for text, size, style in styles
            for row in _wrapped(text, 0.9 * width / size)
        ]
    return [Strip(markup, round(size * 1.25), 0, True) for markup, size in rows]


def _words(line: list[Placed], edges: list[float]) -> str:
    """Part labels in boxes, the brackets of endings, changes and jumps."""
    words: list[tuple[float, str, bool]] = []
    markup = ""
    for cell, column, _, in_ending in line:
        left, right, volta = edges[column], edges[column + 1], cell.bar.starts_volta
        if in_ending:
            start = f"M{left + 20:.0f} {_OVER - 60}V20" if volta else f"M{left:.0f} 20"
            end = f"H{right - 90:.0f}v{_OVER // 2}" if cell.bar.ends_volta else f"H{right:.0f}"
            markup += _stroke(start + end, 24)
        words += [(left, volta.label, False)] if volta else []
        words += [(left, label, True) for label in cell.bar.labels]
        words += [(left, text, False) for text in cell.before]
        words += [(right - _width(text) * _WORDS - 300, text, False) for text in cell.after]
    widths = [_width(text) * _WORDS + 300 for _, text, _ in words]
    scale = min(1, edges[-1] / sum(widths)) if words else 1
    lefts = spread([at for at, _, _ in words], [width * scale for width in widths], edges[-1])
    for x, (_, text, is_boxed), width in zip(lefts, words, widths, strict=True):
        if text in _PLACES and not is_boxed:
            place = f'transform="translate({x + 120 * scale:.0f} 0) scale({5.2 * scale:.2f})"'
            more = f'{place} stroke-linecap="round" role="img" aria-label="{text}"'
            markup += _stroke(_PLACES[text], 9, more)
        else:
            markup += _fitted(text, x + 120 * scale, _OVER - 180, _WORDS * scale)
        if is_boxed:
            markup += _stroke(f"M{x:.0f} 50h{(width - 60) * scale:.0f}V{_OVER - 80}H{x:.0f}Z", 24)
    return markup


def _bar(placed: Placed, edges: list[float], top: int) -> str:
    cell, column, slots, _ = placed
    bar, across = cell.bar, edges[column + 1] - edges[column]
    end, size = round(across), _CHORD * _scale(placed, across)
    markup = f'<rect class="area" width="{end}" height="{_HEIGHT}" fill-opacity="0"/>'
    markup += _stroke(f"M0 0H{end}M0 {_HEIGHT}H{end}", 10)
    markup += _stroke(f"M0 0V{_HEIGHT}M{end} 0V{_HEIGHT}", 24)
    for x, way, is_repeat in (0, 1, bar.opens_repeat), (end, -1, bar.passes):
        if is_repeat or (x and bar.style in DOUBLE):
            markup += _stroke(f"M{x + way * 130} 0V{_HEIGHT}", 24)
        if is_repeat or (x and bar.style == "light-heavy"):
            markup += _stroke(f"M{x + way * 35} 0V{_HEIGHT}", 80)
        for y in (_HEIGHT // 2 - 150, _HEIGHT // 2 + 150) if is_repeat else ():
            markup += f'<circle cx="{x + way * 250}" cy="{y}" r="58"/>'
    left, room = _inside(placed, across)
    widths = [_needed([slot]) * size / _CHORD for slot in slots]
    lefts = spread([slot.place * room for slot in slots], widths, room)
    for edge, (_, text) in zip(lefts, slots, strict=True):
        at = (across - _SIGNS[SAME][0] * size / 100) / 2 if text == SAME else left + edge
        markup += _chord(text, at, (_HEIGHT + 0.72 * size) / 2, size)
    spans = " ".join(f"{start}-{stop}" for start, stop in cell.spans)
    place = f'transform="translate({edges[column]:.0f} {top})"'
    return f'<g class="measure" data-spans="{spans}" {place}>{markup}</g>'


def _inside(placed: Placed, across: float) -> tuple[float, float]:
    """Where a bar's chords start, and their room, which takes in the space after the last."""
    bar = placed.cell.bar
    left = _INSET + _DOTS * bar.opens_repeat
    right = _DOTS + 100 if bar.passes else 130 * (bar.style in DOUBLE)
    return left, max(across - left - right, 1)


def _scale(placed: Placed, across: float) -> float:
    return min(1, _inside(placed, across)[1] / max(_needed(placed.slots), 1))


def _needed(slots: list[Slot]) -> float:
    return sum(_APART + _CHORD * sum(width for *_, width in _runs(text)) for _, text in slots)


def _runs(name: str) -> list[tuple[str, float, float]]:
    """Letters and signs, each with its size and its width. What is in brackets is smaller."""
    main, bracket, rest = name.partition("(")
    return [
        (run, size, size * (_SIGNS[run][0] / 100 if run in _SIGNS else _width(run)))
        for text, size in ((main, 1), (bracket + rest, 0.65))
        for run in filter(None, _SIGN.split(text))
    ]


def _chord(name: str, x: float, y: float, size: float) -> str:
    markup = ""
    for run, share, width in _runs(name):
        if run in _SIGNS:
            _, stroke, path = _SIGNS[run]
            place = f'transform="translate({x:.0f} {y:.0f}) scale({size * share / 100:.2f})"'
            markup += _stroke(path, stroke, f'{place} stroke-linecap="round"')
        else:
            markup += _fitted(run, x, y, size * share)
        x += width * size
    return f'<g class="harm" role="img" aria-label="{_escaped(name)}">{markup}</g>'


def _stroke(path: str, width: int, more: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="currentColor" stroke-width="{width}" {more}/>'


def _fitted(text: str, x: float, y: float, size: float) -> str:
    length = f'textLength="{_width(text) * size:.0f}" lengthAdjust="spacingAndGlyphs"'
    return _text(text, x, y, size, f'font-weight="bold" {length}')


def _text(text: str, x: float, y: float, size: float, more: str) -> str:
    start = f'<text x="{x:.0f}" y="{y:.0f}" font-size="{max(size, 1):.0f}" {more}>'
    return f"{start}{_escaped(text)}</text>"


def _escaped(text: str) -> str:
    return escape(re.sub("[\ufffe\uffff]", "\ufffd", printable(text)))  # XML forbids those two


def _width(text: str) -> float:
    return sum(
        _WIDTH_OF.get(letter)
        or (
            1
            if unicodedata.east_asian_width(letter) in "WF"
            else 0.72
            if letter.isupper()
            else 0.58
        )
        for letter in text
    )


def _wrapped(text: str, room: float) -> list[str]:
    """A word is cut only where it is longer than a line."""
    rows: list[str] = []
    for word in re.findall(r"\s*\S+", text):
        for piece in word if _width(word) > room else [word]:
            if rows and _width(rows[-1] + piece) <= room:
                rows[-1] += piece
            else:
                rows.append(piece.lstrip())
    return rows
