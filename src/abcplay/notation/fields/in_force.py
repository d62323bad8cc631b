"""The key, meter and unit length in force, as fields change them."""

from fractions import Fraction

from abcplay.notation import limits
from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.fields import keys
from abcplay.notation.fields.directives import Directive, read_directives
from abcplay.notation.fields.meter import FREE_METER, Meter, read_meter, read_unit
from abcplay.notation.fields.tempo import Tempo, read_tempo
from abcplay.notation.tokens import Token

_EIGHTH = Fraction(1, 8)


class FieldsInForce:
    def __init__(self, log: Log) -> None:
        self.key = keys.C_MAJOR
        self.meter = FREE_METER
        self.unit = _EIGHTH
        self._log = log

    def copy(self) -> "FieldsInForce":
        other = FieldsInForce(self._log)
        other.key, other.meter, other.unit = self.key, self.meter, self.unit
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

    def _read(self, field: Token) -> list[keys.Key | keys.Clef | Meter | Tempo | Directive]:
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
                self.meter = read_meter(field.text)
                return [self.meter]
            case "L":
                self.unit = read_unit(field.text)
            case "Q":
                return [self._tempo(field)]
            case "I":
                return [*read_directives(field.text, self.unit)]
        return []

    def _tempo(self, field: Token) -> Tempo:
        tempo = read_tempo(field.text, self.unit)
        if tempo.bare:
            message = f"this counts unit notes, so it means Q:{tempo.beat}={tempo.rate:g}"
            help = f"if you meant beats, write Q:{self.meter.beat}={tempo.rate:g}"
            if tempo.beat == self.meter.beat:
                help = "that spelling is clearer"
            self._log.add("bare-tempo", field, message, help)
        return tempo
