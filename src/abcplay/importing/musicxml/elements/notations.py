"""What is written on a note: its signs and its words."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.elements.directions import read_dynamics
from abcplay.importing.musicxml.parts import Omissions
from abcplay.importing.musicxml.values import whole, words
from abcplay.notation.transcribing.model import Syllable, Text

_DECORATIONS = {
    "staccato": "staccato", "staccatissimo": "wedge", "spiccato": "wedge", "tenuto": "tenuto",
    "detached-legato": "tenuto staccato", "accent": "accent", "strong-accent": "marcato",
    "breath-mark": "breath", "caesura": "breath", "scoop": "slide", "schleifer": "slide",
    "trill-mark": "trill", "shake": "trill", "mordent": "mordent",
    "inverted-mordent": "pralltriller", "turn": "turn", "delayed-turn": "turn",
    "vertical-turn": "turn", "inverted-turn": "invertedturn",
    "delayed-inverted-turn": "invertedturn", "up-bow": "upbow", "down-bow": "downbow",
    "open-string": "open", "open": "open", "harmonic": "open", "thumb-position": "thumb",
    "snap-pizzicato": "snap", "stopped": "+", "arpeggiate": "arpeggio", "fermata": "fermata",
}  # fmt: skip
_GROUPS = ("articulations", "ornaments", "technical")
_READ_ELSEWHERE = ("tied", "slur", "tuplet", "footnote", "level")


def read_notations(notations: Element, omissions: Omissions) -> Iterator[str | Text]:
    """The names of the note's decorations, and the marks that stand at its time."""
    for outer in notations:
        for sign in outer if outer.tag in _GROUPS else (outer,):
            tag, kind = sign.tag, sign.get("type")
            if tag in _READ_ELSEWHERE:
                continue
            if tag == "fermata" and kind == "inverted":
                yield "invertedfermata"
            elif tag in _DECORATIONS:
                yield from _DECORATIONS[tag].split()
            elif tag == "dynamics":
                yield from read_dynamics(sign)
            elif tag == "fingering" and words(sign) in ("0", "1", "2", "3", "4", "5"):
                yield words(sign)
            elif tag in ("fingering", "pluck") and words(sign):
                yield Text("above", words(sign))
            elif tag == "tremolo" and kind != "start":
                strokes = min(whole(sign.text, 1, 8, 3), 3)
                yield f"trem{strokes}" if kind == "stop" else "/" * strokes
            elif tag == "wavy-line":
                yield from ["trill"] * (kind == "start")
                omissions.add("the wavy line of a trill", "the trill is on its first note")
            elif tag != "tremolo":
                omissions.add_sign(tag)


def read_lyric(lyric: Element) -> Syllable | None:
    """Syllables that share a note are joined by a space. With no text, it ends a held one."""
    pieces, syllabic, extend = [], "", None
    for element in lyric:
        if element.tag == "text":
            pieces.append(element.text or "")
        elif element.tag == "elision":
            pieces.append(" ")
        elif element.tag == "syllabic":
            syllabic = words(element)
        elif element.tag == "extend":
            extend = element.get("type", "start")
    text = " ".join("".join(pieces).split())
    if not text.strip("_-"):
        return Syllable("") if extend == "stop" else None
    is_hyphenated = syllabic in ("begin", "middle") or text.endswith("-")  # as some type it
    is_held = extend == "start" or text.endswith("_")
    return Syllable(text.rstrip("_-").lstrip("-").strip(), is_hyphenated, is_held)
