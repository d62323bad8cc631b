"""Notes, chords, rests and grace notes."""

from fractions import Fraction
from functools import lru_cache
from xml.etree.ElementTree import Element

from abcplay.errors import AbcplayError
from abcplay.importing.musicxml import limits
from abcplay.importing.musicxml.elements.attributes import read_alter
from abcplay.importing.musicxml.elements.notations import read_lyric, read_notations
from abcplay.importing.musicxml.parts import NOTE_VALUES, Instrument, Omissions, Part
from abcplay.importing.musicxml.values import step_of, whole, words
from abcplay.notation.notes import natural_pitch
from abcplay.notation.transcribing.model import Grace, Head, Note, Text, Tuplet

# A drum kit's usual places on the treble staff, for a file that names no drum.
_DRUMS = {1: 44, 2: 35, 3: 36, 4: 41, 5: 43, 6: 45, 7: 38, 8: 47, 9: 48, 10: 51, 11: 42, 12: 49}
_SHAPES = {"x": "x", "cross": "x", "circle-x": "circle-x", "diamond": "diamond"}
_SHAPES |= {"triangle": "triangle"}


@lru_cache(maxsize=2048)
def _pitched(letter: str | None, alter: str | None, octave: str | None) -> Head:
    step = step_of(letter)
    if step is None:
        raise AbcplayError(f"a note has `{(letter or '')[:10]}` for its letter")
    step, semitones = step + 7 * (whole(octave, 0, 9, 4) - 4), read_alter(alter)
    if not -12 <= semitones <= 12:
        raise AbcplayError("a note has a sharp or flat of more than an octave")
    while not -2 <= semitones <= 2:  # ABC has no triple signs
        nearer = step + (1 if semitones > 0 else -1)
        step, semitones = nearer, semitones + natural_pitch(step) - natural_pitch(nearer)
    return Head(step, semitones)


@lru_cache(maxsize=512)
def drawn_length(kind: str | None, dots: int, tuplet: Tuplet | None, quarter: int) -> int:
    """In ticks, or 0 where the note does not say."""
    value = NOTE_VALUES.get((kind or "").strip(), 0) * (2 - Fraction(1, 2 ** min(dots, 4)))
    return int(4 * quarter * value * (Fraction(tuplet.time, tuplet.notes) if tuplet else 1))


def read_tuplet(modification: Element) -> Tuplet | None:
    notes = whole(modification.findtext("actual-notes"), 1, 999)
    time = whole(modification.findtext("normal-notes"), 1, 999)
    return Tuplet(notes, time) if notes and time else None


class NoteReader:
    """One part's. `children` holds a note's elements by their tags."""

    def __init__(self, part: Part, omissions: Omissions) -> None:
        self._part, self._omissions = part, omissions
        self._instrument = next(iter(part.instruments.values()), Instrument())
        self._slurs: dict[tuple[str, str], Note] = {}  # those that are open, by voice and number
        self._grace_slurs: dict[str, list[str]] = {}  # by voice
        self.verses: dict[tuple[str, int], int] = {}  # by name and place on a note, as first met

    def head(self, element: Element, children: dict[str, Element]) -> Head | None:
        pitch, unpitched = children.get("pitch"), children.get("unpitched")
        if pitch is None and unpitched is None:
            return None
        if "cue" in children:
            self._omissions.add("a cue note", "cues are for the eye, so a rest takes its place")
            return None
        instrument = self._instrument
        if "instrument" in children:
            instrument = self._part.instruments.get(
                children["instrument"].get("id", ""), instrument
            )
        shape = words(children["notehead"]) if "notehead" in children else ""
        if pitch is not None:
            text = pitch.findtext
            head = _pitched(text("step"), text("alter"), text("octave"))
            if instrument.is_on_drum_channel and instrument.drum is not None:
                return Head(head.step, drum=instrument.drum, shape=_SHAPES.get(shape, ""))
            if shape not in ("", "normal"):
                self._omissions.add("the shape of a note's head", "it is drawn as an ordinary note")
            if "accidental" in children:
                head = head._replace(shows_accidental=True)
        elif unpitched is not None:
            text = unpitched.findtext
            step = _pitched(text("display-step", "B"), None, text("display-octave")).step
            drum = _DRUMS.get(step, 38) if instrument.drum is None else instrument.drum
            head = Head(step, drum=drum, shape=_SHAPES.get(shape, ""))
        if ("tie" in children or "notations" in children) and _starts_tie(element):
            return head._replace(tied=True)
        return head

    def grace(self, element: Element, children: dict[str, Element], voice: str) -> Grace | None:
        head = self.head(element, children)
        value = NOTE_VALUES.get(words(children.get("type")), Fraction(1, 8))
        for slur in element.iter("slur"):
            numbers, number = self._grace_slurs.setdefault(voice, []), slur.get("number", "1")
            if slur.get("type") == "start":
                numbers.append(number)
            elif number in numbers:
                numbers.remove(number)
        if head is None:
            return None
        if any(any(read_notations(n, self._omissions)) for n in element.findall("notations")):
            self._omissions.add("a sign on a grace note")
        if head.tied:
            self._omissions.add("a tie from a grace note")
        value = min(max(value, Fraction(1, 64)), Fraction(1, 2))
        return Grace((head._replace(tied=False),), value, children["grace"].get("slash") == "yes")

    def sing(self, element: Element, note: Note) -> None:
        seen: list[str] = []
        for lyric in element.findall("lyric"):
            if not (syllable := read_lyric(lyric)):
                continue
            name = lyric.get("number") or lyric.get("name") or "1"
            note.syllables = note.syllables or {}
            if not syllable.text and name in seen:
                continue
            verse = self.verses.setdefault((name, seen.count(name)), len(self.verses))
            limits.check(len(self.verses), limits.VERSES, "verses")
            seen.append(name)
            if (earlier := note.syllables.get(verse)) and earlier.text not in ("", syllable.text):
                syllable = syllable._replace(text=f"{earlier.text} {syllable.text}".strip())
            note.syllables[verse] = syllable

    def take_grace_slurs(self, note: Note, voice: str) -> None:
        """ABC slurs grace notes to their note by itself, so a longer slur starts on that."""
        for number in self._grace_slurs.pop(voice, ()):
            self._slurs[voice, number] = note

    def decorate(self, element: Element, note: Note, voice: str) -> list[Text]:
        """Return the marks that stand at the note's time."""
        marks = []
        for notations in element.findall("notations"):
            for sign in read_notations(notations, self._omissions):
                if isinstance(sign, Text):
                    marks.append(sign)
                elif sign not in note.decorations:
                    note.decorations += (sign,)
            for tuplet in notations.findall("tuplet"):
                note.starts_tuplet |= tuplet.get("type") == "start" and note.tuplet is not None
        slurs = [(slur.get("type"), slur.get("number", "1")) for slur in element.iter("slur")]
        for kind, number in sorted(slurs, key=lambda slur: slur[0] != "stop"):
            if kind == "start":
                self._slurs[voice, number] = note
            elif kind == "stop" and (first := self._slurs.pop((voice, number), None)):
                self._part.slurs += [(first, note)] * (first is not note)
            elif kind == "stop":
                self._omissions.add("a slur from one voice to another")
        return marks


def _starts_tie(note: Element) -> bool:
    ties = [*note.findall("tie"), *note.iter("tied")]
    return any(tie.get("type") in ("start", "continue") for tie in ties)
