"""The player visitor: it walks a voice in playing order and schedules its notes."""

from itertools import count, pairwise
from operator import itemgetter, lt

from abcplay.notation import limits
from abcplay.performance.context import Context
from abcplay.performance.expression.articulation import GAP, Articulation, PlainArticulation
from abcplay.performance.expression.ornaments import OrnamentStyle, starts_anew
from abcplay.performance.sequence import MidiNote
from abcplay.score.measures import Measure
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.midi.settings import MidiSettings
from abcplay.score.score import ScoredVoice
from abcplay.score.ties import TiedNotes


class Player:
    def __init__(self, context: Context, voice: ScoredVoice) -> None:
        self._context, self._voice = context, voice
        self._notes: list[MidiNote] = []
        self.fits_one_channel = False
        self._articulations: dict[tuple[object, ...], PlainArticulation] = {}

    def play(self) -> list[MidiNote]:
        notes, voice = self._notes, self._voice
        tied = {place for chain in voice.ties for place in chain}
        with_ties = {at for at, _ in tied}
        # The settings, start and notes with which each measure was played, for its repeats.
        played: dict[Measure, tuple[MidiSettings, int, list[MidiNote]]] = {}
        for at, (measure, start, _), settings in zip(count(), voice.visits, voice.settings):
            if at in with_ties:
                play = self._articulation(measure, settings).play
                for index, note in enumerate(measure.notes):
                    if (at, index) not in tied:
                        on = start + note.offset
                        play(note, note, on, on + note.length, measure.phase, notes)
            elif (earlier := played.get(measure)) and earlier[0] is settings:
                shift = start - earlier[1]
                for on, off, channel, pitch, velocity, bend in earlier[2]:
                    notes.append((on + shift, off + shift, channel, pitch, velocity, bend))
            else:
                first = len(notes)
                self._articulation(measure, settings).play_all(measure, start, notes)
                played[measure] = settings, start, notes[first:]
            if len(notes) > limits.NOTES:
                return notes  # the caller refuses it
        for chain in voice.ties:
            self._play_tied(chain)
        notes.sort()
        self._part_repeated_notes()
        return notes

    def _articulation(self, measure: Measure, settings: MidiSettings) -> PlainArticulation:
        context = self._context
        if context.plain:
            plain = (id(settings),)
            if plain not in self._articulations:
                self._articulations[plain] = PlainArticulation(settings, context)
            return self._articulations[plain]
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

    def _play_tied(self, chain: TiedNotes) -> None:
        """As one note, which is struck again only for an ornament."""
        visits, plain = self._voice.visits, self._context.plain
        tied = [visits[at].measure.notes[index] for at, index in chain]
        again = [n for n in range(1, len(tied)) if not plain and starts_anew(tied[n].embellishment)]
        for first, stop in pairwise([0, *again, len(tied)]):
            at, note, last = chain[first][0], tied[first], tied[stop - 1]
            if note.pitch != tied[0].pitch:
                note = note.at(note.offset)
                note.pitch = tied[0].pitch
            measure, start, _ = visits[at]
            end = visits[chain[stop - 1][0]].start + last.offset + last.length
            play = self._articulation(measure, self._voice.settings[at]).play
            play(note, last, start + note.offset, end, measure.phase, self._notes)

    def _part_repeated_notes(self) -> None:
        """Even under a slur, a note is heard twice only if it stops in between."""
        context, notes, ends = self._context, self._notes, [-1] * 128
        if _are_apart(notes):
            self.fits_one_channel = True
            return
        meetings = set()  # where a note starts on a pitch that is not yet free
        for start, end, _, pitch, _, bend in notes:
            if bend or start <= ends[pitch]:
                meetings.add((start, pitch))
                end = max(end, ends[pitch])
            ends[pitch] = end
        self.fits_one_channel = not meetings
        if meetings and not context.plain:
            second = context.tempo_map.quarters_a_second(self._voice.visits[0].measure)
            gap = round(GAP * second * context.ticks_per_quarter)
            for index, note in enumerate(notes):
                if (note[1], note[3]) in meetings:
                    release = note[1] - min(gap, (note[1] - note[0]) // 4)
                    notes[index] = (note[0], release, *note[2:])


def _are_apart(notes: list[MidiNote]) -> bool:
    """Whether each ends before the next starts, with no bend, as in most melodies."""
    ends, later_starts = map(itemgetter(1), notes), map(itemgetter(0), notes[1:])
    return all(map(lt, ends, later_starts)) and not any(map(itemgetter(5), notes))
