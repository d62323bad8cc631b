"""What each written note sounds as: key, accidentals, clef and transposition."""

from functools import lru_cache

from abcplay.notation.ast import Note
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.clefs import Clef
from abcplay.notation.fields.keys import Key
from abcplay.notation.notes import Semitones, natural_pitch
from abcplay.score.measures import TimedNote

ACCIDENTAL_REACHES = ("pitch", "octave", "not")


class Pitches:
    def __init__(self, key: Key, reach: str) -> None:
        self.key = key
        self.reach = reach  # of an accidental
        self.is_reach_doubtful = reach == "pitch"  # until the file says
        self.transpose = 0  # in semitones, from all that a clef or voice field has set
        self._sound = self._shift = 0
        self._grace_accidentals: dict[int, Semitones] = {}
        self.accidentals: dict[int, Semitones] = {}
        self._clef_octave = self._octave = 0
        self._moved = 0  # in semitones, by the octaves too
        self.in_key = _pitches_in_key(key.signature, 0)

    def set_reach(self, reach: str) -> None:
        self.reach, self.is_reach_doubtful = reach, False

    def set_key(self, key: Key) -> None:
        if key.signature != self.key.signature:
            self.end_bar()
        self.key, self.in_key = key, _pitches_in_key(key.signature, self._moved)

    def end_bar(self) -> None:
        self.accidentals, self._grace_accidentals = {}, {}

    def set_clef(self, clef: Clef) -> None:
        if clef.clef_octave is not None:
            self._clef_octave = clef.clef_octave
        if clef.octave is not None:
            self._octave = clef.octave
        if clef.transpose is not None:
            self._sound = clef.transpose
        if clef.shift is not None:
            self._shift = clef.shift.semitones
        self.transpose = self._sound + self._shift
        self._moved = 12 * (self._clef_octave + self._octave) + self.transpose
        self.in_key = _pitches_in_key(self.key.signature, self._moved)

    def read(self, note: Note) -> Semitones:
        """The pitch of a main note, whose accidental then holds for the bar."""
        if note.accidental is not None and self.reach != "not":
            self.accidentals[self._line(note.step)] = note.accidental
            self._grace_accidentals.pop(self._line(note.step), None)
        return self.at(note.step, note.accidental)

    def read_grace(self, note: Note) -> Semitones:
        """The pitch of a grace note, whose accidental holds only for the bar's other graces."""
        line = self._line(note.step)
        if note.accidental is not None and self.reach != "not":
            self._grace_accidentals[line] = note.accidental
        return self.at(note.step, self._grace_accidentals.get(line, note.accidental))

    def at(self, step: int, accidental: Semitones | None = None) -> Semitones:
        natural = natural_pitch(step) + self._moved
        if accidental is None:
            accidental = self.accidentals.get(self._line(step))
        return natural + (self.key.signature[step % 7] if accidental is None else accidental)

    def _line(self, step: int) -> int:
        return step % 7 if self.reach == "pitch" else step


@lru_cache(maxsize=64)
def _pitches_in_key(signature: tuple[Semitones, ...], moved: int) -> dict[int, Semitones]:
    """By step, for the usual ones that are no microtones."""
    pitches = {step: natural_pitch(step) + moved + signature[step % 7] for step in range(-14, 22)}
    return {step: int(pitch) for step, pitch in pitches.items() if pitch == int(pitch)}


def report_other_octaves(notes: list[TimedNote], key: Key, log: Log) -> None:
    """Programs disagree on whether an accidental reaches the other octaves of its bar."""
    by_step: dict[int, Semitones] = {}
    by_letter: dict[int, Semitones] = {}
    for note in notes:
        step, accidental = note.written.step, note.written.accidental
        if accidental is not None:
            by_step[step] = by_letter[step % 7] = accidental
        elif by_letter.get(step % 7) not in (None, by_step.get(step, key.signature[step % 7])):
            message = "an accidental in another octave reaches this note"
            help = 'programs disagree on that; give the note its own; or use `accidentals="octave"`'
            log.add("octave-accidental", note.written, message, help)
