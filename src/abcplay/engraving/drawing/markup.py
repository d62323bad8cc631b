"""Reading and writing XML with no namespaces in the way, several times faster than ElementTree."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, fromstring

ID = "{http://www.w3.org/XML/1998/namespace}id"
HREF = "{http://www.w3.org/1999/xlink}href"

_PREFIXED = {ID: "xml:id", HREF: "xlink:href", ID[:-2] + "lang": "xml:lang"}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_needs_escapes = re.compile('[&<>"]').search
_FOR_SCRIPTS = {"id", "class", "data-n"}


def parse(document: str) -> Element:
    return fromstring(re.sub(' xmlns="[^"]*"', "", document, count=1))


def shape(parent: Element, tag: str, **attributes: str | float) -> Element:
    """Append an element of SVG. A `_` in an attribute's name is `-`, or at its end nothing."""
    element = SubElement(parent, tag)
    for name, value in attributes.items():
        text = value if isinstance(value, str) else str(round(value))
        element.set(name.rstrip("_").replace("_", "-"), text)
    return element


def top_measures(musicxml: Element) -> list[Element]:
    """The path `part[1]/measure` would first map every element to its parent."""
    part = musicxml.find("part")
    return [] if part is None else part.findall("measure")


def kind_of(group: Element) -> str:
    return group.get("class", "").partition(" ")[0]


def written(element: Element) -> str:
    start = tag = element.tag
    for name, value in element.items():
        if not value.isalnum():
            value = _escaped(value)
        start += f' {_PREFIXED.get(name, name)}="{value}"'
    if (inner := element.text or "") and not inner.isalnum():
        inner = _escaped(inner)
    for child in element:
        inner += written(child) + _escaped(child.tail) if child.tail else written(child)
    return f"<{start}>{inner}</{tag}>" if inner else f"<{start}/>"


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES) if _needs_escapes(text) else text


def flattened(drawing: Element) -> Element:
    """The same picture with few groups, and its plain lines joined, for a quick and small PDF."""
    flat = Element("g", {k: v for k, v in drawing.items() if k not in _FOR_SCRIPTS})
    lines = defaultdict[str, list[str]](list)

    def gather(group: Element) -> None:
        for element in group:
            names = element.keys()
            if element.tag == "g" and _FOR_SCRIPTS.issuperset(names):
                gather(element)
            elif names == ["d", "stroke-width", "stroke"]:
                lines[element.attrib["stroke-width"]].append(element.attrib["d"])
            else:
                flat.append(element)

    gather(drawing)
    for width, paths in lines.items():
        shape(flat, "path", d="".join(paths), stroke_width=width, stroke="#000", fill="none")
    return flat
