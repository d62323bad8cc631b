"""What stands above and below the staff: words, dynamics, lines, tempos and jumps."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, TypeAlias
from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.parts import NOTE_VALUES, Omissions
from abcplay.importing.musicxml.values import number, whole, without_markup, words
from abcplay.notation.transcribing.model import Metronome, Program, Text

Direction: TypeAlias = Metronome | Program | Text

_DYNAMICS = r"p{1,4}|f{1,4}|m[pf]|sfz?|s?fp|fz|rfz|sffz"
_NEAREST_DYNAMICS = {"ppppp": "pppp", "pppppp": "pppp", "fffff": "ffff", "ffffff": "ffff"}
_NEAREST_DYNAMICS |= {"rf": "rfz", "sfpp": "sfp", "sfzp": "sfp"}
_OTTAVAS = {("down", "8"): "8va", ("up", "8"): "8vb"}
_PEDALS = {"start": ["ped"], "stop": ["ped-up"], "change": ["ped-up", "ped"]}
_PEDALS |= {"discontinue": ["ped-up"], "resume": ["ped"], "continue": []}
_JUMP = r"(?i:\W*(?:d\W*[cs]\b|da ?capo|dal ?segno))"
_JUMP_WORDS = rf"(?i){_JUMP}?\W*(?:(?:al|to)\W*)?(?:fine|coda|segno)?\W*"
JUMP_SIGNS = ("segno", "coda", "dacoda", "fine", "D.C.", "D.S.")


class Directions:
    """One part's, since the end of a line does not say which kind it was."""

    def __init__(self, omissions: Omissions, is_from_abcplay: bool) -> None:
        self._omissions = omissions
        self._marks_jumps = (
            is_from_abcplay  # with a `sound` on each that it takes, as others may not
        )
        self._open: dict[tuple[str, str], str] = {}

    def read(self, direction: Element) -> Iterator[Direction]:
        """From a `direction`, or from a `sound` that stands alone."""
        sound = direction if direction.tag == "sound" else direction.find("sound")
        side: Literal["above", "below"] = "below" if _is_below(direction) else "above"
        texts, signs, metronome = [], [], None
        for element in [e for kind in direction.findall("direction-type") for e in kind]:
            if element.get("print-object") == "no" and element.tag == "words":
                continue
            if element.tag == "words":
                texts.append(element.text or "")
            elif element.tag == "metronome":
                metronome = self._metronome(element)
            elif element.tag in ("segno", "coda"):
                signs.append(element.tag)
            else:
                yield from self._sign(element, side)
        text = " ".join(without_markup(" ".join(texts)).split())
        jumps = _jumps(sound, signs, text)
        if self._marks_jumps and not jumps and re.match(_JUMP, text[:40]):
            text = f"Not taken: {text}"
        yield from (Text("decoration", name) for name in jumps)
        if tempo := _tempo(sound, metronome, text):
            yield tempo
        elif text and not (jumps and re.fullmatch(_JUMP_WORDS, text[:40])):
            yield Text(side, text)
        if sound is not None:
            yield from self._sound(sound, text)
            if sound.get("dynamics") and direction.find("direction-type/dynamics") is None:
                self._omissions.add("a loudness that has no printed mark")

    def _sign(self, element: Element, side: Literal["above", "below"]) -> Iterator[Text]:
        tag, kind = element.tag, element.get("type", "")
        if tag == "dynamics":
            yield from read_dynamics(element)
        elif tag == "rehearsal":
            yield from [Text("section", words(element))] * bool(words(element))
        elif tag == "pedal" and kind in _PEDALS:
            yield from (Text("decoration", name) for name in _PEDALS[kind])
        elif tag in ("wedge", "octave-shift"):
            line = tag, element.get("number", "1")
            names = {"crescendo": "<", "diminuendo": ">"}
            name = names.get(kind) or _OTTAVAS.get((kind, element.get("size", "8")))
            if (name or kind == "stop") and line in self._open:
                yield Text("decoration", self._open.pop(line) + ")")
            if kind in ("up", "down") and not name:
                self._omissions.add("a line for two octaves", "its notes are written as they sound")
            if name:
                self._open[line] = name
                yield Text("decoration", name + "(")
        elif tag in ("dashes", "bracket"):
            self._omissions.add("a dashed line or bracket over the staff", "its words are kept")
        elif tag == "other-direction" and words(element):
            yield from [Text(side, words(element))] * (element.get("print-object") != "no")
        else:
            self._omissions.add_sign(tag)

    def _metronome(self, mark: Element) -> Metronome | None:
        unit = NOTE_VALUES.get(words(mark.find("beat-unit")))
        rate = re.search(r"[0-9]{1,4}(?:\.[0-9]+)?", words(mark.find("per-minute")))
        if not unit or not rate or not float(rate[0]):
            self._omissions.add("a metronome mark with no number", "the tempo is not set by it")
            return None
        dots = min(len(mark.findall("beat-unit-dot")), 2)
        return Metronome(float(rate[0]), unit * (2 - Fraction(1, 2**dots)))

    def _sound(self, sound: Element, text: str) -> Iterator[Direction]:
        if program := whole(sound.findtext("midi-instrument/midi-program"), 1, 128):
            yield Program(program - 1)
        if (plucks := sound.get("pizzicato")) == "yes" and "pizz" not in text.lower():
            yield Text("above", "pizz.")
        elif plucks == "no" and not text:
            yield Text("above", "arco")
        if sound.find("swing/first") is not None:
            self._omissions.add("the score's swing", "played straight unless swing is asked for")
        if sound.get("time-only"):
            self._omissions.add("the passes for which a direction holds", "it holds for all")


