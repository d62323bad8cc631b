"""The notes of one voice in MusicXML, gathered by when they start."""

from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple
from xml.etree.ElementTree import Element

from abcplay.notation.notes import LETTERS, natural_pitch


class Note(NamedTuple):
    element: Element
    letter: str
    alter: float
    pitch: float  # as it is written on the staff
    fifths: int  # of the key signature

    @property
    def offset(self) -> int:
        return _offset_of(self.element)

    @property
    def written_finger(self) -> str:
        """As in `!4!`. An open string is 0."""
        if self.element.find("notations/technical/open-string") is not None:
            return "0"
        return self.element.findtext("notations/technical/fingering", "").strip("()")

    @property
    def is_held(self) -> bool:
        """It is tied from the note before."""
        return self.element.find("tie[@type='stop']") is not None


class Chord(NamedTuple):
    """One note or more, from the highest."""

    notes: list[Note]
    quarters: float  # until the next, and none for a grace note


def chords_of(part: Element, offsets: Container[int]) -> list[Chord]:
    """Those notes whose places in the ABC are among the offsets."""
    # By time, and then by turn: each grace note has one, and comes before the notes of its time.
    found = defaultdict[tuple[int, float], list[Note]](list)
    time = start = fifths = graces = 0
    for element in (element for measure in part for element in measure):
        length = int(element.findtext("duration", "0"))
        if element.tag == "note":
            if element.find("chord") is None:
                start, time, graces = time, time + length, graces + 1
            pitch = element.find("pitch")
            if pitch is not None and _offset_of(element) in offsets:
                turn = float("inf") if length else graces
                found[start, turn].append(_note(element, pitch, fifths))
        elif element.tag in ("backup", "forward"):
            time += -length if element.tag == "backup" else length
        elif element.tag == "attributes" and (key := element.find("key")) is not None:
            signs = (float(alter.text or 0) for alter in key.findall("key-alter"))
            fifths = int(key.findtext("fifths") or sum(signs))
    quarter = int(part.findtext("measure/attributes/divisions", "1"))
    moments = sorted(found)
    ends = [*(moment[0] for moment in moments[1:]), time]
    return [
        Chord(sorted(found[moment], key=lambda note: -note.pitch), (end - moment[0]) / quarter)
        for moment, end in zip(moments, ends, strict=False)
    ]


def _offset_of(note: Element) -> int:
    return int(note.get("id", "n0")[1:].partition("-")[0])


def _note(element: Element, pitch: Element, fifths: int) -> Note:
    letter, alter = pitch.findtext("step", "C"), float(pitch.findtext("alter", "0"))
    step = LETTERS.index(letter) + 7 * (int(pitch.findtext("octave", "4")) - 4)
    return Note(element, letter, alter, natural_pitch(step) + alter, fifths)
