"""Tempo in words, over the music or in a `Q:` field."""

import re
from functools import lru_cache
from typing import Literal

from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.source.escapes import fold
from abcplay.records import NamedTuple

# Beats a minute
TEMPO_WORDS = {
    "grave": 40, "largo": 50, "lento": 54, "larghetto": 62, "adagio": 70, "adagietto": 74,
    "andante": 84, "andantino": 92, "maestoso": 88, "moderato": 108, "allegretto": 116,
    "allegro": 132, "vivace": 152, "vivo": 152, "presto": 176, "prestissimo": 200,
    "slow": 66, "slowly": 66, "moderate": 104, "moderately": 104, "lively": 132,
    "brisk": 132, "briskly": 132, "quick": 140, "quickly": 140, "fast": 144,
    "langsam": 66, "massig": 104, "lebhaft": 132, "schnell": 144,
    "lent": 60, "lentement": 60, "modere": 104, "vif": 144, "vite": 144,
}  # fmt: skip
# The share by which the tempo changes: at once, and by the end of a gradual change.
_SUDDEN = {"slower": -0.15, "meno mosso": -0.15, "faster": 0.15, "quicker": 0.15, "piu mosso": 0.15}
_SLOWING = r"rit|ritard\w*|riten\w*|rall?|rallent\w*|allarg\w*|slowing(?: down)?|slow down"
_QUICKENING = r"acc?el|accel+er\w*|string|stringendo|speed(?:ing)? up"
_GRADUAL = 0.3
_DEGREES = {"poco": 0.5, "little": 0.5, "molto": 1.5, "much": 1.5}
_BACK = r"a(?: la)? tempo|atempo|in tempo|tempo"
_FIRST = r"(?:a )?tempo (?:i|1|1o|primo)|come prima"
# These may stand beside a tempo word without making a remark of it.
_QUALIFIERS = frozenset(
    """a and assai brio cantabile con e ed espressivo et etwas fairly giocoso giusto grazioso little
    ma molto moto much nicht non not pas trop pastorale poco quasi rather sehr sostenuto spirito
    spiritoso too tranquillo tres troppo un very zu""".split()  # noqa: SIM905
)


class TempoWords(NamedTuple):
    kind: Literal["steady", "sudden", "gradual", "a tempo", "tempo primo"]
    amount: float = 0  # beats a minute for a steady tempo, else the ratio to the one before


@lru_cache(maxsize=256)
def read_tempo_words(text: str, among_others: bool = False) -> TempoWords | None:
    """Over the music, the whole text must be about the tempo: "Slow", but not "slow in the MS"."""
    words = re.findall("[a-z0-9]+", fold(text[:200]))
    if re.fullmatch(_BACK, " ".join(words)):
        return TempoWords("a tempo")
    if re.fullmatch(_FIRST, " ".join(words)):
        return TempoWords("tempo primo")
    phrase = " ".join(word for word in words if word not in _QUALIFIERS)
    is_bit_by_bit = "poco a poco" in " ".join(words)
    degree = next((_DEGREES[word] for word in words if word in _DEGREES and not is_bit_by_bit), 1)
    if phrase in _SUDDEN:
        return TempoWords("sudden", 1 + _SUDDEN[phrase] * degree)
    if gradual := re.fullmatch(f"(?:({_SLOWING})|{_QUICKENING})(?: al fine)?", phrase):
        return TempoWords("gradual", 1 + (-_GRADUAL if gradual[1] else _GRADUAL) * degree)
    rates = [TEMPO_WORDS[word] for word in words if word in TEMPO_WORDS]
    if rates and words[0] in ("not", "non", "nicht", "pas"):
        rates[0] = TEMPO_WORDS["moderate"]  # "not too fast"
    is_whole = among_others or len(rates) == len(phrase.split())
    return TempoWords("steady", rates[0]) if rates and is_whole else None


def check_tempo_field(change: Change, log: Log) -> TempoWords | None:
    """What a `Q:` with no figures says. Words that are not played get a note."""
    tempo = change.value
    assert isinstance(tempo, Tempo)
    if "swing" in tempo.words.lower():
        help = "ignored; write R:hornpipe; or use `swing=...`"
        log.add("unplayed-field", change, "abcplay does not take swing from Q:", help)
    words = None if tempo.rate else read_tempo_words(tempo.words, among_others=True)
    if tempo.words and not (tempo.rate or words):
        help = "ignored; add figures, as in Q:1/4=120"
        log.add("unplayed-field", change, f"abcplay has no tempo for `{tempo.words}`", help)
    return words
