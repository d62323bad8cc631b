"""The text above, between and below the staves. Verovio would neither wrap nor space it."""

from collections import defaultdict
from itertools import groupby
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.markup import top_measures, written
from abcplay.engraving.drawing.text import SHARE_LEFT_OF, Run, draw_text, wrapped
from abcplay.engraving.strips import Strip

Row = list[Run]

_TITLE, _SUBTITLE = Run("", 620), Run("", 450)
_CREDIT, _PROSE, _TEMPO = Run("", 370, italic=True), Run("", 410), Run("", 370, bold=True)
_LEADING, _ASCENT = 1.25, 0.9  # of a font's size
_APART = 700  # between columns
_GAP = 260  # above a paragraph
_MOST_IN_COLUMNS = 48  # lines of words; two columns cannot go on to another page
_NOTE_SIGNS = {
    "breve": "\ueca0", "whole": "\ueca2", "half": "\ueca3", "quarter": "\ueca5",
    "eighth": "\ueca7", "16th": "\ueca9", "32nd": "\uecab", "64th": "\uecad",
}  # fmt: skip


class Headings:
    """It takes them out of the MusicXML."""

    def __init__(self, musicxml: Element, width: int) -> None:
        self._width = width
        self._credits = defaultdict[str, list[str]](list)
        self._texts = defaultdict[str, list[Strip]](list)
        for credit in musicxml.findall("credit"):
            lines = credit.findtext("credit-words", "").split("\n")
            if (kind := credit.findtext("credit-type", "")) in ("preface", "text"):
                is_centered = credit.find("credit-words[@justify='center']") is not None
                self._texts[kind] += self._prose(lines, is_centered)
            else:
                self._credits[kind] += lines
            musicxml.remove(credit)
        self.titles = [*filter(None, self._credits["title"] + self._credits["subtitle"])]
        self.between = defaultdict[int, list[Strip]](list)  # by the bar that follows
        measures = top_measures(musicxml)
        for index, measure in enumerate(measures):
            weight: str | None = (
                "none"  # a gap parts titles from text, and the first from the staff
            )
            for direction in measure.findall("direction"):
                for words in direction.findall("direction-type/words[@enclosure='none']")[:1]:
                    measure.remove(direction)
                    self.between[index] += self._heading(words, words.get("font-weight") != weight)
                    weight = words.get("font-weight")
        self._tempo = _take_tempo(measures[0])

    def above(self) -> list[Strip]:
        strips = self._head() + self._texts["preface"]
        return [strip._replace(stays_with_next=True) for strip in strips]

    def below(self) -> list[Strip]:
        return self._words() + self._texts["text"]

    def _head(self) -> list[Strip]:
        """Short credits stand on either side of the title's last line, and long ones under it."""
        width, credits = self._width, self._credits
        titles = _rows(credits["title"], _TITLE, width, even=True)
        titles += _rows(credits["subtitle"], _SUBTITLE, width, even=True)
        left = _rows(credits["remarks"], _CREDIT, width)
        if self._tempo:
            left += self._tempo_rows()
        left += _rows(credits["tablature"], _CREDIT, width)
        names = credits["composer"] + [f"({origin})" for origin in credits["origin"]]
        right = _rows(names, _CREDIT, width)
        head = Element("g", {"class": "pgHead"})
        bottom = _draw_rows(head, titles, width / 2, 0, "middle")
        is_side_by_side = _widest(left) + _APART + _widest(right) <= width
        side = (width - _widest(titles[-1:])) / 2 - _APART
        top = bottom + (120 if titles else 0)
        if titles and _widest(left + right) <= side:
            top = bottom - titles[-1][0].size * (_LEADING - _ASCENT) - _CREDIT.size * _ASCENT
        right_end = _draw_rows(head, right, width, top, "end")
        left_end = _draw_rows(head, left, 0, top if is_side_by_side else right_end, "start")
        bottom = max(bottom, left_end, right_end) if left or right else bottom
        return [Strip(written(head), round(bottom))] if len(head) else []

    def _tempo_rows(self) -> list[Row]:
        if sum(run.width for run in self._tempo) <= self._width:
            return [self._tempo]
        words, *rate = self._tempo
        return [[line] for line in wrapped(words, self._width)] + [rate] * bool(rate)

    def _heading(self, words: Element, is_first: bool) -> list[Strip]:
        is_title = words.get("font-weight") == "bold"
        lines = (words.text or "").split("\n")
        self.titles += filter(None, lines if is_title else [])  # old books run tunes together
        anchor = {"center": "middle", "right": "end"}.get(words.get("justify", ""), "start")
        strips: list[Strip] = []
        for each in _paragraphs(lines):
            rows = _rows(each, _SUBTITLE if is_title else _PROSE, self._width)
            gap = _GAP if strips else 2 * _GAP if is_first else 0
            strips += _paragraph(rows, SHARE_LEFT_OF[anchor] * self._width, anchor, gap)
        return [strip._replace(stays_with_next=True) for strip in strips]

    def _prose(self, lines: list[str], is_centered: bool) -> list[Strip]:
        strips, width = [], self._width
        for rows in (_rows(each, _PROSE, width) for each in _paragraphs(lines)):
            x, anchor = (width / 2, "middle") if is_centered else _edge(rows, 0, width)
            strips += _paragraph(rows, x, anchor)
        return strips

    def _words(self) -> list[Strip]:
        """Verses in the middle of the page, and in two columns where they are narrow."""
        verses = [_rows(v, _PROSE, self._width) for v in _paragraphs(self._credits["words"])]
        rows = [row for verse in verses for row in verse]
        spare = self._width - 2 * _widest(rows)
        if len(verses) < 2 or spare < 3 * _APART or len(rows) > _MOST_IN_COLUMNS:
            left = (self._width - _widest(rows)) / 2
            return [
                strip
                for verse in verses
                for strip in _paragraph(verse, *_edge(verse, left, _widest(rows)))
            ]
        block, half, ends = Element("g", {"class": "div"}), (len(verses) + 1) // 2, []
        for x, column in (spare / 3, verses[:half]), (self._width / 2 + spare / 6, verses[half:]):
            top = 0.0
            for verse in column:
                edge, anchor = _edge(verse, x, _widest(rows))
                top = _draw_rows(block, verse, edge, top, anchor) + _GAP
            ends.append(top - _GAP)
        return [Strip(written(block), round(max(ends)), 2 * _GAP)]


