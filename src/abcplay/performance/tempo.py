"""One tempo map for the tune, from the rhythm, `Q:` fields and words in any voice."""

from bisect import bisect_left, bisect_right
from fractions import Fraction

from abcplay.notation.ast import Change
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.meter import Meter
from abcplay.notation.fields.tempo import Tempo
from abcplay.performance.sequence import FASTEST, SLOWEST, TempoChange
from abcplay.records import NamedTuple
from abcplay.score.measures import Fermata, Measure, Visit
from abcplay.score.score import Score
from abcplay.score.words.rhythms import NO_RHYTHM, Rhythm, tempo_for_word, usual_tempo
from abcplay.score.words.tempo_words import TempoWords, read_tempo_words


class _Mark(NamedTuple):
    tempo: Tempo | TempoWords
    meter: Meter
    is_field: bool  # a `Q:`, which counts before words over the music


class TempoMap:
    """The tempo at each place as written, with `--tempo` and `--speed` applied."""

    def __init__(
        self,
        score: Score,
        bpm: float | None,
        set_beats: dict[object, Fraction] | None,
        speed: float,
    ) -> None:
        header, rhythm, first = score.piece.header, score.rhythm, score.opening
        self._score, self._source = score, header.tempo
        self._changes: dict[Measure, list[tuple[int, int]]] = {}  # offset and written tick
        self._gradual: set[int] = set()
        self._has_fermatas = False
        self._marks: dict[int, _Mark] = {}  # by written tick
        if header.tempo and (mark := self._read(header.tempo)):
            self._marks[0] = _Mark(mark, first.meter, is_field=True)
        for voice in reversed(score.voices):  # so that the top voice has the last word
            for measure in voice.measures:
                if measure.events:
                    self._collect(measure, first.length if first.phase else 0)
        usual = TempoChange(0, usual_tempo(rhythm, first.meter), first.meter.beat)
        written = _resolve(self._marks, usual, rhythm, self._gradual)
        self._ticks = sorted(written)
        self._written = [written[tick] for tick in self._ticks]
        self._factor = speed / 100
        if bpm:
            opening = written[0]
            beat = opening.beat
            if set_beats is not None:  # one pulse, however each tune's `Q:` is spelled
                meter = first.meter
                is_alike = rhythm is not NO_RHYTHM  # then 4/4 and C| are one meter
                kind = (rhythm, meter.length) if is_alike else meter[1:]
                beat = set_beats.setdefault(kind, max(beat, meter.beat))
            self._factor *= bpm * 4 * float(beat) / opening.quarters_a_minute
        self._rates = [
            possible_tempo(p.quarters_a_minute * self._factor) / 60 for p in self._written
        ]

    def quarters_a_second(self, measure: Measure) -> float:
        return self._rates[bisect_right(self._ticks, measure.written) - 1]

    def as_played(
        self, orders: list[list[Visit]], plain: bool, ticks_per_quarter: int
    ) -> list[TempoChange]:
        first = next(visits[0].measure for visits in orders if visits)
        tempos = {0: self._at(first.written)}
        for visits in reversed(orders) if self._changes else ():
            if any(visit.measure in self._changes for visit in visits):
                tempos |= self._follow(visits)
        played = [
            TempoChange(tick, tempos[tick].quarters_a_minute * self._factor, tempos[tick].beat)
            for tick in sorted(tempos)
        ]
        if plain or not (self._gradual or self._has_fermatas):
            return played
        from abcplay.performance.rubato import with_fermatas, with_gradual_changes

        if self._gradual:
            stops = sorted({*self._ticks, *self._gradual})
            played = with_gradual_changes(played, orders, stops, max(ticks_per_quarter // 2, 1))
        return with_fermatas(played, orders)

    def within_range(self, tempos: list[TempoChange], log: Log) -> list[TempoChange]:
        kept = []
        for tempo in tempos:
            rate = possible_tempo(tempo.quarters_a_minute)
            if rate != tempo.quarters_a_minute and self._source:
                message = f"the tempo is too {'slow' if rate == SLOWEST else 'fast'} for MIDI"
                log.add("tempo-range", self._source, message, f"played at 1/4={rate:g}")
            kept.append(tempo._replace(quarters_a_minute=rate))
        return kept

    def _collect(self, measure: Measure, first_downbeat: int) -> None:
        for offset, event in measure.events:
            self._has_fermatas |= isinstance(event, Fermata)
            is_field = isinstance(event, Change)
            mark = self._read(event) if isinstance(event, Change) else event
            tick = measure.written + offset
            if isinstance(mark, TempoWords) and mark.kind == "gradual":
                self._gradual.add(tick)
            elif isinstance(mark, Tempo | TempoWords):
                if tick == first_downbeat and not is_field:
                    tick = 0  # such words are for the pickup too
                if is_field or not (tick in self._marks and self._marks[tick].is_field):
                    self._marks[tick] = _Mark(mark, measure.meter, is_field)
                self._changes.setdefault(measure, []).append((offset, tick))

    def _read(self, change: Change) -> Tempo | TempoWords | None:
        tempo = change.value
        if not isinstance(tempo, Tempo):
            return None
        self._source = self._source or change
        if tempo.rate:
            return self._score.meant(tempo)
        return read_tempo_words(tempo.words, among_others=True)

    def _at(self, written: int) -> TempoChange:
        return self._written[bisect_right(self._ticks, written) - 1]

    def _follow(self, visits: list[Visit]) -> dict[int, TempoChange]:
        tempos = {}
        expected = 0
        for measure, start, _ in visits:
            # Skipping to a later ending carries the tempo on; any other leap takes the written one.
            if measure.written != expected and not (measure.ending and measure.written > expected):
                tempos[start] = self._at(measure.written)
            for offset, tick in self._changes.get(measure, ()):
                tempos[start + offset] = self._at(tick)
            expected = measure.written + measure.length
        return tempos


def possible_tempo(rate: float) -> float:
    return min(max(rate, SLOWEST), FASTEST)


def _resolve(
    marks: dict[int, _Mark], usual: TempoChange, rhythm: Rhythm, gradual: set[int]
) -> dict[int, TempoChange]:
    written = {0: usual}
    steady = current = usual  # `current` has any "slower" or "faster" in it too
    in_figures = None
    starts, before = sorted(gradual), 0
    for tick, (mark, meter, is_field) in sorted(marks.items(), key=lambda entry: entry[0]):
        follows_gradual = bisect_left(starts, tick) > bisect_left(starts, before)
        if isinstance(mark, Tempo):
            beat = mark.beat or meter.beat
            steady = TempoChange(
                0, (mark.rate or 0) * 4 * float(beat), meter.beat if mark.bare else beat
            )
            in_figures = steady
        elif mark.kind == "steady":
            steady = TempoChange(0, tempo_for_word(mark.amount, rhythm, meter), meter.beat)
        elif mark.kind == "tempo primo" or (
            mark.kind == "a tempo" and is_field and not follows_gradual
        ):
            steady = written[0]
        elif mark.kind == "a tempo" and not follows_gradual and current == steady:
            steady = in_figures or steady  # it undoes a word such as "Slow"
        if isinstance(mark, TempoWords) and mark.kind == "sudden":
            current = current._replace(
                quarters_a_minute=possible_tempo(current.quarters_a_minute * mark.amount)
            )
        else:
            current = steady
        written[tick], before = current._replace(tick=tick), tick
    return written
