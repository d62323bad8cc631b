"""What the `R:` field means: a tempo, a swing and a backing pattern for each kind of tune."""

import re
from fractions import Fraction
from functools import lru_cache

from abcplay.notation.fields.meter import Meter
from abcplay.notation.source.escapes import fold
from abcplay.records import NamedTuple


class Rhythm(NamedTuple):
    tempo: int  # beats a minute
    cut_time: bool = False  # a bar of 4/4 has two beats, not four
    swing: tuple[float, ...] = ()  # the relative lengths of two or three notes written equal
    backing: str = ""  # see `patterns`; it is used in meters whose top number is in `fits`
    fits: tuple[int, ...] = ()
    dance: bool = True  # a grace note is then a quick cut, never a leaning note
    bars_in_three_eight: int = 0  # a minute, where that meter goes one in a bar


_SWUNG = (2, 1)
_MARCH = "b3zc2z2v3zc2z2"
_JIG = (11, 9, 10)
RHYTHMS = {
    "reel": Rhythm(104, cut_time=True),
    "rant": Rhythm(100, cut_time=True),
    "country dance": Rhythm(104, cut_time=True),
    "jig": Rhythm(112, swing=_JIG),
    "single jig": Rhythm(120),
    "slip jig": Rhythm(116, swing=_JIG),
    "slide": Rhythm(132),
    "hornpipe": Rhythm(80, cut_time=True, swing=_SWUNG),
    "clog": Rhythm(74, cut_time=True, swing=_SWUNG),
    "barndance": Rhythm(84, cut_time=True, swing=_SWUNG),
    "schottische": Rhythm(76, cut_time=True, swing=_SWUNG),
    "fling": Rhythm(86, cut_time=True, swing=_SWUNG),
    "strathspey": Rhythm(124, backing="b2zb2zb2zb2z", fits=(2, 4)),
    "polka": Rhythm(126, cut_time=True, backing="fzczvzcz", fits=(2, 4)),
    "march": Rhythm(108, backing=_MARCH, fits=(2, 4)),
    "waltz": Rhythm(138, backing="f4c3zc3z", fits=(3,)),
    "mazurka": Rhythm(144, swing=(3, 2), backing="f2c2cz", fits=(3,)),
    "polska": Rhythm(116, backing="b3zb2", fits=(3,)),
    "quickstep": Rhythm(120, backing=_MARCH, fits=(2, 4)),
    "retreat": Rhythm(88, backing="b3zc3zc3z", fits=(3,)),
    "triple hornpipe": Rhythm(104, backing="fcvcfc", fits=(3,)),
    "highland": Rhythm(86, cut_time=True, swing=_SWUNG),
    "bourree": Rhythm(126, cut_time=True, backing="b3zc3z", fits=(2, 4), bars_in_three_eight=72),
    "an dro": Rhythm(94, cut_time=True, backing="b3zb3z", fits=(2, 4)),
    "hanter dro": Rhythm(96, backing="b3zb3zb3z", fits=(3,)),
    "gavotte": Rhythm(76, cut_time=True, backing="b3zc3zv3zc3z", fits=(2, 4)),
    "cotillion": Rhythm(112, cut_time=True),
    "quadrille": Rhythm(116, cut_time=True),
    "galop": Rhythm(138, cut_time=True, backing="fzczvzcz", fits=(2, 4)),
    "two step": Rhythm(120, cut_time=True),
    "allemande": Rhythm(112),
    "morris": Rhythm(80, cut_time=True, swing=(3, 2), backing="b2zc2zb2zc2z", fits=(2, 4)),
    "halling": Rhythm(100, backing="b3zb3z", fits=(2, 4)),
    "slangpolska": Rhythm(108, backing="b3zc3zc3z", fits=(3,)),  # three even beats, in sixteenths
    "polonas": Rhythm(100, backing="f2c2c2c2c2c2", fits=(3,)),
    "hambo": Rhythm(132, swing=(3, 2), backing="b4c2z2v3z", fits=(3,)),
    "pols": Rhythm(148, swing=_SWUNG, backing="b3zb2", fits=(3,)),
    "springar": Rhythm(138, swing=_SWUNG, backing="b3zb3zb3z", fits=(3,)),
    "ganglat": Rhythm(104, swing=(6, 5), backing="b3zb3z", fits=(2, 4)),
    "engelska": Rhythm(116, cut_time=True, backing="fzczvzcz", fits=(2, 4)),
    "sarabande": Rhythm(66, dance=False),
    "hymn": Rhythm(88, backing="b", fits=(2, 3, 4, 6, 9, 12), dance=False),
    "minuet": Rhythm(116, dance=False),
    "air": Rhythm(68, backing="b", fits=(2, 3, 4, 6, 9, 12), dance=False),
}
_OTHER_NAMES = {
    "jigg": "jig",
    "slipjig": "slip jig",
    "hop jig": "slip jig",
    "barn dance": "barndance",
    "valse": "waltz",
    "vals": "waltz",
    "menuet": "minuet",
    "lament": "air",
    "lullaby": "air",
    "quick step": "quickstep",
    "retreat march": "retreat",
    "triple time hornpipe": "triple hornpipe",
    "three two": "triple hornpipe",
    "double hornpipe": "triple hornpipe",
    "andro": "an dro",
    "en dro": "an dro",
    "hanterdro": "hanter dro",
    "gavot": "gavotte",
    "gavotta": "gavotte",
    "cotillon": "cotillion",
    "gallop": "galop",
    "twostep": "two step",
    "walzer": "waltz",
    "wals": "waltz",
    "landler": "waltz",
    "marsch": "march",
    "marche": "march",
    "gigue": "jig",
    "scottish": "schottische",
    "schottis": "schottische",
    "reinlender": "schottische",
    "reinlendar": "schottische",
    "reinlander": "schottische",
    "rheinlander": "schottische",
    "jenkka": "schottische",
    "polskor": "polska",
    "sextondelspolska": "slangpolska",
    "slang polska": "slangpolska",
    "polonaise": "polonas",
    "poloness": "polonas",
    "hambopolska": "hambo",
    "hambo polska": "hambo",
    "springleik": "pols",
    "springdans": "springar",
    "ganglatar": "ganglat",
    "gang lat": "ganglat",
    "anglais": "engelska",
    "anglaise": "engelska",
    "menuett": "minuet",
    "minuetto": "minuet",
}
_ALSO_ADJECTIVES = ("scottish", "highland", "morris")  # as in `Scottish reel`
# These also end compound words, as in Bingsjöpolska, Rørospols and brudmarsch.
_COMPOUND = r"(?<=[a-z]{3})(?=(?:pols(?:ka)?|springar|marsch|(?<![ir])vals) )"
_MODERATE = 108  # beats a minute
_BEAT_WEIGHTS = {Fraction(1, 2): 0.7, Fraction(1, 8): 1.5}  # a long beat goes slower
_SLOW = 0.65  # as in `R:slow reel`
NO_RHYTHM = Rhythm(100, dance=False)


