"""Keys, meters and clefs."""

import re
from fractions import Fraction
from math import lcm
from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.parts import Omissions
from abcplay.importing.musicxml.values import number, step_of, whole, words
from abcplay.notation import limits
from abcplay.notation.fields.meter import FREE_METER, Meter, read_meter
from abcplay.notation.notes import Semitones
from abcplay.notation.transcribing.model import KeySignature

_CLEFS = {"G": ("treble", 2), "F": ("bass", 4), "C": ("alto", 3)}
_OCTAVES = {1: "+8", -1: "-8", 2: "+15", -2: "-15"}


def read_alter(text: str | None) -> Semitones:
    """To the nearest fraction of a semitone that is worth writing."""
    alter = number(text)
    return int(alter) if alter == int(alter) else Fraction(alter).limit_denominator(24)


def read_key(key: Element) -> KeySignature:
    steps = [step_of(step.text) for step in key.findall("key-step")]
    alters = [max(min(read_alter(alter.text), 2), -2) for alter in key.findall("key-alter")]
    signs = {step: alter for step, alter in zip(steps, alters, strict=False) if step is not None}
    if any(signs.values()):
        return KeySignature(explicit=tuple(signs.items()))
    return KeySignature(whole(key.findtext("fifths"), -14, 14), words(key.find("mode")) or "major")


def read_time(time: Element, omissions: Omissions) -> Meter:
    """`3/8 + 2/4` is written `3+4/8`."""
    terms = [
        (int(count), whole(kind.text, 1, 1024))
        for beats, kind in zip(time.findall("beats"), time.findall("beat-type"), strict=False)
        for count in re.findall("[0-9]{1,4}", beats.text or "")
    ]
    if not terms:
        return FREE_METER
    below = lcm(*(kind for _, kind in terms))
    counts = [count * below // (kind or 1) for count, kind in terms]
    if not all(counts) or sum(counts) > limits.PATTERN_STEPS or below > 1024:
        omissions.add("a time signature that cannot be read", "the bars have no meter")
        return FREE_METER
    name = f"{'+'.join(map(str, counts))}/{below}"
    signs = {("common", "4/4"): "C", ("cut", "2/2"): "C|"}
    return read_meter(signs.get((time.get("symbol", ""), name), name))


def read_clef(clef: Element) -> str:
    sign = words(clef.find("sign"))
    if sign in ("percussion", "TAB"):
        return "perc" if sign == "percussion" else "treble-8"
    name, usual_line = _CLEFS.get(sign, _CLEFS["G"])
    line = whole(clef.findtext("line"), 1, 5, usual_line) if sign in _CLEFS else usual_line
    name += "" if line == usual_line else str(line)
    octaves = _OCTAVES.get(whole(clef.findtext("clef-octave-change"), -2, 2), "")
    return ("tenor" if name == "alto4" else name) + octaves


def read_transposition(transpose: Element, omissions: Omissions) -> int:
    if transpose.find("double") is not None:
        omissions.add("the doubling of a part at the octave")
    octaves = whole(transpose.findtext("octave-change"), -4, 4)
    return whole(transpose.findtext("chromatic"), -48, 48) + 12 * octaves
