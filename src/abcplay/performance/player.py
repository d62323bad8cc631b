"""The player visitor: it walks a voice in playing order and schedules its notes."""

from operator import itemgetter
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.ast import Note
from abcplay.performance.context import Context
from abcplay.performance.expression.articulation import GAP, Articulation, PlainArticulation
from abcplay.performance.expression.ornaments import OrnamentStyle, starts_anew
from abcplay.performance.expression.swing import apply_ratio, apply_swing
from abcplay.performance.sequence import DRUMS, MidiNote
from abcplay.score.measures import Measure, TimedNote, Visit
from abcplay.score.midi.settings import MidiSettings


class _TiedNotes(NamedTuple):
    """Notes tied together, of which the last is tied onward."""

    first: TimedNote
    last: TimedNote
    start: int
    end: int
    articulation: PlainArticulation
    phase: int


class Player:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._notes: list[MidiNote] = []
        self._chains: list[_TiedNotes] = []
        self._articulations: dict[tuple[object, ...], PlainArticulation] = {}
        # The settings, start and notes with which each measure was played, for its repeats.
        self._played: dict[Measure, tuple[MidiSettings, int, list[MidiNote]]] = {}
        self._shaped: set[Measure] = set()
        self._may_swing = bool(context.rhythm.swing or context.swing_ratio)
        # By where each tied note is written. A tie into one ending need not suit the other.
        self._joined: set[int] = set()
        self._join_ticks: set[int] = set()
        self._loose: dict[int, tuple[Note, bool]] = {}

    def play(self, visits: list[Visit], settings_by_visit: list[MidiSettings]) -> list[MidiNote]:
        notes = self._notes
        for (measure, start, _), settings in zip(visits, settings_by_visit, strict=True):
            if self._chains or measure.has_ties:
                self._play_with_ties(measure, start, self._articulation(measure, settings))
            elif (earlier := self._played.get(measure)) and earlier[0] is settings:
                shift = start - earlier[1]
                for on, off, channel, pitch, velocity, bend in earlier[2]:
                    notes.append((on + shift, off + shift, channel, pitch, velocity, bend))
            else:
                first = len(notes)
                self._articulation(measure, settings).play_all(measure, start, notes)
                self._played[measure] = settings, start, notes[first:]
            if len(notes) > limits.NOTES:
                return notes  # the caller refuses it
        for chain in self._chains:
            self._break(chain, has_successor=False)
        if self._context.is_whole_tune:
            self._report_ties()
        notes.sort()
        if visits and any(each.may_be_legato for each in self._articulations.values()):
            self._part_repeated_notes(visits[0].measure)
        return notes

    def _articulation(self, measure: Measure, settings: MidiSettings) -> PlainArticulation:
        """Make a measure ready to play, and return the articulation to play it with."""
        context = self._context
        if context.plain:
            plain = (id(settings),)
            if plain not in self._articulations:
                self._articulations[plain] = PlainArticulation(settings, context)
            return self._articulations[plain]
        if (self._may_swing or settings.ratio) and measure not in self._shaped:
            self._shaped.add(measure)
            if swing := context.swing(measure):
                apply_swing(measure, swing)
            if settings.ratio:
                apply_ratio(measure, *settings.ratio)
        tempo = context.tempo_map.quarters_a_second(measure)
        key = id(settings), id(measure.meter), tempo, measure.key.pipes
        if not (articulation := self._articulations.get(key)):
            quarter = context.ticks_per_quarter
            share, length = settings.grace_share, settings.grace_length
            style = OrnamentStyle(
                *(tempo * quarter, quarter, context.rhythm.dance, measure.key.pipes),
                settings.channel == DRUMS,
                share and share[0] / share[1],
                length and 4 * quarter * length[0] / length[1],
            )
            articulation = self._articulations[key] = Articulation(
                settings, context, measure, style
            )
        return articulation

    def _play_with_ties(
        self, measure: Measure, bar_start: int, articulation: PlainArticulation
    ) -> None:
        for note in measure.notes:
            start = bar_start + note.offset
            end = start + note.length
            chain = self._continued_by(note, start) if self._chains else None
            if chain and not self._context.plain and starts_anew(note.embellishment):
                self._finish(chain)
                note.pitch, chain = chain.first.pitch, None
            if chain:
                chain = chain._replace(last=note, end=end)
            elif note.written.tied:
                chain = _TiedNotes(note, note, start, end, articulation, measure.phase)
            else:
                articulation.play(note, note, start, end, measure.phase, self._notes)
                continue
            if note.written.tied:
                self._chains.append(chain)
                limits.check(len(self._chains), 128, "notes tied at once", note.written.start)
            else:
                self._finish(chain)
        self._break_chains_before(bar_start + measure.length, measure, bar_start)

    def _continued_by(self, note: TimedNote, start: int) -> _TiedNotes | None:
        for chain in self._chains:
            same_line = (
                note.written.accidental is None and note.written.step == chain.last.written.step
            )
            if chain.end == start and (same_line or note.pitch == chain.first.pitch):
                self._chains.remove(chain)
                self._joined.add(chain.last.written.start)
                self._join_ticks.add(start)
                return chain
        return None

    def _break_chains_before(self, tick: int, measure: Measure, bar_start: int) -> None:
        stale = [chain for chain in self._chains if chain.end < tick]
        self._chains = [chain for chain in self._chains if chain.end >= tick]
        for chain in stale:
            successors = [s for s in measure.notes if bar_start + s.offset == chain.end]
            if chain.end in self._join_ticks:  # a tie after a chord is for the notes that go on
                self._joined.add(chain.last.written.start)
            self._break(chain, bool(successors))

    def _break(self, chain: _TiedNotes, has_successor: bool) -> None:
        self._loose.setdefault(chain.last.written.start, (chain.last.written, has_successor))
        self._finish(chain)

    def _finish(self, chain: _TiedNotes) -> None:
        chain.articulation.play(
            chain.first, chain.last, chain.start, chain.end, chain.phase, self._notes
        )

    def _report_ties(self) -> None:
        for place, (note, has_successor) in self._loose.items():
            if place in self._joined:
                continue
            if has_successor:
                message = "this tie joins two different pitches"
                help = "played as two notes; a slur is written (EG)"
                self._context.log.add_at("tie-pitch", note.end, note.end + 1, message, help)
            else:
                message = "no note follows this tie"
                self._context.log.add_at("dangling-tie", note.end, note.end + 1, message, "ignored")

    def _part_repeated_notes(self, first: Measure) -> None:
        """Even under a slur, a note is heard twice only if it stops in between."""
        context, notes = self._context, self._notes
        gap = round(GAP * context.tempo_map.quarters_a_second(first) * context.ticks_per_quarter)
        if {*map(itemgetter(0), notes)}.isdisjoint(map(itemgetter(1), notes)):
            return
        starts = {(note[0], note[3]) for note in notes}
        for index, note in enumerate(notes):
            if (note[1], note[3]) in starts:
                notes[index] = (note[0], note[1] - min(gap, (note[1] - note[0]) // 4), *note[2:])
