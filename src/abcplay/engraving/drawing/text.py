"""The text above, within and below the music, wrapped to fit the page."""

from itertools import groupby
from textwrap import wrap
from xml.etree.ElementTree import Element, SubElement

# Alignment, row, size in percent, and share of the width.
_STYLES = {
    "title": ("center", "top", 160, 1),
    "subtitle": ("center", "top", 110, 1),
    "composer": ("right", "bottom", 90, 0.8),
    "remarks": ("left", "bottom", 90, 0.25),
}
_LETTER_WIDTH = 18  # on average, in Verovio's units


def take_credits(musicxml: Element) -> dict[str, list[str]]:
    """Remove them, since Verovio would draw each on one line, and all in one size."""
    credits = {}
    for credit in musicxml.findall("credit"):
        credits[credit.findtext("credit-type", "")] = credit.findtext("credit-words", "").split(
            "\n"
        )
        musicxml.remove(credit)
    return credits


def add_headings(music: Element, credits: dict[str, list[str]], width: int) -> None:
    definition, section = music.find(".//score/scoreDef"), music.find(".//score/section")
    if definition is None or section is None:
        return
    head = Element("pgHead", func="first")
    for kind, (across, row, size, share) in _STYLES.items():
        for line in _wrapped(credits.get(kind, []), share * width * 100 / size):
            text = SubElement(head, "rend", halign=across, valign=row)
            style = "italic" if row == "bottom" else "normal"
            SubElement(text, "rend", fontsize=f"{size}%", fontstyle=style).text = line
    if len(head.findall("rend[@valign='bottom']")) > 2:  # else they would touch the title
        SubElement(head, "rend", halign="center", valign="middle").text = "\u00a0"
    _raise_tempo(section, head)
    if len(head):
        definition.insert(0, head)
    for has_words, verse in groupby(credits.get("words", []), key=bool):
        if has_words:
            text = SubElement(SubElement(section, "div"), "rend")
            for line in _wrapped(list(verse), width):
                SubElement(text, "lb").tail = line


def wrap_annotations(musicxml: Element, width: int) -> None:
    for words in musicxml.iter("words"):
        words.text = "\n".join(_wrapped((words.text or "").split("\n"), 0.8 * width))


def _raise_tempo(section: Element, head: Element) -> None:
    """Over the first bar, the tempo would push the whole line's chord symbols up."""
    for first in section.findall(".//measure")[:1]:
        for tempo in first.findall("tempo[@tstamp='1']"):
            first.remove(tempo)
            tempo.tag, tempo.attrib = "rend", {}
            SubElement(head, "rend", halign="left", valign="bottom").append(tempo)


def _wrapped(lines: list[str], width: float) -> list[str]:
    letters = max(int(width / _LETTER_WIDTH), 8)
    return [part for line in lines for part in wrap(line, letters)]
