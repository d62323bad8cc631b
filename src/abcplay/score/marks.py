"""Giving decorations, quoted text and grace notes to the notes that they belong to."""

import re
from fractions import Fraction
from itertools import cycle

from abcplay.notation import limits
from abcplay.notation.ast import Change, Graces, Mark, Note
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.fields.meter import Meter
from abcplay.notation.fields.tempo import read_tempo
from abcplay.notation.notes import Semitones
from abcplay.score import dynamics
from abcplay.score.measures import (
    BrokenPair,
    Embellishment,
    Event,
    Fermata,
    Measure,
    Pedal,
    Plucking,
    Sign,
    TimedNote,
)
from abcplay.score.pitches import Pitches
from abcplay.score.words import decorations
from abcplay.score.words.quotes import Quotes
from abcplay.score.words.signs import read_sign
from abcplay.score.words.tempo_words import check_tempo_field, read_tempo_words

_MOST_SHARES = 16


class LaidOut:
    """A voice's measures, one for each bar, and what later steps need to know of its marks."""

    def __init__(self) -> None:
        self.measures: list[Measure] = []
        self.grace_pitches: dict[Note, Semitones] = {}
        self.texts: dict[str, int] = {}  # how often each was quoted
        self.tempos: list[tuple[Change, Meter]] = []
        self.spacers: dict[Mark, tuple[Measure, int]] = {}  # where the chords on each are heard
        self.dynamic_marks: list[tuple[Measure, int, str]] = []
        self.has_own_level = False  # from `%%MIDI beat`
        self.pluckings: list[Mark] = []
        self.open_slurs: list[Mark] = []  # those among graces too


