"""The tablature of a score: written into its MusicXML, or as a few words for each note."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from abcplay.engraving.elements.tree import add, child
from abcplay.engraving.musicxml import musicxml_tree, to_bytes
from abcplay.engraving.tablature.advice import advice
from abcplay.engraving.tablature.fingering import Finger, Fingered, Fingering, Holes, Name, finger
from abcplay.engraving.tablature.instruments import (
    Instrument,
    Strings,
    Syllables,
    Whistle,
    instrument_of,
)
from abcplay.engraving.tablature.melody import Chord, chords_of
from abcplay.engraving.tablature.syllables import keynote
from abcplay.score.score import Score
from abcplay.score.transposition import Transposition

_OUT_OF_REACH = "out of reach"
_HOLES = {"x": ("yes", "\u25cf"), "o": ("no", "\u25cb"), "h": ("half", "\u25d0")}
_SIGNS = str.maketrans("#b", "\u266f\u266d", "0123456789")


def musicxml_with_tab(
    score: Score, transposition: Transposition, kind: str | None
) -> tuple[bytes, str]:
    """The MusicXML, and any advice on notes that are hard or out of reach."""
    root = musicxml_tree(score, transposition)
    melody = next(_voices(score, root), None) if kind else None
    if not kind or not melody:
        return to_bytes(root), ""
    instrument = instrument_of(kind)
    fingered = finger(melody, instrument)
    _write(root, fingered, instrument)
    lost = sum(fingering is None for _, fingering in fingered.notes)
    if isinstance(instrument, Syllables):
        return to_bytes(root), ""
    key = score.opening.key
    return to_bytes(root), advice(melody, lost, instrument, key, transposition.semitones)


def fingerings(score: Score, transposition: Transposition, kind: str) -> dict[int, str]:
    """For the notes of every voice, by their offsets in the ABC."""
    instrument = instrument_of(kind)
    return {
        note.offset: _in_words(fingering, instrument)
        for chords in _voices(score, musicxml_tree(score, transposition))
        for note, fingering in finger(chords, instrument).notes
    }


def _voices(score: Score, root: Element) -> Iterator[list[Chord]]:
    """Those with any pitches, and so no drums."""
    for voice in score.voices:
        offsets = {note.written.start for bar in voice.bars for note in bar.notes}
        offsets |= {grace.start for grace in voice.grace_pitches}
        for part in root.findall("part"):
            if chords := chords_of(part, offsets):
                yield chords
                break


def _in_words(fingering: Fingering, instrument: Instrument) -> str:
    match fingering:
        case Name(text):
            return text
        case Holes(pattern):
            holes = "".join(_HOLES[hole][1] for hole in pattern[:6])
            return f"{holes[:3]} {holes[3:]} {pattern[6:]}".strip()
        case Finger(string, fret, used, position):
            assert isinstance(instrument, Strings), "only they have fingers"
            names = [name.translate(_SIGNS) for name in instrument.names]
            name = names[string - 1]
            where = f"{name} string" if names.count(name) == 1 else f"string {string} ({name})"
            stop = "open" if not fret else f"finger {used}" if used else f"fret {fret}"
            return f"{where}, {stop}" + f", position {position}" * bool(position)
    return _OUT_OF_REACH


def _write(root: Element, fingered: Fingered, instrument: Instrument) -> None:
    verses = max((int(lyric.get("number", "1")) for lyric in root.iter("lyric")), default=0)
    for note, fingering in fingered.notes:
        if isinstance(fingering, Name):
            lyric = add(note.element, "lyric", number=verses + 1 + fingering.rank, name="tab")
            add(lyric, "text", fingering.text)
        else:
            _write_technical(note.element, fingering)
    if isinstance(instrument, Strings):
        # MuseScore takes <staff-tuning> only on a staff of tablature.
        fields = child(child(root, "identification"), "miscellaneous")
        add(fields, "miscellaneous-field", instrument.tuning, name="tuning")
    if caption := _caption(fingered, instrument):
        credit = Element("credit", page="1")
        add(credit, "credit-type", "tablature")
        add(credit, "credit-words", caption, justify="left", valign="top")
        root.insert([each.tag for each in root].index("part-list"), credit)


def _write_technical(note: Element, fingering: Holes | Finger | None) -> None:
    """Apart from the tune's own bowings and fingerings, by its id."""
    notations = note.find("notations")
    if notations is None:
        notations = Element("notations")
        note.insert(len(note) - len(note.findall("lyric")), notations)
    technical = add(notations, "technical", id=f"tab-{note.get('id')}")
    match fingering:
        case Holes(pattern):
            for hole in pattern[:6]:
                add(add(technical, "hole"), "hole-closed", _HOLES[hole][0])
            remark = pattern[6:]
        case Finger(string, fret, used, position):
            add(technical, "string", string)
            add(technical, "fret", fret)
            if used:
                add(technical, "fingering", used)
            remark = position
        case None:
            remark = _OUT_OF_REACH
    if remark:
        add(technical, "other-technical", remark)


def _caption(fingered: Fingered, instrument: Instrument) -> str:
    """What a reader must know to use the line."""
    if isinstance(instrument, Syllables):
        keynotes = dict.fromkeys(keynote(note.fifths) for note, _ in fingered.notes)
        return f"Do is {', then '.join(keynotes)}" if instrument.is_movable else ""
    if isinstance(instrument, Whistle):
        caption = f"Whistle in {instrument.key.translate(_SIGNS)}"
    else:
        caption = instrument.name.capitalize() or f"Tuned {instrument.tuning.translate(_SIGNS)}"
    if octaves := abs(fingered.octaves):
        amount = "an octave" if octaves == 1 else f"{octaves} octaves"
        caption += f", {amount} {'higher' if fingered.octaves > 0 else 'lower'}"
    marks = [fingering for _, fingering in fingered.notes]
    caption += "; top notes of chords" * (Holes("") in marks)
    return caption + f"; \u00d7 is {_OUT_OF_REACH}" * (None in marks)