def read_dynamics(dynamics: Element) -> Iterator[Text]:
    for element in dynamics:
        name = words(element) if element.tag == "other-dynamics" else element.tag
        name = _NEAREST_DYNAMICS.get(name, name)
        if re.fullmatch(_DYNAMICS, name):
            yield Text("decoration", name)
        elif name := without_markup(name).strip():
            yield Text("below", name)


def _is_below(direction: Element) -> bool:
    if placement := direction.get("placement"):
        return placement == "below"
    first = direction.find("direction-type/words")
    return first is not None and number(first.get("default-y")) < -40


def _jumps(sound: Element | None, signs: list[str], text: str) -> list[str]:
    """Where `sound` says nothing, the words are kept, and are followed as in any ABC."""
    said = {} if sound is None else {key for key, value in sound.items() if value != "no"}
    goal = next((f"al{end}" for end in ("fine", "coda") if end in text.lower()), "")
    if "dacapo" in said or "dalsegno" in said:
        return [("D.C." if "dacapo" in said else "D.S.") + goal]
    if "tocoda" in said or ("coda" in signs and re.match(r"(?i)(?:to|al)\b", text)):
        return ["dacoda"]
    if signs and (jump := re.match(r"(?i)d\W*([cs])\b|da(l)? ", text)):  # `D.S. al` and a sign
        return ["D.S." if jump[2] or jump[1] in ("s", "S") else "D.C."]
    return [name for name in ("segno", "coda", "fine") if name in said or name in signs]


def _tempo(sound: Element | None, mark: Metronome | None, text: str) -> Metronome | None:
    """What is heard wins over what is printed."""
    quarters = 0 if sound is None else number(sound.get("tempo"))
    if not 1 <= quarters <= 2000:
        quarters = 0
    if not mark and not quarters:
        return None
    text = re.sub(r"\(\s*\)|\($|^\)", "", text).strip()
    if len(text) < 200:  # the mark again, with its note in a music font
        text = re.sub(r"\(?(?:\bM\. ?M\. *)?(?:\b[a-z]|[^\w\s(]+)?[ .]*= *[\w. ]*\d\)?", "", text)
    text = text if any(map(str.isalpha, text)) else ""
    beat = mark.beat if mark else Fraction(1, 4)
    rate = quarters / float(4 * beat) if quarters or not mark else mark.rate
    if rate and not 1 <= rate <= 2000:
        return Metronome(quarters, words=text.strip()) if quarters else None
    return Metronome(rate, beat, text.strip())
