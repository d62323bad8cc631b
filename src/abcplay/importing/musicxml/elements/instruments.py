"""A part's instruments. Sibelius and Dorico often give only a name for each."""

import re
from xml.etree.ElementTree import Element

from abcplay.importing.musicxml.parts import Instrument
from abcplay.importing.musicxml.values import whole, words
from abcplay.notation.source.escapes import fold

# How a word of the name starts, and the General MIDI number. The first that fits is taken.
_PROGRAMS = {
    "piccolo": 72, "recorder|blockfl": 74, "whistle": 74, "fl[aou]u?t": 73,
    "english.horn|cor.anglais": 69, "obo|hautb": 68, "bassoon|fagot|contrabassoon": 70,
    "[ck]larinet": 71, "sax.*soprano|soprano.sax": 64, "sax.*tenor|tenor.sax": 66,
    "sax.*bari|bari.*sax": 67, "sax|alto.sax": 65, "trombon|posaun": 57,
    "tuba|euphon|baritone.horn|sousa": 58, "trumpet|tromb|trompet|cornet|flugel": 56,
    "horn|corn[oi]": 60, "bagpipe": 109, "accordion|concertina": 21, "harmonica": 22,
    "harpsi|cembal": 6, "piano|klavier": 0, "org[aeu]": 19, "celest": 8, "glocken": 9,
    "vibra": 11, "marimba": 12, "xylo": 13, "timpan|pauke": 47, "harp|arpa": 46,
    "contrabas|double.bass|kontrabas": 43, "cell[oi]|violoncel": 42, "viol[ae]|bratsch": 41,
    "violin|violon|fiddle": 40, "bass.guitar|pluck.bass|electric.bass": 33, "banjo": 105,
    "guitar|gitarr|lute|ukulele|mandolin": 24, "strings": 48,
    "voice|vocal|choir|chorus|sopran|mezzo|alto|contralto|tenor|bariton|bass[oi]?$": 52,
}  # fmt: skip
_DRUMS = {
    "bass.drum|kick|gran.cassa": 36, "snare": 38, "hi.?hat": 42, "ride": 51, "cymbal|piatti": 49,
    "triang": 81, "tambourine": 54, "cowbell": 56, "clap": 39, "bongo": 60, "conga": 63,
    "clave": 75, "wood.?block": 76, "maraca|shaker": 70, "tom": 47,
}  # fmt: skip


def read_instruments(part: Element) -> dict[str, Instrument]:
    """By their ids. A part that lists none has one, with no id."""
    name = words(part.find("part-name"))
    found = {
        each.get("id", ""): _by_name(
            *(words(each.find(f"instrument-{t}")) for t in ("sound", "name")), name
        )
        for each in part.findall("score-instrument")
    }
    for midi in part.findall("midi-instrument"):
        named = found.get(id := midi.get("id", "")) or _by_name(name)
        program, drum = (
            whole(midi.findtext(f"midi-{t}"), 1, 128) for t in ("program", "unpitched")
        )
        found[id] = Instrument(
            program - 1 if program else named.program,
            drum - 1 if drum else named.drum,
            bool(drum) and words(midi.find("midi-channel")) == "10",
        )
    return found or {"": _by_name(name)}


def _by_name(*names: str) -> Instrument:
    def first(table: dict[str, int]) -> int | None:
        texts = (fold(name[:80]) for name in names if name)
        fitting = (table[w] for text in texts for w in table if re.search(rf"\b(?:{w})", text))
        return next(fitting, None)

    return Instrument(first(_PROGRAMS), first(_DRUMS))
