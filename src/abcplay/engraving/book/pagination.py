"""Sharing strips among pages, so that a player turns as few as can be."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from abcplay.engraving.strips import Strip

_SQUEEZE, _STRETCH = 0.55, 1.7  # of the gaps, to fill a page
_STEP = 0.05  # between the scales that are tried
_SPLIT = 0.16  # a tune goes across two facing pages, sooner than shrink by so much


class Mark(NamedTuple):
    """The start of a set or a tune, for the contents, the index and the bookmarks."""

    titles: list[str]
    is_set: bool = False
    is_in_set: bool = False


class Row(NamedTuple):
    strip: Strip
    mark: Mark | None = None
    is_space: bool = False  # a skip or a rule, for which the end of a page will do


# Rows that stay on one page if they can. One with none is a page break.
Unit: TypeAlias = list[Row]


class Placed(NamedTuple):
    row: Row
    top: float  # on the page, after scaling


class Page(NamedTuple):
    rows: list[Placed]
    scale: float


def flowed(units: Iterable[Unit], height: float, smallest: float) -> Iterator[Page]:
    """Each page as soon as it is full. A unit shrinks as far as `smallest` to stay whole."""
    return (_spaced(rows, height) for rows in _fill(units, height, height / smallest))


def fitted(units: list[Unit], height: float, smallest: float, enough: int = 1) -> list[Page]:
    """On the fewest pages, or on `enough`, and no smaller than that needs."""
    scales = [1 - _STEP * n for n in range(round((1 - smallest) / _STEP) + 1)]
    ways = [(scale, [*_fill(units, height / scale, height / scale)]) for scale in scales]
    split = ((scale - _SPLIT, [*_fill(units, height / scale, 0)]) for scale in scales)
    ways += [way for way in split if len(way[1]) == 2]
    _, pages = min(ways, key=lambda way: (max(len(way[1]), enough), -way[0]))
    return [_spaced(rows, height) for rows in pages]


def least_height(rows: list[Row]) -> float:
    gaps = sum(row.strip.gap for row in rows[1:])
    return sum(row.strip.height for row in rows) + _SQUEEZE * gaps


def _fill(units: Iterable[Unit], height: float, tallest_whole: float) -> Iterator[list[Row]]:
    page: list[Row] = []
    for unit in units:
        if not unit:
            pages = [page, []]
        elif least_height(unit) <= tallest_whole:
            pages = _flow(page, [unit], height)
        else:
            pieces = _pieces(unit, height)
            here, overleaf = _flow(page, pieces, height), _flow([], pieces, height)
            is_here = len(here) <= len(overleaf) or not tallest_whole
            pages = here if is_here else [page, *overleaf]
        *full, page = pages
        yield from filter(_has_ink, full)
    yield from filter(_has_ink, [page])


def _has_ink(page: list[Row]) -> bool:
    return any(row.strip.markup and not row.is_space for row in page)


def _flow(page: list[Row], pieces: list[list[Row]], height: float) -> list[list[Row]]:
    pages = [page]
    for piece in pieces:
        if pages[-1] and least_height(pages[-1] + piece) > height:
            pages.append(piece if _has_ink(piece) else [])
        else:
            pages[-1] = pages[-1] + piece
    return pages


def _pieces(unit: Unit, height: float) -> list[list[Row]]:
    """A heading stays with its staff and a verse stays whole, if they take under half a page."""
    pieces = [unit[:1]]
    for row in unit[1:]:
        last = pieces[-1]
        if last[-1].strip.stays_with_next and least_height(last) < height / 2:
            last.append(row)
        else:
            pieces.append([row])
    return pieces


def _spaced(rows: list[Row], height: float) -> Page:
    """What is still too tall is scaled down, so nothing is ever cropped."""
    scale = min(height / least_height(rows), 1)
    spare = height / scale - sum(row.strip.height for row in rows)
    stretch = min(spare / max(sum(row.strip.gap for row in rows[1:]), 1), _STRETCH)
    placed: list[Placed] = []
    top = 0.0
    for row in rows:
        top += row.strip.gap * stretch if placed else 0
        placed.append(Placed(row, top * scale))
        top += row.strip.height
    return Page(placed, scale)
