"""What `Q:120` counts. The standard says unit notes, but many set it by ear in quarters."""

from fractions import Fraction

from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.meter import Meter
from abcplay.notation.fields.tempo import Tempo
from abcplay.score.words.rhythms import Rhythm, usual_tempo

_QUARTER = Fraction(1, 4)
# In quarter notes a minute
_CRAWLING, _ABSURD, _ABSURD_IN_A_DANCE = 45, 240, 200


def counts_quarters(fields: list[tuple[Change, Meter]], rhythm: Rhythm, log: Log) -> bool:
    """The first bare tempo decides for all, since a writer has one habit. Each gets a note."""
    in_quarters = None
    for change, meter in fields:
        tempo = change.value
        if not (isinstance(tempo, Tempo) and tempo.bare and tempo.rate and tempo.beat):
            continue
        if in_quarters is None:
            usual = usual_tempo(rhythm, meter) if rhythm.dance else 0
            fastest = max(_ABSURD_IN_A_DANCE, usual * 3 / 2) if usual else _ABSURD
            is_slow = tempo.rate * 4 * tempo.beat < max(_CRAWLING, usual * 2 / 3)
            in_quarters = is_slow and tempo.beat < _QUARTER and tempo.rate <= fastest
        rate = f"{tempo.rate:g}"
        message = f"this counts unit notes, so it means Q:{tempo.beat}={rate}"
        help = f"if you meant beats, write Q:{meter.beat}={rate}"
        if in_quarters:
            message = f"this is taken to count quarter notes, as Q:1/4={rate}"
            help = f"unit notes would be too slow; if you meant them, write Q:{tempo.beat}={rate}"
        elif tempo.beat == meter.beat:
            help = "that spelling is clearer"
        log.add("bare-tempo", change, message, help)
    return bool(in_quarters)
