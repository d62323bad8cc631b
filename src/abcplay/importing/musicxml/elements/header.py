"""Titles, credits and the list of parts."""

import re
from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.elements.instruments import read_instruments
from abcplay.importing.musicxml.parts import Omissions, Part
from abcplay.importing.musicxml.values import number, without_markup, words
from abcplay.notation.fields.part_order import read_part_order
from abcplay.notation.source.escapes import squeeze
from abcplay.notation.transcribing.model import Music

# What programs write where nothing was typed.
_PLACEHOLDER = (
    r"(?i)\W*(?:untitled(?: score)?|(?:sub)?title|composer(?: / arranger)?|lyricist|copyright"
    r"|music21(?: fragment)?|musicxml part|.*\.(?:mxl|musicxml|xml|mscz|mid|krn|abc)|)\W*"
)
_ROLES = {"lyricist": "Words: ", "poet": "Words: ", "arranger": "Arr. ", "translator": "Tr. "}
_RIGHTS = re.compile(r"(?i)\u00a9|\bcopyright\b|\(c\) ?[0-9]{4}")
_MOST_LINES = 200


class Header:
    def __init__(self) -> None:
        self.parts: dict[str, Part] = {}
        self.brackets: list[list[Part]] = []
        self._lines: dict[str, list[str]] = {}  # by kind, with `printed ` before those of credits
        self._loose: list[tuple[float, str, list[str]]] = []  # credits of no kind: size and place

    def read(self, element: Element, omissions: Omissions) -> None:
        if element.tag == "part-list":
            self._part_list(element, omissions)
        elif element.tag == "credit":
            self._credit(element)
        for tag in ("work-title", "movement-title", "rights", "source"):
            for found in element.iter(tag):
                self._lines.setdefault(tag, []).extend(_lines(found.text, tag != "rights"))
        for creator in element.iter("creator"):
            role = _ROLES.get(creator.get("type", ""), "")
            for line in _lines(creator.text):
                is_said = bool(re.match(r"(?i)arr|words|lyrics|text|tr\.|transl", line))
                kind = "other creator" if role else "creator"
                if re.match("(?i)transcri|typeset|engraved|encoded", line):
                    kind, is_said = "transcriber", True
                elif _RIGHTS.match(line):
                    kind, is_said = "rights", True
                self._lines.setdefault(kind, []).append(line if is_said else role + line)

    def _credit(self, credit: Element) -> None:
        pieces = credit.findall("credit-words")
        text = ""
        for piece in pieces:  # Finale leaves out the line break between two
            is_apart = text[-1:].islower() and (piece.text or "")[:1].isalpha()
            text += ("\n" if "default-y" in piece.attrib else " " * is_apart) + (piece.text or "")
        kind, lines = words(credit.find("credit-type")), _lines(text)
        if not lines or kind in ("page number", "part name") or text.strip().isdigit():
            return
        if kind in ("", "composer", *_ROLES) and any(map(_RIGHTS.search, lines)):
            first = next(at for at, line in enumerate(lines) if _RIGHTS.search(line))
            self._lines.setdefault("printed rights", []).extend(lines[first:])
            del lines[first:]
        if kind:
            kind = "composer" if kind in (*_ROLES, "origin") else kind
            self._lines.setdefault(f"printed {kind}", []).extend(lines)
        elif lines and len(self._loose) < _MOST_LINES:
            size = number(pieces[0].get("font-size")) if credit.get("page", "1") == "1" else -1
            is_low = number(pieces[0].get("default-y"), 1000) < 300
            place = "bottom" if is_low else pieces[0].get("justify") or pieces[0].get("halign", "")
            self._loose.append((size, place, lines))

    def give_to(self, music: Music) -> None:
        """What is printed and what is stored overlap, and each line is taken once."""
        taken: list[str] = []

        def take(*groups: list[str]) -> list[str]:
            lines = []
            for line in [line for group in groups for line in group[:_MOST_LINES]]:
                key = squeeze(re.sub("^(?:Words:|Arr\\.|Tr\\.) ", "", line)) or line
                if not any(key == old or (len(key) > 5 and key in old) for old in taken):
                    taken.append(key)
                    lines.append(line)
            return lines

        def of(*kinds: str) -> list[str]:
            return [line for kind in kinds for line in self._lines.pop(kind, [])]

        def placed(place: str) -> list[str]:
            return [
                line for size, at, lines in loose if at == place and size >= 0 for line in lines
            ]

        loose = sorted(self._loose, key=lambda credit: -credit[0])
        titles = of("movement-title", "work-title", "printed title")
        largest = [lines for size, at, lines in loose if at != "bottom" and size >= 0][:1]
        music.titles = take(titles or [line for lines in largest for line in lines])
        music.titles += take(of("printed subtitle"))
        printed = of("printed composer") + placed("right")
        music.composers = take(printed, [] if printed else of("creator"), of("other creator"))
        rights = of("rights", "printed rights")
        music.rights = take(rights or placed("bottom"))
        music.sources = take(of("source"))
        # abcplay prints the playing order of a tune's parts among its remarks.
        orders = filter(read_part_order, self._lines.get("printed remarks", [])[:2])
        music.order = "".join(take([*orders][-1:]))
        music.words = of("printed words")[:_MOST_LINES]
        music.comments = take(of(*self._lines), [line for _, _, lines in loose for line in lines])

    def _part_list(self, listing: Element, omissions: Omissions) -> None:
        opened: dict[str, list[Part]] = {}
        for element in listing:
            if element.tag == "score-part":
                part = self.parts[element.get("id", "")] = _part(element)
                for members in opened.values():
                    members.append(part)
            elif element.get("type") == "stop":
                opened.pop(element.get("number", "1"), None)
            elif words(element.find("group-symbol")) not in ("", "none") and len(opened) < 16:
                self.brackets.append(opened.setdefault(element.get("number", "1"), []))
        volumes = {round(number(volume.text)) for volume in listing.iter("volume")}
        if len(volumes) > 1 or any(abs(number(pan.text)) > 5 for pan in listing.iter("pan")):
            omissions.add("the mixer's volume and pan for each part", "abcplay balances the parts")


def _part(element: Element) -> Part:
    name = element.find("part-name")
    part = Part(
        "\n".join(_lines(None if name is None else name.text))
        or "\n".join(_lines(element.findtext("score-instrument/instrument-name"))),
        " ".join(_lines(element.findtext("part-abbreviation"))),
        bool(words(name)) and name is not None and name.get("print-object") != "no",
    )
    part.instruments = read_instruments(element)
    return part


def _lines(text: str | None, is_one: bool = False) -> list[str]:
    text = without_markup(text or "")
    lines = [text] if is_one else text.splitlines()
    lines = [" ".join(line.split())[:1000] for line in lines[:_MOST_LINES]]
    return [line for line in lines if not re.fullmatch(_PLACEHOLDER, line[:80]) or len(line) > 80]
