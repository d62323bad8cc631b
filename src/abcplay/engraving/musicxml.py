"""A `Piece` as MusicXML 4.0."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, tostring

from abcplay.errors import AbcplayError
from abcplay.notation import ast
from abcplay.notation.ast import Chord, Note, Piece, Rest, Syllable, Tuplet
from abcplay.notation.diagnostics import Log
from abcplay.notation.notes import LETTERS, natural_pitch
from abcplay.performance.duration import ticks_per_quarter
from abcplay.performance.layout import lay_out

_TYPES = ["whole", "half", "quarter", "eighth", "16th", "32nd", "64th"]


def musicxml_bytes(piece: Piece, transpose: int = 0, accidentals: str = "pitch") -> bytes:
    """The notes, rests and words of each voice."""
    if not piece.voices:
        raise AbcplayError("there is no music to write")
    quarter = ticks_per_quarter(piece)
    root = Element("score-partwise", version="4.0")
    _add(_add(root, "work"), "work-title", piece.title)
    names = _add(root, "part-list")
    uses: Counter[int] = Counter()
    for number, voice in enumerate(piece.voices):
        _add(_add(names, "score-part", id=f"P{number}"), "part-name", voice.name)
        part = _add(root, "part", id=f"P{number}")
        measures = lay_out(voice, piece.header, quarter, accidentals, Log(piece.source))
        for index, (bar, laid) in enumerate(zip(voice.bars, measures, strict=True)):
            measure = _add(part, "measure", number=str(index + 1))
            if not index:
                attributes = _add(measure, "attributes")
                _add(attributes, "divisions", quarter)
                _add(_add(attributes, "key"), "fifths", laid.key.fifths)
            pitches = {note.written: note.pitch + transpose for note in laid.notes}
            words: list[Syllable] = []
            for element, ratio in _flat(bar.layers[0], Fraction(1)):
                if isinstance(element, Syllable):
                    words.append(element)
                if not isinstance(element, Note | Rest | Chord):
                    continue
                members = element.notes if isinstance(element, Chord) else (element,)
                for rank, written in enumerate(members):
                    uses[written.start] += 1
                    count = uses[written.start]
                    suffix = f"-{count}" * (count > 1)
                    note = _add(measure, "note", id=f"n{written.start}{suffix}")
                    if rank:
                        _add(note, "chord")
                    if isinstance(written, Note):
                        step = written.step + round(
                            (pitches[written] - natural_pitch(written.step)) // 2
                        ) * bool(transpose)
                        pitch = _add(note, "pitch")
                        _add(pitch, "step", LETTERS[step % 7])
                        _add(pitch, "alter", float(pitches[written] - natural_pitch(step)))
                        _add(pitch, "octave", 4 + step // 7)
                    else:
                        _add(note, "rest")
                    _add(note, "duration", int(4 * quarter * written.length * ratio))
                    fits = (n for i, n in enumerate(_TYPES) if written.length * 2**i >= 1)
                    _add(note, "type", next(fits, "128th"))
                    for word in words:
                        _add(_add(note, "lyric", number=str(word.verse + 1)), "text", word.text)
                    words = []
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


def _add(parent: Element, tag: str, text: object = "", **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = str(text)
    return child


def _flat(
    elements: Iterable[ast.Element], ratio: Fraction
) -> Iterator[tuple[ast.Element, Fraction]]:
    for element in elements:
        if isinstance(element, Tuplet):
            yield from _flat(element.elements, ratio * element.ratio)
        else:
            yield element, ratio
