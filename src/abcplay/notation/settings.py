"""The key, meter and unit length in force, as fields change them."""

from fractions import Fraction

from abcplay.notation import fields, keys, limits
from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.tokens import Token


class Settings:
    def __init__(self, log: Log) -> None:
        self.key = keys.C_MAJOR
        self.meter = fields.FREE_METER
        self.unit = Fraction(1, 8)
        self._log = log

    def apply(self, field: Token) -> list[Change]:
        """Take in a field, and return its nodes for the tree."""
        try:
            return [Change(field.start, field.end, value) for value in self._read(field)]
        except Mistake as mistake:
            self._log.mistake(mistake, field)
            return []
        except limits.LimitError as error:
            raise limits.LimitError(str(error), field.start) from error

    def _read(
        self, field: Token
    ) -> list[keys.Key | keys.Clef | fields.Meter | fields.Tempo | fields.Directive]:
        match field.kind:
            case "K":
                self.key, clef, mistake = keys.read_key(field.text, self.key)
                if mistake:
                    self._log.mistake(mistake, field)
                return [self.key, clef]
            case "V":
                words, properties = keys.split_properties(field.text)
                return [keys.read_clef([*filter(keys.is_clef, words[1:])], properties)]
            case "M":
                self.meter = fields.read_meter(field.text)
                return [self.meter]
            case "L":
                self.unit = fields.read_unit(field.text)
            case "Q":
                return [self._tempo(field)]
            case "I":
                return [*fields.read_directives(field.text, self.unit)]
        return []

    def _tempo(self, field: Token) -> fields.Tempo:
        tempo = fields.read_tempo(field.text, self.unit)
        if tempo.bare:
            message = f"this counts unit notes, so it means Q:{tempo.beat}={tempo.rate:g}"
            help = f"if you meant beats, write Q:{self.meter.beat}={tempo.rate:g}"
            if tempo.beat == self.meter.beat:
                help = "that spelling is clearer"
            self._log.add("bare-tempo", field, message, help)
        return tempo