def _take_tempo(measure: Element) -> Row:
    """Over the first bar, the tempo would push the whole line's chord symbols up."""
    for element in measure:
        if element.tag == "note":
            break
        mark = element.find("direction-type/metronome")
        if mark is None or element.find("offset") is not None:
            continue
        measure.remove(element)
        words = element.findtext("direction-type/words")
        note = _NOTE_SIGNS.get(mark.findtext("beat-unit", ""), "\uecaf")
        note += " \uecb7" * len(mark.findall("beat-unit-dot"))
        rate = Run(f" = {mark.findtext('per-minute')}", _TEMPO.size)
        runs = [Run(note, 520, is_signs=True), rate]
        return [_TEMPO._replace(text=f"{words}  "), *runs] if words else runs
    return []


def _paragraphs(lines: list[str]) -> list[list[str]]:
    groups = groupby(lines, key=lambda line: bool(line.strip()))
    return [list(group) for has_words, group in groups if has_words]


def _rows(lines: list[str], style: Run, width: float, even: bool = False) -> list[Row]:
    """`even` lines are about as long as each other, so that a title's last word is not alone."""
    rows = []
    for run in (style._replace(text=" ".join(line.split())) for line in lines if line.strip()):
        parts = wrapped(run, width)
        if even and len(parts) > 1:
            narrower = wrapped(run, min(1.2 * run.width / len(parts), width))
            parts = narrower if len(narrower) == len(parts) else parts
        rows += [[part] for part in parts]
    return rows


def _edge(rows: list[Row], left: float, width: float) -> tuple[float, str]:
    """Where the lines of a column start, which for Hebrew or Arabic is at its right."""
    return (left + width, "end") if rows and rows[0][0].is_right_to_left else (left, "start")


def _widest(rows: list[Row]) -> float:
    return max((sum(run.width for run in row) for row in rows), default=0)


def _draw_rows(parent: Element, rows: list[Row], x: float, top: float, anchor: str) -> float:
    """Gives the bottom of the last."""
    for row in rows:
        size = row[-1].size
        draw_text(parent, row, x, top + size * _ASCENT, anchor)
        top += size * _LEADING
    return top


def _paragraph(rows: list[Row], x: float, anchor: str, gap: int = _GAP) -> list[Strip]:
    """A strip for each line, so that one longer than a page is not lost."""
    strips: list[Strip] = []
    for row in rows:
        line = Element("g", {"class": "div"})
        height = round(_draw_rows(line, [row], x, 0, anchor))
        strips.append(Strip(written(line), height, 0 if strips else gap, row is not rows[-1]))
    return strips
