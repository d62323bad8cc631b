"""The line of names, holes or frets under the melody.

Verovio leaves graces out of tablature and has no holes. So it is only made to leave room, with
verses of spacers, and each mark is drawn here, inside the group of its note.
"""

from collections import defaultdict
from itertools import pairwise
from math import ceil
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from abcplay.engraving.drawing.markup import shape
from abcplay.engraving.drawing.signs import draw_sign, place_of
from abcplay.engraving.drawing.system import System
from abcplay.engraving.drawing.text import Run, draw_text

_VERSE = 370  # from one to the next
_ABOVE_BASELINE = 230
_SPACER = Run(".")
_WORD_SPACE = 90  # what Verovio leaves between two words beyond what two marks need
_NAME, _NUMBER, _SMALL = Run("", 360), Run("", 300), Run("", 220, italic=True)
_FULL_SIZE = 0.7  # the scale of a head is less only for a grace note
_GRACE = 0.62
_STRING_GAP, _HOLE_GAP, _BETWEEN_HANDS = 250, 195, 60
_HEAD = 157  # from a head's left to its middle, at a scale of 1
_AS_NAMES = str.maketrans("#b", "\u266f\u266d", "0123456789")
_CROSS = "\u00d7"
_OUT_OF_REACH = "out of reach"


class _Mark(NamedTuple):
    text: str  # a name, a fret or a finger, or the cross for a note out of reach
    row: int = 0  # from the top
    holes: tuple[str, ...] = ()
    under: str = ""  # a whistle's octave or a fiddle's position
    is_held: bool = False