class MarkReader:
    """The place in a voice that `layout` has reached, with the marks that wait there for a note."""

    def __init__(self, pitches: Pitches, quotes: Quotes, log: Log) -> None:
        self.found = LaidOut()
        self.measure: Measure
        self.offset = 0
        self.pitches = pitches
        self.quotes = quotes
        self.log = log
        self.dynamics = dynamics.Dynamics()
        self.drawn: set[str] = set()  # the decorations of `%%deco`
        self.latest: tuple[TimedNote, ...] = ()  # a note, a chord, or nothing for a rest
        self.latest_length = 0
        self.is_waiting = False
        self._marks: list[tuple[str, Mark]] = []  # with the usual name of each
        self._graces: list[tuple[Semitones, float]] = []
        self._last_graces: Graces | None = None
        self._sharing: list[tuple[Mark, range]] = []  # spacers after one note, and their chords
        self._trilling = self._is_pedal_down = False

    def place(self, event: Event) -> None:
        self.measure.events.append((self.offset, event))

    def text(self, mark: Mark) -> None:
        kind, text, rest = self.quotes.read(mark.text)
        texts = self.found.texts
        texts[mark.text] = texts.get(mark.text, 0) + 1
        if mark.text == self.quotes.lone_h:
            message = "H is the German name for B, and the tune's other chords are in letters"
            self.log.add(
                "lone-h", mark, message, "H and B are both played as B; write Bb for B flat"
            )
        if kind == "chord":
            self.measure.chords.append((self.offset, text, self.pitches.transpose))
            if rest:
                self.text(Mark(mark.start, mark.end, "text", rest))
        elif kind == "sign":
            self.wait(mark.text, mark)
            if re.search(r"(?i)\b(?:con|with) r", text):
                help = "the jump is taken, and the repeats are not"
                self.log.add("unplayed-text", mark, "abcplay takes no repeats after a jump", help)
        elif text == "*" and self._is_pedal_down:
            self.decoration("ped-up", mark)
        elif kind == "decoration":
            self.decoration(text, mark)
        elif kind == "tempo" and (words := read_tempo_words(text)):
            self.place(words)
        elif kind == "metronome":
            try:
                tempo = read_tempo(f'"{text}"', Fraction(1, 4))
                self.tempo(Change(mark.start, mark.end, tempo))
            except Mistake as mistake:
                self.log.mistake(mistake, mark)
        elif kind == "bad chord":
            message = f"`{text}` is not a chord that abcplay knows"
            self.log.add("unplayed-chord", mark, message, "the chord before it goes on")
        elif kind == "unplayed":
            self.log.add("unplayed-text", mark, f"abcplay does not act on `{text}`", "ignored")

    def tempo(self, change: Change) -> None:
        self.place(change)
        self.found.tempos.append((change, self.measure.meter))
        if (words := check_tempo_field(change, self.log)) and words.kind == "gradual":
            self.place(words)

    def decoration(self, written: str, mark: Mark) -> None:
        name = decorations.usual_name(written)
        if name in decorations.ON_A_NOTE or read_sign(name):
            self.wait(name, mark)
        elif name in dynamics.MARKS:
            self.dynamics.mark(name, self.measure.written + self.offset)
            self.found.dynamic_marks.append((self.measure, self.offset, name))
        elif name in ("trill(", "trill)"):
            self._trilling, self.is_waiting = name == "trill(", True
        elif name in decorations.PEDALS:
            self._is_pedal_down = decorations.PEDALS[name]
            self.place(Pedal(self._is_pedal_down))
        elif name in decorations.PLUCKING:
            self.place(Plucking(decorations.PLUCKING[name]))
            self.found.pluckings.append(mark)
        elif name in ("fp", "sfp"):
            self.decoration("p", mark)
            self.decoration("sfz", mark)
        elif (words := read_tempo_words(name)) and name.isascii():
            self.place(words)
        elif not decorations.has_no_sound(name, name in self.drawn):
            self.log.add(
                "unplayed-decoration", mark, f"abcplay does not play `!{name}!`", "ignored"
            )

    def graces(self, graces: Graces) -> None:
        """Their pitches are read now, so that no later accidental reaches back to them."""
        for note in graces.notes:
            pitch = self.found.grace_pitches[note] = self.pitches.read_grace(note)
            self._graces.append((pitch, float(note.length)))
        limits.check(len(self._graces), limits.GRACES, "grace notes before one note", graces.start)
        self._last_graces, self.is_waiting = graces, True

    def wait(self, name: str, mark: Mark) -> None:
        self._marks.append((name, mark))
        self.is_waiting = True

    def give_to(self, notes: tuple[TimedNote, ...], length: int) -> None:
        """A note, a chord or a rest has come."""
        names = {"trill"} if self._trilling else set()
        ranked = sorted(notes, key=lambda note: note.pitch)
        leading = ranked[-1] if notes else None
        for name, mark in self._marks:
            if mark.kind == "broken":
                if len(name) == 1 and self.offset:
                    self.place(BrokenPair(self.latest_length, length))
            elif name == "fermata":
                self.place(Fermata(length))
            elif sign := read_sign(name):
                self.place(Sign(*sign, mark, length))
            else:
                names.add(name)
                if name in decorations.ORNAMENTS and len(notes) > 1:
                    leading = _marked_in_chord(mark, notes) or leading
        if not notes:
            self.give_graces_to_latest()
        slashed = bool(self._graces and self._last_graces and self._last_graces.slashed)
        for rank, note in enumerate(ranked if names or self._graces else ()):
            above, below = (self.pitches.at(note.written.step + step) for step in (1, -1))
            note.embellishment = Embellishment(
                frozenset(names), tuple(self._graces), slashed, above, below, rank, note is leading
            )
        for name in names & decorations.TREMOLOS_BETWEEN_NOTES.keys():
            _alternate(self.latest, notes, decorations.TREMOLOS_BETWEEN_NOTES[name])
        self._marks, self._graces, self.is_waiting = [], [], self._trilling

    def give_graces_to_latest(self) -> None:
        """With no note to lead into, graces end the note before them."""
        if self._graces and self.latest:
            max(self.latest, key=lambda note: note.pitch).embellish(after=tuple(self._graces))
        elif self._graces and self._last_graces:
            message = "these grace notes have no note on either side"
            self.log.add("unplayed-decoration", self._last_graces, message, "not played")
        self._graces = []

    def spacer(self, mark: Mark) -> None:
        """Spacers with chords share out the note before them evenly."""
        measure, end, chords = self.measure, self.offset, self.measure.chords
        first = len(chords)
        while first and chords[first - 1][0] == end and len(chords) - first < _MOST_SHARES:
            first -= 1
        if first < len(chords) and end >= self.latest_length > _MOST_SHARES:
            start = end - self.latest_length
            self._sharing = [
                (spacer, own)
                for spacer, own in self._sharing[-_MOST_SHARES:]
                if self.found.spacers[spacer][0] is measure
                and start < self.found.spacers[spacer][1] < end
            ] + [(mark, range(first, len(chords)))]
            for share, (spacer, own) in enumerate(self._sharing, 1):
                offset = start + self.latest_length * share // (len(self._sharing) + 1)
                self.found.spacers[spacer] = measure, offset
                for index in own:
                    chords[index] = offset, *chords[index][1:]
        self.without_note()

    def without_note(self) -> None:
        """Place the marks on a bar line or spacer. Grace notes wait on for a note."""
        self.signs_without_note()
        for name, mark in self._marks:
            if name == "fermata":
                self.place(Sign("fermata", None, mark, 0))
                if self.offset:
                    held = Fermata(self.latest_length, on_bar_line=True)
                    self.measure.events.append((self.offset - held.length, held))
            elif name == "breath":
                for note in self.latest:
                    note.embellish("breath")
        self._marks = []

    def signs_without_note(self) -> None:
        waiting, self._marks = self._marks, []
        for name, mark in waiting:
            if sign := read_sign(name):
                self.place(Sign(*sign, mark, 0))
            else:
                self._marks.append((name, mark))


def _marked_in_chord(mark: Mark, notes: tuple[TimedNote, ...]) -> TimedNote | None:
    """A mark inside the brackets, as in `[TCG]`, stands directly before its own note."""
    return next((note for note in notes if note.written.start == mark.end), None)


def _alternate(first: tuple[TimedNote, ...], second: tuple[TimedNote, ...], tremolo: str) -> None:
    for notes, others in ((first, second), (second, first)) if first and second else ():
        for note, other in zip(notes, cycle(others)):
            pair = (note.pitch, other.pitch) if notes is first else (other.pitch, note.pitch)
            note.embellish(tremolo, alternation=pair)
