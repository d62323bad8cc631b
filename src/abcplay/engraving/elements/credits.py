"""The words above and below the music."""

from itertools import groupby
from xml.etree.ElementTree import Element

from abcplay.engraving.elements.tree import add
from abcplay.engraving.printed.build import Printed
from abcplay.engraving.printed.model import ChordSymbol, Direction, Heading
from abcplay.notation.ast import Piece


def write_credits(root: Element, piece: Piece, printed: Printed) -> None:
    headings, rhythm = piece.headings, piece.header.rhythm
    remarks = [*filter(None, (rhythm[:1].upper() + rhythm[1:], headings.part_order))]
    markings = (item.marking for item in printed.items() if isinstance(item, Direction))
    if any(isinstance(marking, ChordSymbol) and marking.is_suggested for marking in markings):
        remarks.append("Suggested chords")
    if piece.title:
        add(add(root, "work"), "work-title", piece.title)
    identification = add(root, "identification")
    if headings.composers:
        add(identification, "creator", "\n".join(headings.composers), type="composer")
    add(add(identification, "encoding"), "software", "abcplay")
    for kind, lines, justify, valign in (
        ("title", [piece.title], "center", "top"),
        ("subtitle", headings.subtitles, "center", "top"),
        ("composer", headings.composers, "right", "top"),
        ("origin", headings.origins, "right", "top"),
        ("remarks", remarks, "left", "top"),
        *_text("preface", printed.text_before, "top"),
        ("words", headings.words, "left", "bottom"),
        *_text("text", printed.text_after, "bottom"),
    ):
        if any(lines):
            credit = add(root, "credit", page=1)
            add(credit, "credit-type", kind)
            add(credit, "credit-words", "\n".join(lines), justify=justify, valign=valign)


def _text(kind: str, texts: list[Heading], valign: str) -> list[tuple[str, list[str], str, str]]:
    runs = groupby(texts, key=lambda text: "left" if text.style == "text" else "center")
    return [(kind, [text.text for text in run], justify, valign) for justify, run in runs]
