"""`I:` fields and `%%` lines."""

import re
from fractions import Fraction
from typing import NamedTuple


class Directive(NamedTuple):
    """A `%%` line or `I:` field."""

    name: str
    text: str
    unit: Fraction  # the unit note length there, which some directives count in


def read_directives(text: str, unit: Fraction) -> list[Directive]:
    """An `I:` field may hold several, as in `I:MIDI=program 73 MIDI=chordprog 24`."""
    if text[:4].upper() == "MIDI":
        commands = re.split(r"(?i)(?:^MIDI\b\s*=?|\bMIDI\s*=)", text)[1:]
        return [Directive("MIDI", command.strip(), unit) for command in commands]
    name, _, rest = text.replace("\t", " ").partition(" ")
    return [Directive(name, rest.strip(), unit)] if name == "propagate-accidentals" else []
