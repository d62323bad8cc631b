"""Chord symbols."""

from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.parts import Omissions
from abcplay.importing.musicxml.values import step_of, whole, words
from abcplay.notation.notes import LETTERS
from abcplay.notation.transcribing.model import Text

_KINDS = {
    "major": "", "minor": "m", "augmented": "aug", "diminished": "dim", "dominant": "7",
    "major-seventh": "maj7", "minor-seventh": "m7", "diminished-seventh": "dim7",
    "augmented-seventh": "aug7", "half-diminished": "m7b5", "major-minor": "m(maj7)",
    "major-sixth": "6", "minor-sixth": "m6", "dominant-ninth": "9", "major-ninth": "maj9",
    "minor-ninth": "m9", "dominant-11th": "11", "major-11th": "maj11", "minor-11th": "m11",
    "dominant-13th": "13", "major-13th": "maj13", "minor-13th": "m13", "power": "5",
    "suspended-second": "sus2", "suspended-fourth": "sus4", "pedal": "(no3no5)",
    "Neapolitan": "", "Italian": "7(no5)", "French": "7b5", "German": "7", "Tristan": "m7b5",
    # Not in the standard, but written by real programs.
    "dominant-seventh": "7", "half-diminished-seventh": "m7b5", "augmented-ninth": "aug9",
    "minor-major": "m(maj7)", "minor-major-seventh": "m(maj7)", "augmented-major-seventh": "maj7#5",
    "suspended-fourth-seventh": "7sus4", "maj69": "69", "min": "m",
}  # fmt: skip
_SIGNS = {-2: "bb", -1: "b", 0: "", 1: "#", 2: "##"}
# What the degrees of a chord come to, where that has a name of its own.
_USUAL_NAMES = {
    "sus4add7": "7sus4", "sus2add7": "7sus2", "sus4add7add9": "9sus4", "6add9": "69",
    "m6add9": "m69", "7add4no3": "7sus4", "7no3add4": "7sus4", "add7": "7", "madd7": "m7",
}  # fmt: skip


def read_harmony(harmony: Element, omissions: Omissions) -> Text | None:
    if harmony.find("frame") is not None:
        omissions.add("a chord's fret diagram", "its symbol is kept")
    if len(harmony.findall("root")) > 1:
        omissions.add("the second chord of a polychord")
    kind = harmony.find("kind")
    if words(kind) == "none":
        return Text("chord", "N.C.")
    root = _note_name(harmony, "root")
    shown = "" if kind is None else kind.get("text", "")
    if not root:
        figure = words(harmony.find("function")) or words(harmony.find("numeral/numeral-root"))
        return Text("below", figure + shown) if figure else None
    quality = _KINDS.get(words(kind), shown or words(kind).removeprefix("other"))
    degrees = "".join(map(_degree, harmony.findall("degree")[:8]))
    if not quality and degrees[:1] in ("b", "#"):  # `Cb9` would be a chord on C flat
        degrees = f"({degrees})"
    bass = _note_name(harmony, "bass")
    name = _USUAL_NAMES.get(quality + degrees, quality + degrees)
    return Text("chord", root + name + (f"/{bass}" if bass else ""))


def _note_name(harmony: Element, tag: str) -> str:
    step = step_of(harmony.findtext(f"{tag}/{tag}-step"))
    alter = whole(harmony.findtext(f"{tag}/{tag}-alter"), -2, 2)
    return "" if step is None else LETTERS[step] + _SIGNS[alter]


def _degree(degree: Element) -> str:
    value = whole(degree.findtext("degree-value"), 1, 13)
    sign = _SIGNS[whole(degree.findtext("degree-alter"), -1, 1)]
    kind = words(degree.find("degree-type"))
    if kind == "subtract":
        return f"no{value}" if value else ""
    if value == 7:  # an added seventh is minor unless it is raised
        return "maj7" if sign == "#" else "add7"
    return f"{sign or 'add'}{value}" if value and (sign or kind == "add") else ""
