"""What runs in typst's process. The book reaches the templates as data, never as markup."""

import json
import unicodedata
from pathlib import Path
from typing import Any, Literal

import typst

from abcplay.engraving.book.paper import Paper
from abcplay.engraving.book.scripts import fonts_for, lift_text, unusual_letters
from abcplay.errors import AbcplayError

_BOOK = Path(__file__).with_name("book.typ").read_bytes()
_PAGES = Path(__file__).with_name("pages.typ").read_bytes()
_FONTS = typst.Fonts()


def answer(step: Literal["pages", "book"], *arguments: Any) -> object:
    return _pages(*arguments) if step == "pages" else _book(*arguments)


def _pages(pages: list[tuple[Paper, str]], folder: str, number: int) -> set[str]:
    """Write some pictures as one PDF in the folder, and give their unusual letters."""
    data = json.dumps([(paper, *lift_text(svg)) for paper, svg in pages], ensure_ascii=False)
    try:
        Path(folder, f"{number}.pdf").write_bytes(_compile(_PAGES, data))
    except OSError as error:
        raise AbcplayError(f"cannot write in {folder}: {error.strerror}") from error
    return unusual_letters(data)


def _book(book: dict[str, Any], letters: set[str], folder: str) -> tuple[bytes, list[str]]:
    """The PDF, and the letters that no font has."""
    letters |= unusual_letters(json.dumps(book, ensure_ascii=False))
    letters = {letter for letter in letters if unicodedata.category(letter)[0] not in "CZ"}
    data = json.dumps(book | {"fonts": fonts_for(letters)}, ensure_ascii=False)
    return _compile(_BOOK, data, root=folder), _without_a_font(sorted(letters))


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