class Tab:
    """It takes the marks out of the MusicXML, which may have none."""

    def __init__(self, musicxml: Element) -> None:
        verses = (lyric for lyric in musicxml.iter("lyric") if lyric.get("name") != "tab")
        self._first_spacer = 1 + max((int(lyric.get("number", "1")) for lyric in verses), default=0)
        tuning = musicxml.findtext("identification/*/miscellaneous-field[@name='tuning']", "")
        self._strings = tuning.translate(_AS_NAMES).split()[::-1]  # from the first
        self._marks: dict[str, _Mark] = {}
        self._crosses = 0  # in the chord that is being read
        self._style = _NUMBER if self._strings else _NAME
        has_marks = any(
            next(musicxml.iter(tag), None) is not None for tag in ("lyric", "technical")
        )
        for measure in musicxml.iterfind("part/measure") if has_marks else ():
            marked = [(note, mark) for note in measure.iter("note") if (mark := self._take(note))]
            if marked:
                self._make_room(marked)

    @property
    def has_marks(self) -> bool:
        return bool(self._marks)

    def take_spacers(self, system: System) -> float | None:
        """Gives the top of the room that they held, if the line has any."""
        baselines = []
        for note, _ in system.notes() if self._marks else ():
            spacers = [each for each in note if int(each.get("data-n", 0)) >= self._first_spacer]
            for verse in spacers:
                note.remove(verse)
                baselines += [int(text.attrib["y"]) for text in verse.iter("text")]
        return min(baselines) - _ABOVE_BASELINE if baselines else None

    def draw(self, system: System, top: float) -> None:
        taken = defaultdict[int, list[tuple[float, float]]](list)  # by text, in each row
        for note, head in reversed([*system.notes()]):
            if not (mark := self._marks.get(note.get("id", ""))):
                continue
            left, _, scale = place_of(head)
            x, size = left + _HEAD * scale, _GRACE if scale < _FULL_SIZE else 1
            half = self._style._replace(text=mark.text).width * size / 2 + 25
            if size < 1 and mark.text:  # graces stand closer than their names can
                x = min([x, *(start - half for start, _ in taken[mark.row][-1:])])
            group = shape(note, "g", class_="tab")
            if mark.is_held:
                group.set("opacity", "0.5")
            self._draw_mark(group, mark, x, top, size)
            taken[mark.row].append((x - half, x + half))
        if self._strings:
            self._draw_strings(system, top, taken)

    def _take(self, note: Element) -> _Mark | None:
        mark = None
        if note.find("chord") is None:
            self._crosses = 0
        for lyric in note.findall("lyric"):
            if lyric.get("name") == "tab":
                note.remove(lyric)
                row = int(lyric.attrib["number"]) - self._first_spacer
                mark = _Mark(lyric.findtext("text", ""), row)
        for notations in note.findall("notations"):
            for technical in notations.findall("technical[@id]"):
                notations.remove(technical)
                mark = self._read(technical)
        if mark:
            mark = mark._replace(is_held=note.find("tie[@type='stop']") is not None)
            self._marks[note.attrib["id"]] = mark
        return mark

    def _read(self, technical: Element) -> _Mark | None:
        remark = technical.findtext("other-technical", "")
        if remark == _OUT_OF_REACH:
            self._crosses += 1
            return _Mark(_CROSS, len(self._strings) + self._crosses - 1)
        if string := technical.findtext("string"):
            number = technical.findtext("fingering") or technical.findtext("fret", "")
            return _Mark(number, int(string) - 1, under=remark)
        holes = tuple(hole.text or "" for hole in technical.iter("hole-closed"))
        return _Mark("", 0, holes, remark) if holes else None

    def _make_room(self, marked: list[tuple[Element, _Mark]]) -> None:
        """One spacer at each note or chord for its width, and more at the first for the height."""
        widths: dict[Element, float] = {}
        first = None
        for note, mark in marked:
            width = self._style._replace(text=mark.text).width
            if note.find("grace") is None:
                first = note if first is None or note.find("chord") is None else first
                widths[first] = max(widths.get(first, 0), width)
            elif first is not None:  # a verse on a grace note in a beam wrecks Verovio's layout
                widths[first] += _GRACE * width + _WORD_SPACE
        verses = ceil(max(self._height(mark) for _, mark in marked) / _VERSE)
        for note, width in widths.items():
            for number in range(self._first_spacer, self._first_spacer + verses):
                lyric = SubElement(note, "lyric", number=str(number))
                count = max(round((width - _WORD_SPACE) / _SPACER.width), 1)
                SubElement(lyric, "text").text = _SPACER.text * count
            verses = 1

    def _height(self, mark: _Mark) -> float:
        if self._strings:
            return _STRING_GAP * max(len(self._strings) + bool(mark.under), mark.row + 1)
        return 7 * _HOLE_GAP + _BETWEEN_HANDS if mark.holes else _VERSE * (mark.row + 1)

    def _draw_mark(self, group: Element, mark: _Mark, x: float, top: float, size: float) -> None:
        run = self._style._replace(text=mark.text, size=self._style.size * size)
        if mark.text == _CROSS:
            run = run._replace(size=420 * size, bold=True)
        if self._strings:
            middle = _string_at(top, mark.row)
            below = _string_at(top, len(self._strings)) + _SMALL.size / 3
            under = _SMALL._replace(text=mark.under)
        else:
            middle = top + _VERSE * (mark.row + 0.5)
            below = top + 7 * _HOLE_GAP + _BETWEEN_HANDS + 60
            under = Run(mark.under, 380 * size / max(len(mark.under), 1) ** 0.5, bold=True)
        for row, hole in enumerate(mark.holes):
            down = top + _HOLE_GAP * (row + 0.5) + _BETWEEN_HANDS * (row >= 3)
            draw_sign(group, f"hole-{hole}", x, down, size)
        for text, y in (run, middle + run.size / 3), (under, below):
            if text.text:
                draw_text(group, [text], x, y, "middle")

    def _draw_strings(
        self, system: System, top: float, gaps: dict[int, list[tuple[float, float]]]
    ) -> None:
        """A line for each string, after its name, and the bar lines across them."""
        group = shape(system.group, "g", class_="tablature")
        left, lines = system.left + 420, []
        for row, name in enumerate(self._strings):
            y = _string_at(top, row)
            draw_text(group, [Run(name, 250)], system.left + 200, y + 80, "middle")
            edges = [(left, left), *sorted(gaps[row]), (system.right, system.right)]
            lines += [f"M{a:.0f} {y:.0f}H{b:.0f}" for (_, a), (b, _) in pairwise(edges) if a < b]
        first, last = _string_at(top, 0), _string_at(top, len(self._strings) - 1)
        lines += [f"M{x} {first:.0f}V{last:.0f}" for x in (left, *system.bar_lines())]
        shape(group, "path", d="".join(lines), stroke_width=13, stroke="currentColor")


def _string_at(top: float, row: int) -> float:
    return top + _STRING_GAP * (row + 0.7)
