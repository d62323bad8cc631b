"""What runs in typst's worker process. The book reaches the template as data, never as markup."""

import json
import unicodedata
from base64 import b64encode
from pathlib import Path
from typing import Any

import typst

_TEMPLATE = Path(__file__).with_name("book.typ").read_bytes()
_FONTS = typst.Fonts()
_LAST_LATIN = "\u017f"  # typst's own font has every letter up to here


def answer(book: dict[str, Any]) -> tuple[str, list[str]]:
    """The PDF in base 64, and the letters that no font has."""
    data = json.dumps(book, ensure_ascii=False)
    pdf = _compile(_TEMPLATE, data)
    unusual = {letter for letter in set(data) if letter > _LAST_LATIN}
    visible = sorted(letter for letter in unusual if unicodedata.category(letter)[0] not in "CZ")
    return b64encode(pdf).decode(), _without_a_font(visible)


def _compile(source: bytes, data: str, *standards: Any) -> bytes:
    return typst.compile(
        source,
        font_paths=_FONTS,
        sys_inputs={"data": data},
        pdf_standards=[*standards],
        pdf_tags=False,
    )


def _without_a_font(letters: list[str]) -> list[str]:
    """typst draws a box in silence, but refuses to in a PDF for archives."""
    if not letters:
        return []
    try:
        _compile(b"#sys.inputs.data", " ".join(letters), "a-2b")
    except typst.TypstError:
        half = len(letters) // 2
        return (
            _without_a_font(letters[:half]) + _without_a_font(letters[half:]) if half else letters
        )
    return []
