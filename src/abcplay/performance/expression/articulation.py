"""How hard each note is struck, and how long it is held."""

from functools import lru_cache
from itertools import accumulate

from abcplay.notation.fields.meter import Meter
from abcplay.notation.notes import Semitones
from abcplay.performance.context import Context
from abcplay.performance.expression.ornaments import OrnamentNote, OrnamentStyle, ornament
from abcplay.performance.sequence import MidiNote
from abcplay.score.beats import groups
from abcplay.score.dynamics import USUAL_LEVEL
from abcplay.score.measures import Embellishment, Measure, TimedNote
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.midi.settings import MidiSettings, drum_for
from abcplay.score.words.decorations import ACCENTS, LENGTHS

GAP = 0.03  # seconds of silence that part notes with no slur
_LONGEST_BREATH = 0.25
_QUICK_NOTE_SOFTENING = 10
_VELOCITIES = frozenset(range(1, 128))


class PlainArticulation:
    """Each note at its written length and one loudness."""

    def __init__(self, settings: MidiSettings, context: Context) -> None:
        self._channel = settings.channel
        self._is_drums = settings.channel == DRUMS
        self._settings = settings
        self._transpose = settings.transpose + context.transpose
        self._context = context

    def play(
        self,
        note: TimedNote,
        last: TimedNote,
        start: int,
        end: int,
        phase: int,
        notes: list[MidiNote],
    ) -> None:
        """Add the MIDI notes for a note, whose measure starts `phase` into a bar.

        `last` is the end of its chain of ties, or the note itself.
        """
        self._add(note, start, end, note.pitch, USUAL_LEVEL, notes)

    def play_all(self, measure: Measure, bar_start: int, notes: list[MidiNote]) -> None:
        """Add the MIDI notes for a measure that has no ties."""
        play, phase = self.play, measure.phase
        for note in measure.notes:
            start = bar_start + note.offset
            play(note, note, start, start + note.length, phase, notes)

    def _add(
        self,
        note: TimedNote,
        start: int,
        end: int,
        pitch: Semitones,
        velocity: int,
        notes: list[MidiNote],
    ) -> None:
        bend = 0
        if self._is_drums:
            pitch = self._drum(note, pitch)
        elif type(pitch) is int:
            pitch += self._transpose
        else:
            nearest = (2 * pitch + 1) // 2
            pitch, bend = nearest + self._transpose, round((pitch - nearest) * 4096)
        if 0 <= pitch <= 127:
            velocity = 127 if velocity > 127 else velocity if velocity > 0 else 1
            notes.append((start, end, self._channel, pitch, velocity, bend))
        else:
            message = f"this note is too {'low' if pitch < 0 else 'high'} for MIDI"
            self._context.log.add("pitch-range", note.written, message, "played as a rest")

    def _drum(self, note: TimedNote, pitch: Semitones) -> int:
        from abcplay.score.midi.drums import DRUM_NUMBERS

        drum = drum_for(note, pitch, self._settings)
        if drum not in DRUM_NUMBERS and 0 <= drum <= 127:
            help = "it may be silent; say which drum with %%percmap"
            self._context.log.add(
                "silent-drum", note.written, f"General MIDI has no drum {drum}", help
            )
        return drum


