"""Numbers and words from elements, which may hold anything."""

import re
from xml.etree.ElementTree import Element

from abcplay.notation.notes import LETTERS


def number(text: str | None, default: float = 0) -> float:
    try:
        value = float(text or "")
    except ValueError:
        return default
    return value if abs(value) < 1e12 else default


def whole(text: str | None, low: int, high: int, default: int = 0) -> int:
    """The default where it is out of range too."""
    value = round(number(text, default))
    return value if low <= value <= high else default


def words(element: Element | None) -> str:
    return "" if element is None else " ".join((element.text or "").split())


def without_markup(text: str) -> str:
    """MuseScore lets its own tags through, and the signs of a music font mean nothing elsewhere."""
    return re.sub(r"</?[biu]>|</?font[^<>]{0,80}>|<sym>\w{0,40}</sym>|[\ue000-\uf8ff]", "", text)


def step_of(letter: str | None) -> int | None:
    letter = (letter or "").strip().upper()
    return LETTERS.index(letter) if len(letter) == 1 and letter in LETTERS else None
