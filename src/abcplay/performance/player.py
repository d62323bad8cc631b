"""The player visitor: it walks a voice in playing order and schedules its notes."""

from operator import itemgetter
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.ast import Note
from abcplay.performance.lilt import apply_lilt, apply_ratio
from abcplay.performance.measure import Measure, Sound, Visit
from abcplay.performance.ornaments import Manner
from abcplay.performance.sequence import Tone
from abcplay.performance.setup import Setup
from abcplay.performance.stage import Stage
from abcplay.performance.touch import GAP, PlainTouch, Touch


class _Chain(NamedTuple):
    """Notes tied together, of which the last is tied onward."""

    first: Sound
    last: Sound
    start: int
    end: int
    touch: PlainTouch
    phase: int


class Player:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._tones: list[Tone] = []
        self._chains: list[_Chain] = []
        self._touches: dict[tuple[object, ...], PlainTouch] = {}
        # The setup, start and tones with which each measure was played, for its repeats.
        self._played: dict[Measure, tuple[Setup, int, list[Tone]]] = {}
        self._shaped: set[Measure] = set()
        # By where each tied note is written. A tie into one ending need not suit the other.
        self._joined: set[int] = set()
        self._join_ticks: set[int] = set()
        self._loose: dict[int, tuple[Note, bool]] = {}

    def play(self, visits: list[Visit], setups: list[Setup]) -> list[Tone]:
        tones = self._tones
        for (measure, start, _), setup in zip(visits, setups, strict=True):
            if self._chains or measure.has_ties:
                self._play_with_ties(measure, start, self._touch(measure, setup))
            elif (earlier := self._played.get(measure)) and earlier[0] is setup:
                shift = start - earlier[1]
                for on, off, channel, pitch, velocity, bend in earlier[2]:
                    tones.append((on + shift, off + shift, channel, pitch, velocity, bend))
            else:
                first = len(tones)
                self._touch(measure, setup).play_all(measure, start, tones)
                self._played[measure] = setup, start, tones[first:]
            if len(tones) > limits.NOTES:
                return tones  # the conductor refuses it
        for chain in self._chains:
            self._break(chain, has_successor=False)
        if self._stage.is_whole_tune:
            self._report_ties()
        tones.sort()
        if visits and not self._stage.options.plain:
            self._part_repeated_notes(visits[0].measure)
        return tones

    def _touch(self, measure: Measure, setup: Setup) -> PlainTouch:
        """Make a measure ready to play, and return the touch to play it with."""
        stage = self._stage
        if stage.options.plain:
            plain = (id(setup),)
            if plain not in self._touches:
                self._touches[plain] = PlainTouch(setup, stage)
            return self._touches[plain]
        if measure not in self._shaped:
            self._shaped.add(measure)
            if lilt := stage.lilt(measure):
                apply_lilt(measure, lilt)
            if setup.ratio:
                apply_ratio(measure, *setup.ratio)
        pace = stage.tempos.quarters_a_second(measure)
        key = id(setup), id(measure.meter), pace, measure.key.pipes
        if key not in self._touches:
            quarter = stage.ticks_per_quarter
            share, length = setup.grace_share, setup.grace_length
            manner = Manner(
                *(pace * quarter, quarter, stage.rhythm.dance, measure.key.pipes),
                share and share[0] / share[1],
                length and 4 * quarter * length[0] / length[1],
            )
            self._touches[key] = Touch(setup, stage, measure, manner)
        return self._touches[key]

    def _play_with_ties(self, measure: Measure, bar_start: int, touch: PlainTouch) -> None:
        for sound in measure.sounds:
            start = bar_start + sound.offset
            end = start + sound.length
            if self._chains and (chain := self._continued_by(sound, start)):
                chain = chain._replace(last=sound, end=end)
            elif sound.note.tied:
                chain = _Chain(sound, sound, start, end, touch, measure.phase)
            else:
                touch.play(sound, sound, start, end, measure.phase, self._tones)
                continue
            if sound.note.tied:
                self._chains.append(chain)
                limits.check(len(self._chains), 128, "notes tied at once", sound.note.start)
            else:
                self._finish(chain)
        self._break_chains_before(bar_start + measure.length, measure, bar_start)

    def _continued_by(self, sound: Sound, start: int) -> _Chain | None:
        for chain in self._chains:
            same_line = sound.note.accidental is None and sound.note.step == chain.last.note.step
            if chain.end == start and (same_line or sound.pitch == chain.first.pitch):
                self._chains.remove(chain)
                self._joined.add(chain.last.note.start)
                self._join_ticks.add(start)
                return chain
        return None

    def _break_chains_before(self, tick: int, measure: Measure, bar_start: int) -> None:
        stale = [chain for chain in self._chains if chain.end < tick]
        self._chains = [chain for chain in self._chains if chain.end >= tick]
        for chain in stale:
            successors = [s for s in measure.sounds if bar_start + s.offset == chain.end]
            if chain.end in self._join_ticks:  # a tie after a chord is for the notes that go on
                self._joined.add(chain.last.note.start)
            self._break(chain, bool(successors))

    def _break(self, chain: _Chain, has_successor: bool) -> None:
        self._loose.setdefault(chain.last.note.start, (chain.last.note, has_successor))
        self._finish(chain)

    def _finish(self, chain: _Chain) -> None:
        chain.touch.play(chain.first, chain.last, chain.start, chain.end, chain.phase, self._tones)

    def _report_ties(self) -> None:
        for place, (note, has_successor) in self._loose.items():
            if place in self._joined:
                continue
            if has_successor:
                message = "this tie joins two different pitches"
                help = "played as two notes; a slur is written (EG)"
                self._stage.log.add_at("tie-pitch", note.end, note.end + 1, message, help)
            else:
                message = "no note follows this tie"
                self._stage.log.add_at("dangling-tie", note.end, note.end + 1, message, "ignored")

    def _part_repeated_notes(self, first: Measure) -> None:
        """Even under a slur, a note is heard twice only if it stops in between."""
        stage, tones = self._stage, self._tones
        gap = round(GAP * stage.tempos.quarters_a_second(first) * stage.ticks_per_quarter)
        if {*map(itemgetter(0), tones)}.isdisjoint(map(itemgetter(1), tones)):
            return
        starts = {(tone[0], tone[3]) for tone in tones}
        for index, tone in enumerate(tones):
            if (tone[1], tone[3]) in starts:
                tones[index] = (tone[0], tone[1] - min(gap, (tone[1] - tone[0]) // 4), *tone[2:])
