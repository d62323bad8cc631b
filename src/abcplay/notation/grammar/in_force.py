"""The key, meter and unit length in force, as fields change them."""

import re
from fractions import Fraction
from functools import lru_cache

from abcplay.notation import limits
from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.fields import keys
from abcplay.notation.fields.clefs import (
    STEM_WORDS,
    Clef,
    is_clef,
    read_clef,
    split_properties,
    unplayed_property,
)
from abcplay.notation.fields.directives import Directive, read_directives
from abcplay.notation.fields.meter import (
    FREE_METER,
    Meter,
    meant_meter,
    meant_unit,
    read_meter,
    read_unit,
)
from abcplay.notation.fields.tempo import Tempo, read_tempo
from abcplay.notation.tokens import Token

# Those that are read elsewhere, or are only words about the tune.
_KNOWN_FIELDS = frozenset({*"ABCDEFGHNOPRSTWXZsw+", "prose"})
_VOICE_ORDERS = (
    r"\b(?:(?:program|volume|transpose|instrument|channel|octave) -?[0-9][0-9 ]*|mute\b)"
)
_VOICE_ORDERS += r"|(?<!\S)[-+](?:8|15)\b"
_EIGHTH = Fraction(1, 8)


class FieldsInForce:
    def __init__(self, log: Log) -> None:
        self.key = keys.C_MAJOR
        self.meter = FREE_METER
        self.unit = _EIGHTH
        self.is_by_maestro = False
        self._log = log

    def copy(self) -> "FieldsInForce":
        other = FieldsInForce(self._log)
        other.key, other.meter, other.unit = self.key, self.meter, self.unit
        other.is_by_maestro = self.is_by_maestro
        return other

    def apply(self, field: Token) -> list[Change]:
        """Take in a field, and return its nodes for the tree."""
        try:
            return [Change(field.start, field.end, value) for value in self._read(field)]
        except Mistake as mistake:
            self._log.mistake(mistake, field)
            return []
        except limits.LimitError as error:
            raise limits.LimitError(str(error), field.start) from error

    def _read(self, field: Token) -> list[keys.Key | Clef | Meter | Tempo | Directive]:
        match field.kind:
            case "K":
                self.key, clef, mistake = keys.read_key(field.text, self.key)
                if mistake:
                    self._log.mistake(mistake, field)
                return [self.key, clef]
            case "V":
                return [self._voice(field)]
            case "M":
                self.meter = read_meter(self._meant(field, meant_meter(field.text), "bad-meter"))
                return [self.meter]
            case "L":
                self.unit = read_unit(self._meant(field, meant_unit(field.text), "bad-unit-length"))
            case "Q":
                tempo = read_tempo(field.text, self.unit)
                if tempo.bare and self.is_by_maestro:  # as its own player counts
                    tempo = tempo._replace(beat=Fraction(1, self.meter.denominator), bare=False)
                return [tempo]
            case "I":
                return [*read_directives(field.text, self.unit)]
            case kind if kind not in _KNOWN_FIELDS:
                raise Mistake("unplayed-field", f"there is no {kind}: field", "ignored")
        return []

    def _meant(self, field: Token, meant: str | None, name: str) -> str:
        if meant:
            message = f"`{field.text}` is not written as a fraction"
            self._log.add(name, field, message, f"played as {field.kind}:{meant}")
        return meant or field.text

    def _voice(self, field: Token) -> Clef:
        clef, unplayed = _read_voice(field.text)
        if unplayed:
            self._log.mistake(unplayed, field)
        return clef


@lru_cache(maxsize=256)
def _read_voice(text: str) -> tuple[Clef, Mistake | None]:
    words, properties = split_properties(text)
    known = [w for w in words[1:] if is_clef(w) or (w in STEM_WORDS and w != "none")]
    clef, unplayed = read_clef(known, properties)
    if words[1:] and (order := re.search(_VOICE_ORDERS, " ".join(words[1:]))):
        unplayed = unplayed_property(order[0])
    if words[:1] == ["*"]:  # every voice, in ABC 2.2
        unplayed = unplayed_property("V:*")
    return clef, unplayed
