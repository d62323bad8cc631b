"""The words that are printed around a tune's music."""

import re

from abcplay.notation.ast import Header, Headings, Paragraph
from abcplay.notation.source.escapes import unescape
from abcplay.notation.tokens import Token

_LINES_OF_TEXT = ("text", "center", "centre")


def read_headings(lines: list[Token], header: Header) -> Headings:
    head: dict[str, list[str]] = {"T": [], "C": [], "O": []}
    order, in_music = "", False
    sections, paragraphs, earlier_words = [], [], []
    words: list[str] = []
    last_title = max([start for kind, text, start, _ in lines if kind == "T" and text], default=0)
    for kind, text, start, _ in lines:
        if words and in_music and start <= last_title and _ends_words(kind, text):
            earlier_words.append(Paragraph(start - 1, _trimmed(words)))
            words = []
        if kind == "music":
            in_music = True
        elif kind in head and text and not in_music:
            head[kind].append(unescape(text))
        elif kind == "T" and text:
            sections.append((start, unescape(text)))
        elif kind == "W":
            words.append(unescape(text))
        elif kind == "P" and header.part_order and start == header.part_order.start:
            order = unescape(text)
        elif kind == "I" and text.startswith("begintext") and (block := _block(text)):
            paragraphs.append(Paragraph(start, block))
        elif kind == "I" and (line := text.split(maxsplit=1))[1:] and line[0] in _LINES_OF_TEXT:
            shown = _shown(line[1].partition("\n")[0])
            paragraphs.append(Paragraph(start, (shown,), line[0] != "text"))
    return Headings(
        *(tuple(head["T"][1:]), tuple(head["C"]), tuple(head["O"]), order, tuple(sections)),
        *(_trimmed(words), tuple(paragraphs), tuple(earlier_words)),
    )


def _ends_words(kind: str, text: str) -> bool:
    """As in abcm2ps, a section's `W:` lines are printed before the next title, text or rule."""
    return kind == "T" or (kind == "I" and text.startswith((*_LINES_OF_TEXT, "begintext", "sep")))


def _block(text: str) -> tuple[str, ...]:
    """The lines after `%%begintext`. Each may start with `%%`, and one `%` starts a comment."""
    lines = [line.strip() for line in text.split("\n")[1:]]
    shown = [line for line in lines if line[:1] != "%" or line[:2] == "%%"]
    return _trimmed([_shown(line.removeprefix("%%").strip()) for line in shown])


def _shown(line: str) -> str:
    """abcm2ps reads `\\t` as a tab, but `\\th` is a thorn."""
    return unescape(re.sub(r"(?<!\\)\\t(?!h)", " ", line))


def _trimmed(lines: list[str]) -> tuple[str, ...]:
    return tuple("\n".join(lines).strip().splitlines())
