"""The instruments of The Lord of the Rings Online, for whose bands Maestro writes ABC."""

import re
from typing import NamedTuple

from abcplay.notation.book import Tune
from abcplay.notation.notes import natural_pitch, read_note
from abcplay.notation.writing.joining import Part


class Instrument(NamedTuple):
    name: str  # a pattern
    program: int = 0  # General MIDI's nearest
    octaves: int = 0  # that it sounds above what is written
    drums: dict[int, int] | None = None  # General MIDI's, by written pitch


# The game's drum has a sound on each of these notes. Its slaps serve as snares.
_DRUM_SOUNDS = {
    36: "^G ^A", 35: "^C D", 37: "^D F", 38: "^D, E, E ^F ^f ^g c'", 41: "d", 42: "^C, ^F, ^G,",
    45: "e", 46: "c", 47: "B, ^d", 48: "G, A,", 49: "A", 50: "f", 51: "G B", 54: "^A,",
    60: "D,", 61: "a", 62: "F, C ^c", 63: "C, ^a b", 64: "g",
}  # fmt: skip
_WRITTEN = range(48, 85)


def _pitch(note: str) -> int:
    step, accidental, _, _ = read_note(note)
    return round(natural_pitch(step) + (accidental or 0))


_KIT = {_pitch(note): drum for drum, notes in _DRUM_SOUNDS.items() for note in notes.split()}
_LUTE = Instrument("lute|guitar", 24, -1)  # what a part is for, unless it says otherwise
_INSTRUMENTS = (
    Instrument("basic lute|banjo", 25, -1),
    Instrument("lute of ages", 24, -1),
    _LUTE,
    Instrument("harp", 46, -1),
    Instrument("theorbo|bass", 32, -2),
    Instrument("(?:trusty|travell?er'?s?) fiddle", 45),
    Instrument("fiddle|violin", 40),
    Instrument("bag ?pipes?", 109),
    Instrument("bassoon", 70, -1),
    Instrument("clarinet", 71),
    Instrument("flute", 73, 1),
    Instrument("horn", 69, -1),
    Instrument("pibgorn", 111, 1),
    Instrument("cowbell", drums=dict.fromkeys(_WRITTEN, 56)),
    Instrument("drums?", drums=_KIT),
)
_SIGNS = r"(?m)^%%(?:abc-creator +Maestro|song-title|made-for|part-name)"


def is_from_maestro(tune: Tune) -> bool:
    text, signs = tune.book.source.text, re.compile(_SIGNS)
    above = signs.search(text, 0, tune.book.tunes[0].start)
    return bool(above or signs.search(text, tune.start, min(tune.end, tune.start + 1000)))


def told(tune: Tune, name: str) -> str:
    """The value of one of Maestro's `%%` lines, in a part or above the first."""
    text, line = tune.book.source.text, re.compile(rf"(?m)^%%{name}[ \t]+(.*)")
    found = line.search(text, tune.start, tune.end) or line.search(
        text, 0, tune.book.tunes[0].start
    )
    return found[1].strip() if found else ""


def give_instrument(part: Part) -> None:
    names = told(part.tune, "made-for"), told(part.tune, "part-name"), part.tune.title
    instrument = next(filter(None, map(_instrument_in, names)), _LUTE)
    part.directives.append("propagate-accidentals octave")
    if instrument.drums is None:
        part.directives.append(f"MIDI program {instrument.program}")
        part.properties = f"transpose={12 * instrument.octaves}" if instrument.octaves else ""
        return
    part.properties = "clef=perc"
    part.directives.append("MIDI channel 10")
    notes = {note: instrument.drums.get(_pitch(note)) for note in _spell_out_drums(part)}
    part.directives += [f"MIDI drummap {note} {drum}" for note, drum in notes.items() if drum]


def _instrument_in(name: str) -> Instrument | None:
    """The last that is named, since a title starts with the song's."""
    words = name.replace("_", " ")
    found = [
        (match.end(), -match.start(), instrument)
        for instrument in _INSTRUMENTS
        for match in re.finditer(rf"(?i)(?<![a-z])(?:{instrument.name})(?![a-z])", words)
    ]
    return max(found, key=lambda each: each[:2])[2] if found else None


def _spell_out_drums(part: Part) -> list[str]:
    """Write out each sharp or flat that a note takes from its bar, as a drum map needs."""
    notes: dict[str, None] = {}
    signs: dict[str, str] = {}
    for token in part.body:
        if token.kind == "bar":
            signs.clear()
        elif token.kind == "note" and (note := re.match(r"([_=^]*)([A-Ga-g][,']*)", token.text)):
            sign = signs[note[2]] = note[1] or signs.get(note[2], "")
            if sign != note[1] and sign != "=":
                part.changes[token.start, token.start] = sign
            notes[sign.strip("=") + note[2]] = None
    return [*notes]
