"""Building XML in which any text is safe."""

import re
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement

_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append an element. An attribute of `None` is left out, and `_` in its name is `-`."""
    child = SubElement(parent, tag)
    if text is not None:
        child.text = _as_text(text)
    for name, value in attributes.items():
        if value is not None:
            child.set(name.replace("_", "-"), _as_text(value))
    return child


def child(parent: Element, tag: str) -> Element:
    """The child with this tag, made if there is none."""
    found = parent.find(tag)
    return add(parent, tag) if found is None else found


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | Fraction):
        return f"{float(value):.4f}".rstrip("0").rstrip(".")
    text = str(value)
    return text if text.isprintable() else _NOT_IN_XML.sub("\ufffd", text)
