"""Sharing the strips of tunes among pages, so that a player turns as few as can be."""

from typing import NamedTuple

from abcplay.engraving.strips import Strip

_BETWEEN_TUNES = 1300
_SQUEEZE, _STRETCH = 0.55, 1.7  # of the gaps, to fill a page
_SMALLEST_ALONE = 0.88  # the scale at which a tune may be printed, to stay on one page
_SCALES_FOR_A_SET = 1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7


class Placed(NamedTuple):
    strip: Strip
    top: float  # on the page, after scaling
    starts_tune: bool


class Page(NamedTuple):
    strips: list[Placed]
    scale: float


class _Row(NamedTuple):
    strip: Strip
    starts_tune: bool


def paginate(tunes: list[list[Strip]], height: float, is_set: bool) -> list[Page]:
    """A set takes the largest scale that gives it the fewest pages."""
    rows = [
        [_Row(first._replace(gap=_BETWEEN_TUNES), True), *(_Row(strip, False) for strip in rest)]
        for first, *rest in tunes
    ]
    scales = _SCALES_FOR_A_SET if is_set else [1]
    pages = min((_fill(rows, height / scale, is_set) for scale in scales), key=len)
    return [_spaced(page, height) for page in pages]


def _fill(tunes: list[list[_Row]], height: float, is_set: bool) -> list[list[_Row]]:
    pages: list[list[_Row]] = [[]]
    for tune in tunes:
        if _least_height(tune) <= height / (1 if is_set else _SMALLEST_ALONE):
            pages[-1:] = _flow(pages[-1], [tune], height)
            continue
        pieces = _pieces(tune, height)
        here, overleaf = _flow(pages[-1], pieces, height), _flow([], pieces, height)
        pages[-1:] = here if len(here) <= len(overleaf) else [pages[-1], *overleaf]
    return [page for page in pages if page]


def _flow(page: list[_Row], pieces: list[list[_Row]], height: float) -> list[list[_Row]]:
    pages = [page]
    for piece in pieces:
        if pages[-1] and _least_height(pages[-1] + piece) > height:
            pages.append([])
        pages[-1] = pages[-1] + piece
    return pages


def _pieces(tune: list[_Row], height: float) -> list[list[_Row]]:
    """A heading stays with its staff and a verse stays whole, if they take under half a page."""
    pieces = [tune[:1]]
    for row in tune[1:]:
        last = pieces[-1]
        is_small = _least_height(last) < height / 2
        if last[-1].strip.stays_with_next and is_small:
            last.append(row)
        else:
            pieces.append([row])
    return pieces


def _least_height(rows: list[_Row]) -> float:
    gaps = sum(row.strip.gap for row in rows[1:])
    return sum(row.strip.height for row in rows) + _SQUEEZE * gaps


def _spaced(rows: list[_Row], height: float) -> Page:
    """What is still too tall is scaled down, so nothing is ever cropped."""
    scale = min(height / _least_height(rows), 1)
    spare = height / scale - sum(row.strip.height for row in rows)
    stretch = min(spare / max(sum(row.strip.gap for row in rows[1:]), 1), _STRETCH)
    placed: list[Placed] = []
    top = 0.0
    for strip, starts_tune in rows:
        top += strip.gap * stretch if placed else 0
        placed.append(Placed(strip, top * scale, starts_tune))
        top += strip.height
    return Page(placed, scale)