@lru_cache(maxsize=64)
def find_rhythm(text: str) -> Rhythm:
    """The rhythm with the longest name among the words of an `R:` field."""
    words = f" {' '.join(re.findall('[a-z]+', fold(text)))} "
    if any(part in words for part in ("pols", "springar", "marsch", "vals")):
        words += re.sub(_COMPOUND, " ", words)
    names = [n for n in (*RHYTHMS, *_OTHER_NAMES) if f" {n} " in words or f" {n}s " in words]
    name = max(names, key=lambda name: (name not in _ALSO_ADJECTIVES, len(name)), default="")
    rhythm = RHYTHMS.get(_OTHER_NAMES.get(name, name), NO_RHYTHM)
    is_slow = rhythm.dance and " slow " in words
    return rhythm._replace(tempo=round(rhythm.tempo * _SLOW)) if is_slow else rhythm


@lru_cache(maxsize=64)
def usual_tempo(rhythm: Rhythm, meter: Meter) -> float:
    """In quarter notes a minute."""
    if rhythm.bars_in_three_eight and meter[1:] == ((3,), 8):
        return rhythm.bars_in_three_eight * 1.5
    return rhythm.tempo * 4 * float(_counted_beat(rhythm, meter))


def tempo_for_word(rate: float, rhythm: Rhythm, meter: Meter) -> float:
    """In quarter notes a minute. A fast reel is faster than a usual one, whatever its meter."""
    if rhythm.dance:
        return usual_tempo(rhythm, meter) * min(max(rate / _MODERATE, 0.5), 1.25)
    return rate * 4 * float(meter.beat) * _BEAT_WEIGHTS.get(meter.beat, 1)


def _counted_beat(rhythm: Rhythm, meter: Meter) -> Fraction:
    """The note that a rhythm's tempo counts."""
    if rhythm.cut_time and meter.numerator == 4:
        return 2 * meter.beat
    if rhythm is not NO_RHYTHM and meter.numerator == 3 and rhythm.swing == _JIG:
        return meter.length
    if meter.denominator >= 8 and meter.numerator > 4 and not meter.compound:
        return 2 * meter.beat  # 7/8 and its kin go by in pairs and threes
    if meter.compound and rhythm.fits == (3,):
        return meter.beat / 3  # a waltz written two bars to one
    return meter.beat