class Articulation(PlainArticulation):
    """A musician's phrasing, for one set of MIDI settings, meter and tempo."""

    def __init__(
        self, settings: MidiSettings, context: Context, measure: Measure, style: OrnamentStyle
    ) -> None:
        super().__init__(settings, context)
        self._style = style
        self._full = measure.full
        self._keys = {} if self._is_drums else _keys(self._transpose)  # a drum needs its map
        self._stresses, self._weak = _stresses(
            *(settings.stresses, settings.accents, settings.beatstring, settings.strong_every),
            *(measure.meter, measure.full),
        )
        self._gap = 0 if style.pipes else round(GAP * style.second)
        self._most_gap = 6  # a gap takes at most one part in this many of its note
        if settings.trim:
            self._gap, self._most_gap = 4 * style.quarter * settings.trim[0] // settings.trim[1], 2

    def play(
        self,
        note: TimedNote,
        last: TimedNote,
        start: int,
        end: int,
        phase: int,
        notes: list[MidiNote],
    ) -> None:
        stress = self._stresses.get((phase + note.offset) % self._full, self._weak)
        velocity = note.level + stress
        if note.embellishment is None and last.embellishment is None:
            if not last.slurred:
                most = (end - start) // self._most_gap
                end -= self._gap if self._gap < most else most
            self._add(note, start, end, note.pitch, velocity, notes)
            return
        parts = [OrnamentNote(start, end, note.pitch, True)]
        extras = note.embellishment
        if last is not note and last.embellishment and last.embellishment.after:
            extras = (extras or Embellishment(frozenset()))._replace(after=last.embellishment.after)
        if extras:
            parts = ornament(start, end, note.pitch, extras, self._style)
            self._context.ornament_notes.add(len(parts) - 1)
            velocity += max((ACCENTS.get(mark, 0) for mark in extras.marks), default=0)
        parts[-1] = parts[-1]._replace(end=self._release(parts[-1], last))
        for begin, finish, pitch, is_main in parts:
            softening = 0 if is_main else _QUICK_NOTE_SOFTENING
            self._add(note, begin, finish, pitch, velocity - softening, notes)

    def play_all(self, measure: Measure, bar_start: int, notes: list[MidiNote]) -> None:
        """As `play` on each note, with no calls for a bare one, which is most of a book."""
        stress_at, phase, full, weak = self._stresses.get, measure.phase, self._full, self._weak
        gap, most_gap, channel, key_of = self._gap, self._most_gap, self._channel, self._keys.get
        shortest = gap * most_gap
        for note in measure.notes:
            offset, length = note.offset, note.length
            start = bar_start + offset
            velocity = note.level + stress_at((phase + offset) % full, weak)
            if (key := key_of(note.pitch)) and velocity in _VELOCITIES and not note.embellishment:
                silence = 0 if note.slurred else gap if length >= shortest else length // most_gap
                notes.append((start, start + length - silence, channel, key, velocity, 0))
            else:
                self.play(note, note, start, start + length, phase, notes)

    def _release(self, note: OrnamentNote, last: TimedNote) -> int:
        length = note.end - note.start
        marks = last.embellishment.marks if last.embellishment else ()
        mark = next((name for name in LENGTHS if name in marks), None)
        if mark is None:
            return note.end - (0 if last.slurred else min(self._gap, length // self._most_gap))
        silence = int(min(length, last.length) * (1 - LENGTHS[mark]))
        if mark == "breath":
            silence = min(silence, round(_LONGEST_BREATH * self._style.second))
        return note.end - min(silence, length - 1)


@lru_cache(maxsize=16)
def _keys(transpose: int) -> dict[Semitones, int]:
    """The MIDI key of each written pitch that needs no bend and is in range."""
    return {key - transpose: key for key in range(128)}


@lru_cache(maxsize=64)
def _stresses(
    levels: tuple[int, int, int],
    accents: bool,
    beatstring: str,
    strong_every: int,
    meter: Meter,
    full: int,
) -> tuple[dict[int, int], int]:
    """What to add to the velocity at each stressed place in a bar, and anywhere else."""
    first, strong, weak = levels
    if not accents or (meter.free and not beatstring):
        return {}, 0
    if beatstring:
        by_letter = {"f": first, "m": strong, "p": weak}
        counts = {count: by_letter[letter] for count, letter in enumerate(beatstring)}
    elif strong_every:
        counts = dict.fromkeys(range(0, meter.numerator, strong_every), strong) | {0: first}
    else:
        # In a simple meter, the other beats lie between the strong ones and the off-beats.
        others = (
            weak if meter.compound else strong if meter.numerator == 2 else (strong + weak) // 2
        )
        counts = dict.fromkeys(range(meter.numerator), others)
        counts |= dict.fromkeys(accumulate(groups(meter)), strong) | {0: first}
    return {full * count // meter.numerator: stress for count, stress in counts.items()}, weak
