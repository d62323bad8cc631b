"""One line of music: from Verovio's page of SVG to a strip."""

import re
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.lettering import Box, Lettering, clear_each_other, redraw
from abcplay.engraving.drawing.markup import HREF, kind_of, parse, shape
from abcplay.engraving.drawing.signs import ROLL, SLIDE, draw_sign, place_of
from abcplay.engraving.drawing.text import Run, draw_text

_OURS = re.compile(r"n[0-9]+(-[0-9]+)?")  # an id that stands for a place in the ABC
_ABOVE_BASELINE = 230
_LABEL = Run("", 360, bold=True)


class System:
    def __init__(self, page: str, first_spacer: int) -> None:
        """Verses from the first spacer on only hold room for tablature."""
        root = parse(page[: page.index(">") + 1] + page[page.index("<svg", 1) :])  # no glyphs
        self.top, self.bottom = 0.0, float(root[0].attrib["viewBox"].split()[3])
        found = root.find(".//g[@class='system']")
        assert found is not None, "Verovio draws a system on each page"
        self.group = found
        self.notes: list[tuple[Element, Element]] = []  # and their heads
        self.spacers_top: float | None = None
        self._first_spacer = first_spacer
        self._texts: list[Lettering] = []
        self._tidy(found)
        self._bars = found.findall("g[@class='measure']")
        staves = self._bars[0].findall("g[@class='staff']")
        self._staves = [[y for _, y, _ in _lines_of(staff)] for staff in staves]
        self.left, self.right = _lines_of(staves[0])[0][0], _right_of(self._bars[-1])

    def bar_lines(self) -> list[int]:
        return [_right_of(bar) for bar in self._bars if bar.find("g[@class='barLine']") is not None]

    def add_label(self, label: str) -> None:
        """A part's name, over the clef. Verovio would put it under the line's chord symbols."""
        run = _LABEL._replace(text=label)
        numbers = [box for group, box in self._texts if kind_of(group) == "mNum" and box.left < 0]
        left, bottom = (
            max((box.right + 130 for box in numbers), default=0),
            self._staves[0][0] - 390,
        )
        box = Box(left, bottom - 420, left + max(run.width + 180, 420), bottom)
        group = shape(self.group, "g", class_="reh")
        size = {"width": box.right - left, "height": bottom - box.top, "stroke_width": 18}
        shape(group, "rect", x=left, y=box.top, **size, stroke="currentColor", fill="none")
        draw_text(group, [run], (left + box.right) / 2, bottom - 90, "middle")
        self._texts.append(Lettering(group, box))

    def settle_text(self, width: float) -> None:
        middles = [(lines[0] + lines[-1]) / 2 for lines in self._staves]
        for box in clear_each_other(self._texts, max(width, self.right), middles):
            self.top, self.bottom = min(self.top, box.top), max(self.bottom, box.bottom)

    def _tidy(self, group: Element) -> None:
        """Leave out what is never seen, and put what Verovio's style sheet says in attributes."""
        name = group.get("class", "")
        if name != "measure" and not _OURS.fullmatch(group.get("id", "")):
            group.attrib.pop("id", None)
        for element in [*group]:
            tag = element.tag
            if tag == "g":
                if self._is_unseen(element):
                    group.remove(element)
                else:
                    self._tidy(element)
            elif tag == "use":
                element.set(HREF, f"#{ROLL}" if name == "turn roll" else element.attrib[HREF][:5])
            elif tag == "text":
                self._texts += filter(None, [redraw(group, element)])
            elif "stroke-width" in element.attrib:
                element.set("stroke", "currentColor")
        if name.startswith("note"):
            self._finish_note(group)

    def _is_unseen(self, group: Element) -> bool:
        if int(group.get("data-n", 0)) >= self._first_spacer:
            for text in group.iter("text"):
                top = int(text.attrib["y"]) - _ABOVE_BASELINE
                self.spacers_top = min(self.spacers_top or top, top)
            return True
        if len(group):
            return "placeholder" in group.get("class", "")
        return not _OURS.fullmatch(group.get("id", ""))

    def _finish_note(self, note: Element) -> None:
        if kind_of(note) == "note" and (head := note.find("g[@class='notehead']/use")) is not None:
            self.notes.append((note, head))
            if "slide" in note.attrib["class"]:
                draw_sign(note, SLIDE, *place_of(head))


def _lines_of(staff: Element) -> list[tuple[int, int, int]]:
    """The left, the height and the right of each."""
    ends = (re.findall("-?[0-9]+", line.attrib["d"]) for line in staff.findall("path"))
    return [(int(left), int(y), int(right)) for left, y, right, _ in ends]


def _right_of(bar: Element) -> int:
    return _lines_of(bar.findall("g[@class='staff']")[0])[0][2]
