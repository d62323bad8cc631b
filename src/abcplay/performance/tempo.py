"""One tempo map for the tune, from `Q:` fields in any voice, the rhythm and the fermatas."""

import re
from bisect import bisect_right
from fractions import Fraction

from abcplay.notation.ast import Change, Header
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.meter import Meter
from abcplay.notation.fields.tempo import Tempo
from abcplay.notation.source.escapes import fold
from abcplay.performance.expression.rhythms import Rhythm, counted_beat
from abcplay.performance.measures import Fermata, Measure, Visit
from abcplay.performance.sequence import TempoChange

TEMPO_WORDS = {
    "grave": 40, "largo": 50, "lento": 54, "larghetto": 62, "adagio": 70, "adagietto": 74,
    "andante": 84, "andantino": 92, "maestoso": 88, "moderato": 108, "allegretto": 116,
    "allegro": 132, "vivace": 152, "vivo": 152, "presto": 176, "prestissimo": 200,
    "slow": 66, "slowly": 66, "moderate": 104, "moderately": 104, "lively": 132,
    "brisk": 132, "briskly": 132, "quick": 140, "quickly": 140, "fast": 144,
}  # fmt: skip
_FERMATA_STRETCH = 2
# In quarter notes a minute. A MIDI file's 24-bit tempo cannot be slower.
SLOWEST, FASTEST = 3.58, 100_000


class TempoMap:
    """The tempo at each place as written, with `--tempo` and `--speed` applied."""

    def __init__(
        self,
        header: Header,
        rhythm: Rhythm,
        voices: list[list[Measure]],
        bpm: float | None,
        speed: float,
    ) -> None:
        meter = next((m.meter for m in voices[0] if m.length), header.meter)
        usual = TempoChange(0, rhythm.tempo * 4 * float(counted_beat(rhythm, meter)), meter.beat)
        self._source = header.tempo
        written = {0: (header.tempo and _read(header.tempo, meter, 0)) or usual}
        self._changes: dict[Measure, list[tuple[int, TempoChange]]] = {}
        for measures in reversed(voices):  # so that the top voice has the last word
            for measure in measures:
                for offset, event in measure.events:
                    if isinstance(event, Change) and (
                        tempo := _read(event, measure.meter, measure.written + offset, written[0])
                    ):
                        written[tempo.tick] = tempo
                        self._changes.setdefault(measure, []).append((offset, tempo))
                        self._source = self._source or event
        self._ticks = sorted(written)
        self._written = [written[tick] for tick in self._ticks]
        self._factor = speed / 100
        if bpm:
            opening = written[0]
            self._factor *= bpm * 4 * float(opening.beat) / opening.quarters_a_minute
        self._rates = [_possible(p.quarters_a_minute * self._factor) / 60 for p in self._written]

    def quarters_a_second(self, measure: Measure) -> float:
        return self._rates[bisect_right(self._ticks, measure.written) - 1]

    def as_played(self, orders: list[list[Visit]], fermatas: bool) -> list[TempoChange]:
        first = next(visits[0].measure for visits in orders if visits)
        tempos = {0: self._at(first.written)}
        for visits in reversed(orders) if self._changes else ():
            if any(visit.measure in self._changes for visit in visits):
                tempos |= self._follow(visits)
        played = [
            TempoChange(tick, tempos[tick].quarters_a_minute * self._factor, tempos[tick].beat)
            for tick in sorted(tempos)
        ]
        return _with_fermatas(played, _held_spans(orders)) if fermatas else played

    def within_range(self, tempos: list[TempoChange], log: Log) -> list[TempoChange]:
        kept = []
        for tempo in tempos:
            rate = _possible(tempo.quarters_a_minute)
            if rate != tempo.quarters_a_minute and self._source:
                message = f"the tempo is too {'slow' if rate == SLOWEST else 'fast'} for MIDI"
                log.add("tempo-range", self._source, message, f"played at 1/4={rate:g}")
            kept.append(tempo._replace(quarters_a_minute=rate))
        return kept

    def _at(self, written: int) -> TempoChange:
        return self._written[bisect_right(self._ticks, written) - 1]

    def _follow(self, visits: list[Visit]) -> dict[int, TempoChange]:
        tempos = {}
        expected = 0
        for measure, start, _ in visits:
            # Skipping to a later ending carries the tempo on; any other leap takes the written one.
            if measure.written != expected and not (measure.ending and measure.written > expected):
                tempos[start] = self._at(measure.written)
            for offset, tempo in self._changes.get(measure, ()):
                tempos[start + offset] = tempo
            expected = measure.written + measure.length
        return tempos


def _possible(rate: float) -> float:
    return min(max(rate, SLOWEST), FASTEST)


def _read(
    change: Change, meter: Meter, tick: int, opening: TempoChange | None = None
) -> TempoChange | None:
    tempo = change.value
    if not isinstance(tempo, Tempo):
        return None
    if tempo.rate and tempo.beat:
        shown: Fraction = meter.beat if tempo.bare else tempo.beat
        return TempoChange(tick, tempo.rate * 4 * float(tempo.beat), shown)
    words = re.findall("[a-z]+", fold(tempo.words))
    if opening and words in (["a", "tempo"], ["tempo", "i"], ["tempo", "primo"]):
        return opening._replace(tick=tick)
    rate = next((TEMPO_WORDS[word] for word in words if word in TEMPO_WORDS), None)
    return TempoChange(tick, rate * 4 * float(meter.beat), meter.beat) if rate else None


def _held_spans(orders: list[list[Visit]]) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for start, end in sorted(
        (max(visit.start + offset, 0), visit.start + offset + event.length)
        for visits in orders
        for visit in visits
        for offset, event in visit.measure.events
        if isinstance(event, Fermata)
    ):
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return spans


def _with_fermatas(tempos: list[TempoChange], spans: list[tuple[int, int]]) -> list[TempoChange]:
    """A fermata slows the clock, so it holds every voice and no note moves."""
    edges = [tick for span in spans for tick in span]
    ticks = [tempo.tick for tempo in tempos]
    result = []
    for tick in sorted({*ticks, *edges}):
        _, rate, beat = tempos[bisect_right(ticks, tick) - 1]
        is_held = bisect_right(edges, tick) % 2
        result.append(
            TempoChange(tick, max(rate / _FERMATA_STRETCH, SLOWEST) if is_held else rate, beat)
        )
    return result
