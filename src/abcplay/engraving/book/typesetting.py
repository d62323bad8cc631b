"""What runs in typst's worker process. The book reaches the template as data, never as markup."""

import json
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import typst

from abcplay.errors import AbcplayError
from abcplay.workers.pool import worker_count

_TEMPLATE = Path(__file__).with_name("book.typ").read_bytes()
_ONLY_PICTURES = b"""
#set page(width: auto, height: auto, margin: 0pt)
#for svg in json(bytes(sys.inputs.data)) { page(image(bytes(svg), format: "svg")) }
"""
_FONTS = typst.Fonts()
_BATCH = 6  # pages
_LAST_LATIN = "\u017f"  # typst's own font has every letter up to here


def answer(book: dict[str, Any], pictures: list[str], folder: str) -> tuple[bytes, list[str]]:
    """The PDF, and the letters that no font has.

    typst holds 2 MB for a page of SVG, so those are made into PDF a few at a time, in the folder.
    """
    batches = [pictures[first : first + _BATCH] for first in range(0, len(pictures), _BATCH)]
    with ThreadPoolExecutor(worker_count()) as threads:
        for number, pdf in enumerate(threads.map(_as_pdf, batches)):
            try:
                Path(folder, f"{number}.pdf").write_bytes(pdf)
            except OSError as error:
                raise AbcplayError(f"cannot write in {folder}: {error.strerror}") from error
    data = json.dumps(book | {"batch": _BATCH}, ensure_ascii=False)
    pdf = _compile(_TEMPLATE, data, root=folder)
    letters = {letter for text in (data, *pictures) if not text.isascii() for letter in set(text)}
    unusual = (letter for letter in letters if letter > _LAST_LATIN)
    visible = sorted(letter for letter in unusual if unicodedata.category(letter)[0] not in "CZ")
    return pdf, _without_a_font(visible)


def _as_pdf(pictures: list[str]) -> bytes:
    return _compile(_ONLY_PICTURES, json.dumps(pictures, ensure_ascii=False))


def _compile(source: bytes, data: str, **options: Any) -> bytes:
    inputs = {"data": data}
    pdf: bytes = typst.compile(
        source, font_paths=_FONTS, sys_inputs=inputs, pdf_tags=False, **options
    )
    return pdf


def _without_a_font(letters: list[str]) -> list[str]:
    """typst draws a box in silence, but refuses to in a PDF for archives."""
    if not letters:
        return []
    try:
        _compile(b"#sys.inputs.data", " ".join(letters), pdf_standards="a-2b")
    except typst.TypstError:
        half = len(letters) // 2
        if not half:
            return letters
        return _without_a_font(letters[:half]) + _without_a_font(letters[half:])
    return []
