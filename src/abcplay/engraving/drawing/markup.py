"""Reading and writing XML with no namespaces in the way, several times faster than ElementTree."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, lru_cache
from xml.etree.ElementTree import Element, SubElement, fromstring

ID = "{http://www.w3.org/XML/1998/namespace}id"
HREF = "{http://www.w3.org/1999/xlink}href"

_PREFIXED = {ID: "xml:id", HREF: "xlink:href", ID[:-2] + "lang": "xml:lang"}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_needs_escapes = re.compile('[&<>"]').search
_FOR_SCRIPTS = {"id", "class", "data-n"}
_NONE_KNOWN: Mapping[Element, str] = {}
_INDENT = re.compile(">\n *<")
_DEEPEST_GROUP = 7  # in a layer: a tuplet, its beam, a chord, a note, its stem and so on
_SHAPE = (
    r'<(?=[^g/])(?:path d="([^"]*+)" stroke-width="(\d++)" stroke="\w++"/>'
    r'|polygon stroke="\w++" points="([^"]*+)"/>|([^>]*+>))'
)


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


def written(element: Element, known: Mapping[Element, str] = _NONE_KNOWN) -> str:
    """Those that are `known` are not written anew."""
    start = tag = element.tag
    for name, value in element.items():
        if not value.isalnum() and _needs_escapes(value):
            value = value.translate(_ESCAPES)
        start += f' {_PREFIXED.get(name, name)}="{value}"'
    if (inner := element.text or "") and not inner.isalnum():
        inner = _escaped(inner)
    for child in element:
        inner += known.get(child) or written(child, known)
        if child.tail:
            inner += _escaped(child.tail)
    return f"<{start}>{inner}</{tag}>" if inner else f"<{start}/>"


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES) if _needs_escapes(text) else text


def parse_score(musicxml: str) -> tuple[Element, dict[Element, str]]:
    """With the text of each note that has nothing to prepare, which is most of the file.

    Such notes are much alike. They share their children, which must not be changed.
    """
    rest, *parts = re.split("<note(?=[ >])", musicxml)
    notes, pieces = [], [rest]
    for part in parts:
        note, _, rest = part.partition("</note>")
        attributes, _, content = note.partition(">")
        text, children = _plain_content(content)
        notes.append((f"<note{attributes}>{text}</note>", children))
        pieces += f"<note{attributes}/>" if children else notes[-1][0], rest
    root = parse(_INDENT.sub("><", "".join(pieces)))
    known = {}
    for element, (text, children) in zip([*root.iter("note")], notes, strict=True):
        if children:
            element.extend(children)
            known[element] = text
    return root, known


@lru_cache(maxsize=2048)
def _plain_content(content: str) -> tuple[str, list[Element]]:
    """A note's, with no indents. It has no children here unless it is plain."""
    text = _INDENT.sub("><", content).strip()
    is_plain = not re.search("<(?:nota|lyr|rest)", text)
    return text, [*fromstring(f"<note>{text}</note>")] if is_plain else []


def without_notes(page: str) -> tuple[str, str]:
    """Cut out each layer that has only plain shapes, which paper needs in no tree."""
    pieces = _plain_layers().split(page)
    return "".join(pieces[::2]), "".join(pieces[1::2])


@cache
def _plain_layers() -> re.Pattern[str]:
    content = ""
    for _ in range(_DEEPEST_GROUP):
        content = f'(?:<(?:g(?: id="[^"]*+")? class="[^"]*+">{content}</g>|[^/>][^>]*+(?<=/)>))*+'
    return re.compile(f'<g id="[^"]*+" class="layer">({content})</g>')


def flattened(drawing: Element, notes: str) -> str:
    """The same picture with few groups, and like shapes joined, for a quick and small PDF."""
    shapes, beams = [], []
    lines = defaultdict[str, list[str]](list)
    for line, width, beam, other in re.findall(_SHAPE, notes):
        if line:
            lines[width].append(line)
        elif beam:
            beams.append(beam)
        else:
            shapes.append("<" + other)

    def gather(group: Element) -> None:
        for element in group:
            names = element.keys()
            if element.tag == "g" and _FOR_SCRIPTS.issuperset(names):
                gather(element)
            elif names == ["d", "stroke-width", "stroke"]:
                lines[element.attrib["stroke-width"]].append(element.attrib["d"])
            else:
                shapes.append(written(element))

    gather(drawing)
    if beams:
        shapes.append(f'<path d="M{"zM".join(beams)}z"/>')
    for width, own in lines.items():
        shapes.append(
            f'<path d="{"".join(own)}" stroke-width="{width}" stroke="#000" fill="none"/>'
        )
    return f'<g transform="{drawing.attrib["transform"]}">{"".join(shapes)}</g>'
