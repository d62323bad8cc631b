"""Building and writing XML in which any text is safe."""

import re
from fractions import Fraction
from functools import lru_cache
from xml.etree.ElementTree import Element, SubElement

_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_IN_ATTRIBUTES = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#09;"})


class _Leaf(Element):
    """One that many parents share, with the line that it is written as."""

    line: str


@lru_cache(maxsize=2048, typed=True)
def leaf(tag: str, text: object = None, /, **attributes: object) -> Element:
    """As `add` would make it. Notes have few different children, so each is made only once."""
    plain = add(Element(""), tag, text, **attributes)
    shared = _Leaf(tag, plain.attrib)
    shared.text, shared.line = plain.text, indented(plain)
    return shared


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append an element. An attribute of `None` is left out, and `_` in its name is `-`."""
    child = SubElement(parent, tag)
    if text is not None:
        child.text = str(text) if type(text) is int else _as_text(text)
    for name, value in attributes.items():
        if value is not None:
            child.set(name.replace("_", "-"), _as_text(value))
    return child


def child(parent: Element, tag: str) -> Element:
    """The child with this tag, made if there is none."""
    found = parent.find(tag)
    return add(parent, tag) if found is None else found


def indented(element: Element, margin: str = "") -> str:
    """As `indent` and `tostring` of ElementTree would write it, in a quarter of their time."""
    tag = start = element.tag
    for name, value in element.items():
        start += f' {name}="{value.translate(_IN_ATTRIBUTES)}"'
    if len(element):
        deeper = margin + " "
        inner = "".join(
            [deeper + e.line if type(e) is _Leaf else indented(e, deeper) for e in element]
        )
        return f"{margin}<{start}>\n{inner}{margin}</{tag}>\n"
    if text := element.text:
        return f"{margin}<{start}>{text if text.isalnum() else text.translate(_IN_TEXT)}</{tag}>\n"
    return f"{margin}<{start} />\n"


def _as_text(value: object) -> str:
    if type(value) is str:
        return value if value.isprintable() else _NOT_IN_XML.sub("\ufffd", value)
    if type(value) is bool:
        return "yes" if value else "no"
    if type(value) is float or type(value) is Fraction:
        return f"{float(value):.4f}".rstrip("0").rstrip(".")
    return str(value)
