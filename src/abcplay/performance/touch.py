"""How hard each note is struck, and how long it is held."""

from itertools import accumulate

from abcplay.notation.fields import Meter
from abcplay.notation.notes import Semitones
from abcplay.performance.dynamics import USUAL_LEVEL
from abcplay.performance.measure import Measure, Sound
from abcplay.performance.ornaments import Figure, Manner, ornament
from abcplay.performance.patterns import groups
from abcplay.performance.sequence import DRUMS, Tone
from abcplay.performance.setup import Setup
from abcplay.performance.stage import Stage

# The share of its length for which a marked note sounds.
LENGTHS = {"staccato": 0.5, "wedge": 0.3, "breath": 0.7, "tenuto": 1.0}
# What a mark adds to the velocity.
ACCENTS = {"accent": 20, ">": 20, "emphasis": 20, "sfz": 30, "sf": 26, "^": 26, "marcato": 26}
ACCENTS |= {"tenuto": 5, "wedge": 8}
GAP = 0.03  # seconds of silence that part notes with no slur
_LONGEST_BREATH = 0.25
_QUICK_NOTE_SOFTENING = 10


class PlainTouch:
    """Each note at its written length and one loudness."""

    def __init__(self, setup: Setup, stage: Stage) -> None:
        self._channel = setup.channel
        self._drummap = dict(setup.drummap) if setup.channel == DRUMS else {}
        self._transpose = 0 if setup.channel == DRUMS else setup.transpose + stage.options.transpose
        self._stage = stage

    def play(
        self, sound: Sound, last: Sound, start: int, end: int, phase: int, tones: list[Tone]
    ) -> None:
        """Add the tones for a note, whose measure starts `phase` into a bar.

        `last` is the end of its chain of ties, or the note itself.
        """
        self._strike(sound, start, end, sound.pitch, USUAL_LEVEL, tones)

    def play_all(self, measure: Measure, bar_start: int, tones: list[Tone]) -> None:
        """Add the tones for a measure that has no ties."""
        play, phase = self.play, measure.phase
        for sound in measure.sounds:
            start = bar_start + sound.offset
            play(sound, sound, start, start + sound.length, phase, tones)

    def _strike(
        self, sound: Sound, start: int, end: int, pitch: Semitones, velocity: int, tones: list[Tone]
    ) -> None:
        bend = 0
        if type(pitch) is not int:
            nearest = (2 * pitch + 1) // 2
            pitch, bend = nearest, 0 if self._channel == DRUMS else round((pitch - nearest) * 4096)
        pitch = self._drummap.get(pitch, pitch) if self._drummap else pitch + self._transpose
        if 0 <= pitch <= 127:
            velocity = 127 if velocity > 127 else velocity if velocity > 0 else 1
            tones.append((start, end, self._channel, pitch, velocity, bend))
        else:
            message = f"this note is too {'low' if pitch < 0 else 'high'} for MIDI"
            self._stage.log.add("pitch-range", sound.note, message, "played as a rest")


class Touch(PlainTouch):
    """A musician's touch, for one setup, meter and tempo."""

    def __init__(self, setup: Setup, stage: Stage, measure: Measure, manner: Manner) -> None:
        super().__init__(setup, stage)
        self._manner = manner
        self._full = measure.full
        self._stresses, self._weak = _stresses(setup, measure.meter, measure.full)
        self._gap = 0 if manner.pipes else round(GAP * manner.second)
        self._most_gap = 6  # a gap takes at most one part in this many of its note
        if setup.trim:
            self._gap, self._most_gap = 4 * manner.quarter * setup.trim[0] // setup.trim[1], 2

    def play(
        self, sound: Sound, last: Sound, start: int, end: int, phase: int, tones: list[Tone]
    ) -> None:
        stress = self._stresses.get((phase + sound.offset) % self._full, self._weak)
        velocity = sound.level + stress
        if sound.embellishment is None and last.embellishment is None:
            if not last.slurred:
                most = (end - start) // self._most_gap
                end -= self._gap if self._gap < most else most
            self._strike(sound, start, end, sound.pitch, velocity, tones)
            return
        figures = [Figure(start, end, sound.pitch, True)]
        if extras := sound.embellishment:
            figures = ornament(start, end, sound.pitch, extras, self._manner)
            self._stage.ornament_notes.add(len(figures) - 1)
            velocity += max((ACCENTS.get(mark, 0) for mark in extras.marks), default=0)
        figures[-1] = figures[-1]._replace(end=self._release(figures[-1], last))
        for begin, finish, pitch, is_main in figures:
            softening = 0 if is_main else _QUICK_NOTE_SOFTENING
            self._strike(sound, begin, finish, pitch, velocity - softening, tones)

    def _release(self, figure: Figure, last: Sound) -> int:
        length = figure.end - figure.start
        marks = last.embellishment.marks if last.embellishment else ()
        mark = next((name for name in LENGTHS if name in marks), None)
        if mark is None:
            return figure.end - (0 if last.slurred else min(self._gap, length // self._most_gap))
        silence = int(min(length, last.length) * (1 - LENGTHS[mark]))
        if mark == "breath":
            silence = min(silence, round(_LONGEST_BREATH * self._manner.second))
        return figure.end - min(silence, length - 1)


def _stresses(setup: Setup, meter: Meter, full: int) -> tuple[dict[int, int], int]:
    """What to add to the velocity at each stressed place in a bar, and anywhere else."""
    first, strong, weak = setup.stresses
    if not setup.accents or (meter.free and not setup.beatstring):
        return {}, 0
    if setup.beatstring:
        by_letter = {"f": first, "m": strong, "p": weak}
        counts = {count: by_letter[letter] for count, letter in enumerate(setup.beatstring)}
    elif setup.strong_every:
        counts = dict.fromkeys(range(0, meter.numerator, setup.strong_every), strong) | {0: first}
    else:
        # In a simple meter, the other beats lie between the strong ones and the off-beats.
        others = (
            weak if meter.compound else strong if meter.numerator == 2 else (strong + weak) // 2
        )
        counts = dict.fromkeys(range(meter.numerator), others)
        counts |= dict.fromkeys(accumulate(groups(meter)), strong) | {0: first}
    return {full * count // meter.numerator: stress for count, stress in counts.items()}, weak
