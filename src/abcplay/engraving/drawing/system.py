"""One line of music, from Verovio's page of SVG."""

import re
from collections import deque
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.lettering import (
    STACK,
    Box,
    Lettering,
    clear_each_other,
    redraw,
    redraw_chord,
)
from abcplay.engraving.drawing.markup import kind_of, parse, shape, without_notes
from abcplay.engraving.drawing.signs import SLIDE, advances, draw_sign, place_of
from abcplay.engraving.drawing.text import CHORD, Run, draw_text

# All ids go but those of bars, and those that stand for a place in the ABC.
_NEEDLESS_ID = re.compile(r'<g id="(?!n[0-9]+(?:-[0-9]+)?")[^"]*"(?! class="measure")')
_EMPTY_GROUP = re.compile(r'<g class="[^"]*"/>')
_BAR_LINE, _HALF_A_REST = 100, 110
_BEFORE_HEAD = 84  # where a syllable starts
_CHORD_ROW, _OVER_CHORDS = 420, 700
_METER_ZERO = 0xE080
_LABEL = Run("", 360, bold=True)


class System:
    def __init__(self, page: str, needs_notes: bool) -> None:
        # The glyphs are left behind, and so is the page's id, with which each one's name ends.
        start, body = page[: page.index(">") + 1], page[page.index("<svg", 1) :]
        body = body.replace("-" + start.partition(' id="')[2].partition('"')[0] + '"', '"')
        body, self.plain_notes = (body, "") if needs_notes else without_notes(body)
        inner = parse(start + _EMPTY_GROUP.sub("", _NEEDLESS_ID.sub("<g", body)))[0]
        self.top, self.bottom = 0.0, float(inner.attrib["viewBox"].split()[3])
        self.group = next(group for group in inner.iter("g") if kind_of(group) == "system")
        self._bars = [group for group in self.group if kind_of(group) == "measure"]
        self._staves = [_lines_of(group) for group in self._bars[0] if kind_of(group) == "staff"]
        self.left = self._staves[0][0][0]
        self.right = _lines_of(next(g for g in self._bars[-1] if kind_of(g) == "staff"))[0][2]
        self._is_sung = 'class="verse"' in body
        self._texts: list[Lettering] = []

    def notes(self) -> Iterator[tuple[Element, Element]]:
        """Each with the sign of its head."""
        for note in [group for group in self.group.iter("g") if kind_of(group) == "note"]:
            if (head := note.find("g[@class='notehead']/use")) is not None:
                yield note, head

    def bar_lines(self) -> list[int]:
        return [x for bar in self._bars for x in _bar_lines_of(bar)[-1:]]

    def add_lower_chords(self, stacks: deque[list[str]]) -> None:
        """It takes the stacks of this line, whose chords it raises to make room."""
        texts = [(bar, text) for bar in self._bars for text in bar.findall("g[@class='harm']/text")]
        marked = [(bar, text) for bar, text in texts if STACK in "".join(text.itertext())]
        own = [stacks.popleft() for _ in marked]
        rise = _CHORD_ROW * max(map(len, own), default=0)
        for _, text in texts:
            if (y := int(text.attrib["y"])) < self._staves[0][0][1]:
                text.set("y", str(y - rise))
        for (bar, text), chords in zip(marked, own, strict=True):
            for row, chord in enumerate(chords, 1):
                y = int(text.attrib["y"]) + row * _CHORD_ROW
                shape(shape(bar, "g", class_="harm"), "text", x=text.attrib["x"], y=y).text = chord

    def redraw_text(self, are_chords_suggested: bool) -> None:
        for bar in self._bars:  # a chord typed just before a bar line belongs to that bar
            texts = [text for group in bar if group.get("class") == "harm" for text in group]
            for line in _bar_lines_of(bar)[-2:] if texts else ():
                for text in texts:
                    if abs(int(text.get("x", 0)) - line) < _BAR_LINE:
                        text.set("text-anchor", "end")
        self._raise_endings()
        if self._is_sung:
            self._restore_last_syllables()
        chord = CHORD._replace(italic=are_chords_suggested)
        for group in [group for group in self.group.iter("g") if group.find("text") is not None]:
            is_chord = kind_of(group) == "harm"
            for text in group.findall("text"):
                if drawn := redraw_chord(group, text, chord) if is_chord else redraw(group, text):
                    self._texts.append(drawn)

    def _raise_endings(self) -> None:
        """Over the chords, which may have been raised since Verovio placed the brackets."""
        brackets = [each for g in self.group for each in g if each.get("class") == "voltaBracket"]
        lines = [line for bracket in brackets for line in bracket.findall("path")]
        if not lines:
            return
        ends = [[*map(int, re.findall("-?[0-9]+", line.attrib["d"]))] for line in lines]
        chords = (text for bar in self._bars for text in bar.findall("g[@class='harm']/text"))
        places = ((int(text.attrib["x"]), int(text.attrib["y"])) for text in chords)
        under = [y for x, y in places if any(left <= x <= right for left, _, right, _ in ends)]
        top = min(y for _, y, _, _ in ends)
        if (rise := top + _OVER_CHORDS - min(under, default=top + _OVER_CHORDS)) <= 0:
            return
        for line, (left, start, right, end) in zip(lines, ends, strict=True):
            line.set("d", f"M{left} {start - rise} L{right} {end - rise}")
        for text in (text for bracket in brackets for text in bracket.findall("text")):
            text.set("y", str(int(text.attrib["y"]) - rise))
        self.top = min(self.top, top - rise - _BAR_LINE)

    def _restore_last_syllables(self) -> None:
        """Verovio may move a verse's last one left, to clear a bar line that is far from it."""
        lasts = {
            verse.get("data-n"): (head, verse) for note, head in self.notes() for verse in note
        }
        in_last_bar = {*self._bars[-1].iter("g")}
        for number, (head, verse) in lasts.items():
            for text in verse.findall("g/text") if number and verse not in in_last_bar else ():
                text.set("x", str(max(int(text.attrib["x"]), place_of(head)[0] - _BEFORE_HEAD)))

    def add_slides(self, ids: set[str]) -> None:
        for note, head in self.notes():
            if note.get("id") in ids:
                draw_sign(note, SLIDE, *place_of(head))

    def add_long_rest(self, index: int, bars: int) -> None:
        """A thick line with the number of bars over it, in place of each whole bar's rest."""
        bar = self._bars[index]
        digits = [chr(_METER_ZERO + int(digit)) for digit in str(bars)]
        for staff in (group for group in bar if kind_of(group) == "staff"):
            (_, top, right), _, (_, middle, _), *_ = _lines_of(staff)
            rests = staff.iterfind("g/g[@class='mRest']")
            signs = [(rest, sign) for rest in rests for sign in rest.findall("use")]
            for rest, sign in signs:
                rest.remove(sign)
            for rest, sign in signs[:1]:
                x, _, scale = place_of(sign)
                x += _HALF_A_REST
                half = max(min(at for at in (right, *_bar_lines_of(bar)) if at > x) - x - 400, 250)
                rest.set("class", "mRest multiRest")
                shape(rest, "rect", x=x - half, y=middle - 70, width=2 * half, height=140)
                for end in x - half, x + half:
                    shape(rest, "rect", x=end - 12, y=middle - 180, width=24, height=360)
                widths = [1000 * scale * advances()[digit] for digit in digits]
                left = x - sum(widths) / 2
                self._texts.append(Lettering(rest, Box(left, top - 470, 2 * x - left, top)))
                for digit, width in zip(digits, widths, strict=True):
                    draw_sign(rest, f"{ord(digit):04X}", left, top - 270, scale)
                    left += width

    def add_label(self, label: str) -> None:
        """A part's name, over the clef and after the bar's number."""
        run = _LABEL._replace(text=label)
        numbers = [box for group, box in self._texts if kind_of(group) == "mNum"]
        left = max((box.right + 130 for box in numbers), default=self.left)
        bottom = self._staves[0][0][1] - 390
        box = Box(left, bottom - 420, left + max(run.width + 180, 420), bottom)
        group = shape(self.group, "g", class_="reh")
        size = {"width": box.right - left, "height": bottom - box.top, "stroke_width": 18}
        shape(group, "rect", x=left, y=box.top, **size, stroke="currentColor", fill="none")
        draw_text(group, [run], (left + box.right) / 2, bottom - 90, "middle")
        self._texts.append(Lettering(group, box))

    def settle_text(self, width: float) -> None:
        middles = [(lines[0][1] + lines[-1][1]) / 2 for lines in self._staves]
        for box in clear_each_other(self._texts, max(width, self.right), middles):
            self.top, self.bottom = min(self.top, box.top), max(self.bottom, box.bottom)


def _lines_of(group: Element) -> list[tuple[int, int, int]]:
    """The left, the height and the right of each."""
    ends = [line.attrib["d"].split() for line in group.findall("path")]  # as in `M0 562 L6371 562`
    return [(int(left[1:]), int(y), int(right[1:])) for left, y, right, *_ in ends]


def _bar_lines_of(bar: Element) -> list[int]:
    return [left for group in bar if kind_of(group) == "barLine" for left, _, _ in _lines_of(group)]
