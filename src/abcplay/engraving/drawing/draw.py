"""From MusicXML to pages of SVG, by way of Verovio's own format, MEI."""

import re
from typing import Any
from xml.etree.ElementTree import Element, fromstring, tostring

import verovio

from abcplay.engraving.drawing import mei
from abcplay.engraving.drawing.pages import finish, stack
from abcplay.engraving.drawing.text import add_headings, take_credits, wrap_annotations
from abcplay.errors import AbcplayError

# Verovio's staff is 72 units high. That is 30 pixels on a screen, and 6.3 mm on paper.
_UNITS_PER_PIXEL = 2.4
_A4 = 2400, 3394
_NARROWEST = 1200  # a narrower page gets a smaller staff, so that a line has room for some bars
_TALLEST = 60_000
_STYLE = {
    "breaksNoWidow": True,
    "breaksSmartSb": 0.45,
    "footer": "none",
    "header": "encoded",
    "lyricSize": 4.2,
    "lyricTopMinMargin": 3,
    "lyricVerseCollapse": True,
    "lyricWordSpace": 2,
    "minLastJustification": 0.45,
    "spacingSystem": 6,
    "svgAdditionalAttribute": ["verse@n"],
    "svgFormatRaw": True,
    "svgViewBox": True,
    "xmlIdSeed": 1,  # so that a tune is always drawn in the same bytes
}
_FOR_PIPES = {"beamMaxSlope": 0, "graceFactor": 0.65}


def new_toolkit() -> Any:
    verovio.enableLog(verovio.LOG_OFF)
    return verovio.toolkit()


def draw(toolkit: Any, musicxml: str, width: int | None) -> list[str]:
    """One page of a width in pixels, or with no width A4 pages."""
    across, down = (max(round(width * _UNITS_PER_PIXEL), _NARROWEST), _TALLEST) if width else _A4
    margin = 40 if width else 140
    margins = {f"pageMargin{side}": margin for side in ("Top", "Bottom", "Left", "Right")}
    size = {"pageWidth": across, "pageHeight": down, "adjustPageHeight": bool(width)}
    toolkit.resetOptions()
    toolkit.setOptions(_STYLE | margins | size | {"breaks": "none"})

    source = fromstring(musicxml)
    credits = take_credits(source)
    wrap_annotations(source, across - 2 * margin)
    mei.prepare(source)
    _load(toolkit, source)
    music = fromstring(re.sub(' xmlns="[^"]*"', "", toolkit.getMEI({"scoreBased": True}), count=1))
    mei.mend(music, source)
    add_headings(music, credits, across - 2 * margin)

    is_for_pipes = source.find("part/measure/attributes/key[@print-object='no']") is not None
    toolkit.setOptions(_FOR_PIPES if is_for_pipes else {})
    toolkit.setOptions({"breaks": "auto" if music.find(".//sb") is None else "smart"})
    music.set("xmlns", "http://www.music-encoding.org/ns/mei")
    _load(toolkit, music)
    pages = [fromstring(toolkit.renderToSVG(n + 1)) for n in range(toolkit.getPageCount())]
    if not pages:
        raise AbcplayError("Verovio finds no music in it")
    return [finish(page, width, margin) for page in ([stack(pages)] if width else pages)]


def _load(toolkit: Any, document: Element) -> None:
    toolkit.setInputFrom("mei" if document.tag == "mei" else "musicxml")
    if not toolkit.loadData(tostring(document, "unicode")):
        raise AbcplayError("Verovio cannot read it")
