"""What the performance knows of a piece: pitches, written times, bar numbers and MIDI settings."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction

from abcplay.engraving.printed.model import NO_TUPLET, Tuplet
from abcplay.notation import ast, limits
from abcplay.notation.ast import Chord, Element, Graces, Note, Piece, Rest, Voice
from abcplay.notation.diagnostics import Log
from abcplay.notation.notes import Semitones
from abcplay.performance.expression.articulation import drum_for
from abcplay.score.duration import ticks_per_quarter
from abcplay.score.form.bar_numbers import number_bars
from abcplay.score.form.endings import settle_endings
from abcplay.score.form.order import visits_to
from abcplay.score.form.parts import rest_absent_voices
from abcplay.score.layout import lay_out
from abcplay.score.measures import TimedNote
from abcplay.score.midi import directives
from abcplay.score.midi.settings import PIPES, MidiSettings

MOST_NOTES = 100_000  # on the page, rests and the parts of a tied note included


class LaidOut:
    """The voices laid out as for playing. Their mistakes are the performance's to report."""

    def __init__(self, piece: Piece, accidentals: str) -> None:
        self._piece, self.log = piece, Log(piece.source)
        self.quarter = ticks_per_quarter(piece)
        self.measures = [
            lay_out(voice, piece.header, self.quarter, accidentals, self.log)[0]
            for voice in piece.voices
        ]
        self.notes = {n.written: n for measures in self.measures for m in measures for n in m.notes}
        self._count = limits.Tally(MOST_NOTES, "notes to draw")
        self._count.add(len(self.notes))
        own = [list(measures) for measures in self.measures]
        rest_absent_voices(self.measures)
        # Of each voice's bars. One with no music may have been dropped, and has no time.
        self.starts = [[m.written if m.length else None for m in ms] for ms in own]
        settle_endings(self.measures, self.log)
        for measures in self.measures:
            number_bars(measures, self.log)
        self._midi: list[tuple[list[int], list[MidiSettings]]] = []

    def follow_directives(self) -> None:
        """This cuts measures up, so the bar lines must have been read before."""
        directives.route(self.measures, [voice.id for voice in self._piece.voices], self.log)
        for measures in self.measures:
            first = PIPES if measures[0].key.pipes else MidiSettings()
            found = directives.follow(measures, visits_to(measures), first, self.log)
            self._midi.append(([m.written for m in measures], found[0]))

    def midi(self, voice: int, time: int) -> MidiSettings:
        times, settings = self._midi[voice]
        return settings[bisect_right(times, time) - 1]

    def drum(self, note: Note, settings: MidiSettings) -> int | None:
        timed = self.notes.get(note)
        drum = drum_for(timed, timed.pitch, settings) if timed else -1
        return drum if 0 <= drum <= 127 else None

    def grace_pitches(self, voice: Voice) -> dict[Note, Semitones]:
        """The layout leaves them with the next note or the one before. A stray one has none."""
        pitches: dict[Note, Semitones] = {}
        waiting: list[Note] = []
        latest: list[TimedNote] = []
        layers = (layer for bar in voice.bars for layer in bar.layers)
        for element in [
            *(e for layer in layers for e, _ in flatten(layer)),
            Rest(0, 0, Fraction()),
        ]:
            if type(element) is Graces:
                waiting += element.notes
                self._count.add(len(element.notes))
            elif isinstance(element, Note | Chord | Rest):
                notes = [self.notes[note] for note in notes_of(element)]
                if waiting:
                    before = next((n.embellishment.graces for n in notes if n.embellishment), ())
                    after = [g for n in latest if n.embellishment for g in n.embellishment.after]
                    early = len(waiting) - len(before)
                    pitches.update(zip(waiting[:early], (p for p, _ in after), strict=False))
                    pitches.update(zip(waiting[early:], (p for p, _ in before), strict=False))
                waiting, latest = [], notes
        return pitches


def notes_of(element: Note | Chord | Rest) -> tuple[Note, ...]:
    if isinstance(element, Chord):
        return element.notes
    return (element,) if isinstance(element, Note) else ()


def flatten(
    elements: Iterable[Element], outer: Tuplet = NO_TUPLET
) -> Iterator[tuple[Element, Tuplet]]:
    """Each element with its tuplet. One within another is a single tuplet, such as 9 in 4."""
    for element in elements:
        if type(element) is ast.Tuplet:
            normal, actual = element.ratio.as_integer_ratio()
            inner = Tuplet(outer.actual * actual, outer.normal * normal, element.start)
            yield from flatten(element.elements, inner)
        else:
            yield element, outer
