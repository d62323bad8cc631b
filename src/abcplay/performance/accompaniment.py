"""Bass and chords from the chord symbols."""

from abcplay.notation import limits
from abcplay.performance import patterns
from abcplay.performance.chords import SILENCE, Harmony, read_bass_note, read_chord
from abcplay.performance.dynamics import USUAL_LEVEL
from abcplay.performance.measure import Measure, Visit
from abcplay.performance.setup import Setup
from abcplay.performance.stage import Stage

# Each note is put into the octave above these. Chords thus keep their common notes, and stay
# under most tunes.
LOWEST_BASS, LOWEST_CHORD_NOTE = 36, 52
BASS_VELOCITY, CHORD_VELOCITY = 62, 50
_ARPEGGIO_ROOT = 48
_BARS_THAT_EARN_AN_ENDING = 8

Stroke = tuple[int, int, int, int]  # start, end, pitch and velocity
Stretch = tuple[int, int, Harmony, bool]  # start, end, chord, and whether it is new there


class Accompanist:
    def __init__(self, stage: Stage, measures: list[Measure]) -> None:
        self.bass: list[Stroke] = []
        self.chords: list[Stroke] = []
        self._stage = stage
        self._measures = measures
        self._harmony = SILENCE
        self._bars: dict[tuple[object, ...], tuple[list[Stroke], list[Stroke], Harmony]] = {}

    def play(self, visits: list[Visit], setups: list[Setup]) -> None:
        if not self._stage.is_whole_tune and visits:
            for measure in self._measures[: self._measures.index(visits[0].measure)]:
                self._stretches(measure, setups[0])
        final = self._final_note(visits)
        for visit, setup in zip(visits, setups, strict=True):
            measure, start, _ = visit
            if self._harmony is SILENCE and not measure.chords:
                continue
            level = measure.sounds[0].level if measure.sounds else USUAL_LEVEL
            held_from = final[1] if final and visit is final[0] else None
            phase = measure.phase + (measure.number - 1) % setup.gchord_bars * measure.full
            # Most bars of a tune have the same backing as an earlier one.
            shape = measure.meter, phase, measure.length, level, held_from
            key = (id(setup), self._harmony, *shape, *measure.chords)
            if key not in self._bars:
                self._bars[key] = *self._bar(measure, setup, phase, level, held_from), self._harmony
            bass, chords, self._harmony = self._bars[key]
            self.bass += [(start + on, start + off, p, v) for on, off, p, v in bass]
            self.chords += [(start + on, start + off, p, v) for on, off, p, v in chords]
            limits.check(len(self.bass) + len(self.chords), limits.NOTES, "notes as played")

    def _final_note(self, visits: list[Visit]) -> tuple[Visit, int] | None:
        """Under a long last note, the band holds one chord instead of vamping on."""
        last = next((visit for visit in reversed(visits) if visit.measure.length), None)
        if not last or not last.measure.sounds or not self._stage.is_whole_tune:
            return None
        note = last.measure.sounds[-1]
        is_long = note.length >= self._stage.ticks_per_quarter
        return (last, note.offset) if is_long and len(visits) >= _BARS_THAT_EARN_AN_ENDING else None

    def _stretches(self, measure: Measure, setup: Setup) -> list[Stretch]:
        """Divide a measure at its chord changes."""
        changes = {0: (self._harmony, False)}
        for offset, text, transpose in measure.chords:
            chord = read_chord(text, setup.chord_types)
            if chord is SILENCE:
                self._harmony = SILENCE
            elif chord and not (offset in changes and changes[offset][1]):  # the first one wins
                root, bass = chord.root + transpose, chord.bass + transpose
                self._harmony = Harmony(root, bass, chord.intervals)
            elif self._harmony is not SILENCE and (note := read_bass_note(text)) is not None:
                self._harmony = self._harmony._replace(bass=note + transpose)
            else:
                continue
            changes[offset] = self._harmony, True
        starts = sorted(changes)
        ends = [*starts[1:], measure.length]
        return [(start, end, *changes[start]) for start, end in zip(starts, ends, strict=True)]

    def _bar(
        self, measure: Measure, setup: Setup, phase: int, level: int, held_from: int | None
    ) -> tuple[list[Stroke], list[Stroke]]:
        meter = measure.meter
        is_own = bool(setup.gchord) and setup.gchord_meter == (meter.numerator, meter.denominator)
        text = setup.gchord if is_own else patterns.usual_backing(meter, self._stage.rhythm)
        cycle = measure.full * (setup.gchord_bars if is_own else 1)
        pattern = patterns.hits(text, cycle, self._stage.lilt(measure))
        found = patterns.hits_within(pattern, cycle, phase, measure.length)
        hits = [(start, end, pattern[index][2]) for start, end, index in found]
        if held_from is not None and not is_own:
            hits = [(a, min(b, held_from), letter) for a, b, letter in hits if a < held_from]
            hits.append((held_from, measure.length, "b"))
        bass: list[Stroke] = []
        chords: list[Stroke] = []
        for start, end, harmony, is_new in self._stretches(measure, setup):
            if harmony is SILENCE or start >= end or not setup.chords_on:
                continue
            own = [(a, min(b, end), letter) for a, b, letter in hits if start <= a < end]
            for hit in _announce(own, start, end) if is_new and not is_own else own:
                self._strike(hit, harmony, setup, level, bass, chords)
        return bass, chords

    def _strike(
        self,
        hit: patterns.Hit,
        harmony: Harmony,
        setup: Setup,
        level: int,
        bass: list[Stroke],
        chords: list[Stroke],
    ) -> None:
        start, end, letter = hit
        shift = setup.transpose + self._stage.options.transpose
        if letter in "fvb":
            takes_fifth = letter == "v" and harmony.bass == harmony.root and 7 in harmony.intervals
            pitch = LOWEST_BASS + (harmony.bass + 7 * takes_fifth) % 12 + 12 * setup.bass_octave
            velocity = _velocity(setup.bass_velocity, BASS_VELOCITY, level)
            bass.append((start, end, pitch + shift, velocity))
        if letter not in "fv":
            velocity = _velocity(setup.chord_velocity, CHORD_VELOCITY, level)
            shift += 12 * setup.chord_octave
            chords += [(start, end, p + shift, velocity) for p in _chord_notes(harmony, letter)]


