"""The last touches to Verovio's SVG."""

from xml.etree.ElementTree import Element, register_namespace, tostring

_SVG = "http://www.w3.org/2000/svg"
_INNER_UNITS = 10  # to one of the page's
_LETTER = 0.48  # the usual width of one, for its font size

register_namespace("", _SVG)
register_namespace("xlink", "http://www.w3.org/1999/xlink")


def stack(pages: list[Element]) -> Element:
    """One page from several, for a piece that is longer than Verovio's tallest."""
    if len(pages) == 1:
        return pages[0]
    whole = Element(f"{{{_SVG}}}svg")
    width = top = 0
    for page in pages:
        width, height = _size(page)
        page.attrib |= {"y": str(top), "width": str(width), "height": str(height)}
        whole.append(page)
        top += height
    whole.set("viewBox", f"0 0 {width} {top}")
    return whole


def finish(page: Element, width: int | None, margin: int) -> str:
    """A page that takes the colour of the text around it, at a width in pixels or else A4."""
    for element in list(page.iter()):
        if element.get("color") == "black":
            del element.attrib["color"]
        for marker in [inner for inner in element if "placeholder" in inner.get("class", "")]:
            element.remove(marker)
    across, down = _size(page)
    for text in page.iterfind(f".//{{{_SVG}}}g[@class='dir']/{{{_SVG}}}text"):
        _keep_inside(text, (across - 2 * margin) * _INNER_UNITS)
    page.set("fill", "currentColor")
    page.set("width", str(width) if width else "210mm")
    page.set("height", str(round(width * down / across)) if width else "297mm")
    return tostring(page, "unicode")


def _keep_inside(text: Element, right: int) -> None:
    """Verovio lets words near the end of a line run off the page."""
    runs = (run for run in text.iter() if run.text and "font-size" in run.attrib)
    widths = (len(run.text or "") * float(run.attrib["font-size"][:-2]) * _LETTER for run in runs)
    width, start = max(widths, default=0), int(text.get("x", 0))
    left = start - width if text.get("text-anchor") == "end" else start
    if shift := round(max(min(right - left - width, 0), -left)):
        text.set("transform", f"translate({shift})")


def _size(page: Element) -> tuple[int, int]:
    _, _, width, height = map(int, page.attrib["viewBox"].split())
    return width, height
