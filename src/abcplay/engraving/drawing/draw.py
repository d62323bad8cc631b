"""From MusicXML to a drawing. It runs in the worker."""

from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

import verovio

from abcplay.engraving.drawing import mei, preparing
from abcplay.engraving.drawing.breaks import Line, lay_out
from abcplay.engraving.drawing.headings import Headings
from abcplay.engraving.drawing.markup import flattened, parse, parse_score, top_measures, written
from abcplay.engraving.drawing.signs import definition
from abcplay.engraving.drawing.system import System
from abcplay.engraving.drawing.tab import Tab
from abcplay.engraving.drawing.widths import CLOSE_STAVES, ROOMY, staff_gaps
from abcplay.engraving.strips import Drawing, Strip, glyphs_in
from abcplay.errors import AbcplayError

_OPTION_UNIT = 10  # of our lengths, in one of those that Verovio's options have
_WIDEST_PAGE = 100_000
_SLACK = 50  # Verovio's rounding may end a line a little past the edge
_BETWEEN_LINES, _UNDER_TEXT = 420, 160
_HALF_SPACE = 90
_IN_GROUPS, _AT_LEAST_IN_GROUP = ("spacingBraceGroup", "spacingBracketGroup"), 10
# Each line is a page of its own, which Verovio makes as tall as its music.
_STYLE = {
    **{f"pageMargin{side}": 0 for side in ("Top", "Bottom", "Left", "Right")},
    "adjustPageHeight": True,
    "bottomMarginHarm": 1.4,
    "condense": "encoded",
    "condenseFirstPage": True,
    "expandNever": True,
    "footer": "none",
    "header": "none",
    "leftMarginNote": 0.6,
    "lyricSize": 4.2,
    "lyricTopMinMargin": 3,
    "lyricVerseCollapse": True,
    "lyricWordSpace": 1.8,
    "measureMinWidth": 10,
    "minLastJustification": 0,
    "mmOutput": True,  # for styles in attributes. Its style sheet costs as much as a line of music.
    "outputFormatRaw": True,
    "pageHeight": 60_000,
    "smuflTextFont": "none",
    "svgAdditionalAttribute": ["verse@n"],
    "svgFormatRaw": True,
    "svgViewBox": True,
    "systemDivider": "none",
    "topMarginHarm": 1.4,
}
# So that a tune is always drawn in the same bytes, whatever was drawn before it.
_AT_THE_START = {"xmlIdSeed": 1, "beamMaxSlope": 10, "graceFactor": 0.75, "spacingLinear": ROOMY}
_FOR_PIPES = {"beamMaxSlope": 0, "graceFactor": 0.65}


def answer(musicxml: str, width: int, for_print: bool, as_typed: bool = True) -> Drawing:
    """Unless it is `as_typed`, the staff keeps its size and the lines are broken anew."""
    source, plain_notes = parse_score(musicxml)
    rests = preparing.take_long_rests(source)
    measures = top_measures(source)
    if not measures:
        raise AbcplayError("there is no music in it")
    headings = Headings(source, width)
    tab = Tab(source)
    slides = preparing.take_slides(source)
    are_chords_suggested = any(each.get("font-style") for each in source.iter("harmony"))
    preparing.prepare(source, width)
    stacks = preparing.take_lower_chords(source)
    lines, scale = lay_out(source, width, headings.between.keys(), as_typed)
    labels = [preparing.take_label(measures[line.bars.start]) for line in lines]
    preparing.break_into_pages(source, lines)

    apart = staff_gaps(source, [line.bars for line in lines])
    pages = _pages(source, plain_notes, lines, apart)
    needs_notes = not for_print or tab.has_marks or bool(slides or rests)

    strips = headings.above()
    gap = _UNDER_TEXT
    for line, label, page, spread in zip(lines, labels, pages, apart, strict=True):
        system = System(page, needs_notes)
        tab_top = tab.take_spacers(system)
        if stacks:
            system.add_lower_chords(stacks)
        system.redraw_text(are_chords_suggested)
        for index in rests.keys() & line.bars:
            system.add_long_rest(index - line.bars.start, rests[index])
        if label:
            system.add_label(label)
        system.settle_text(width / scale)
        if slides:
            system.add_slides(slides)
        if tab_top is not None:
            tab.draw(system, tab_top)
        if text := headings.between.get(line.bars.start):
            strips, gap = strips + text, _UNDER_TEXT
        # Verovio leaves half of the room between two staves above the first, and below the last.
        gap = max(gap - _HALF_SPACE * (spread - CLOSE_STAVES), _UNDER_TEXT)
        strips.append(_strip(system, min(scale, (width + _SLACK) / system.right), gap, for_print))
        gap = _BETWEEN_LINES
    strips += headings.below()
    used = glyphs_in("".join(strip.markup for strip in strips))
    return Drawing(width, strips, {name: definition(name) for name in used}, headings.titles)


@cache
def _toolkit() -> Any:
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions(_STYLE)
    return toolkit


def _pages(
    source: Element, plain_notes: dict[Element, str], lines: list[Line], apart: list[int]
) -> list[str]:
    toolkit = _toolkit()
    is_for_pipes = any(key.get("print-object") == "no" for key in source.iter("key"))
    style = _AT_THE_START | (_FOR_PIPES if is_for_pipes else {})
    document = written(source, plain_notes)
    if mei.needs_mending(source):
        _load(toolkit, document, "musicxml", style | {"breaks": "none"})
        music = parse(toolkit.getMEI({"scoreBased": True}))
        mei.mend(music, source)
        music.set("xmlns", "http://www.music-encoding.org/ns/mei")
        _load(toolkit, written(music), "mei", {"breaks": "encoded"})
    else:
        _load(toolkit, document, "musicxml", style | {"breaks": "encoded"})
    assert toolkit.getPageCount() == len(lines), "each line is a page"
    pages: dict[int, str] = {}
    in_force: dict[str, float] = {}
    # Verovio lays a line out with any that a tie or a hyphen joins to it: so the fullest first.
    for number, line in sorted(enumerate(lines, 1), key=lambda n: (n[1].spacing, -n[1].width)):
        options = {
            "pageWidth": min(int(line.width / _OPTION_UNIT), _WIDEST_PAGE),
            "spacingLinear": line.spacing,
            "spacingStaff": apart[number - 1],
            **dict.fromkeys(_IN_GROUPS, max(apart[number - 1], _AT_LEAST_IN_GROUP)),
        }
        if options != in_force:
            toolkit.setOptions(in_force := options)
        pages[number] = toolkit.renderToSVG(number)
    return [pages[number] for number in sorted(pages)]


def _load(toolkit: Any, document: str, format: str, options: dict[str, Any]) -> None:
    toolkit.setOptions(options)
    toolkit.setInputFrom(format)
    if not toolkit.loadData(document):
        raise AbcplayError("Verovio cannot read it")


def _strip(system: System, scale: float, gap: int, for_print: bool) -> Strip:
    system.group.set("transform", f"scale({scale:.4f}) translate(0 {-system.top:.0f})")
    markup = flattened(system.group, system.plain_notes) if for_print else written(system.group)
    return Strip(markup, round((system.bottom - system.top) * scale), gap)