def _announce(hits: list[patterns.Hit], start: int, end: int) -> list[patterns.Hit]:
    """Make a new chord heard where it is written, with its own bass, whatever the pattern."""
    if not hits or hits[0][0] > start:
        return [(start, hits[0][0] if hits else end, "b"), *hits]
    chord_follows = any(letter in "cb" for _, _, letter in hits[1:])
    return [(start, hits[0][1], "f" if hits[0][2] in "fv" and chord_follows else "b"), *hits[1:]]


def _chord_notes(harmony: Harmony, letter: str) -> list[int]:
    if letter in "cb":
        intervals = harmony.intervals
        if len(intervals) > 4:  # the bass has the root, and a cluster would be muddy
            intervals = intervals[1:]
        above = {(harmony.root + interval - LOWEST_CHORD_NOTE) % 12 for interval in intervals}
        return [LOWEST_CHORD_NOTE + interval for interval in sorted(above)]
    notes = [_ARPEGGIO_ROOT + harmony.root % 12 + interval for interval in harmony.intervals]
    lowest = next((note for note in notes if (note - harmony.bass) % 12 == 0), notes[0])
    notes = sorted(note + 12 * (note < lowest) for note in notes)
    index = "ghij".index(letter.lower())
    return [note - 12 * letter.isupper() for note in notes[index : index + 1]]


def _velocity(given: int | None, usual: int, level: int) -> int:
    """Unless the file sets it, the backing follows the tune's dynamics."""
    return given if given is not None else max(usual * level // USUAL_LEVEL, 1)
