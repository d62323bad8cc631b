"""The chords and keys of a score by name, as they sound. Times are ticks, in written order."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from copy import copy
from fractions import Fraction

from abcplay.engraving.printed.model import ChordNote, ChordSymbol, Words
from abcplay.engraving.printed.quotes import markings_of
from abcplay.notation.ast import Change, Chord, Element, Mark, Note, Rest, Tuplet
from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.keys import Key
from abcplay.notation.notes import LETTERS
from abcplay.score.measures import Measure, Visit
from abcplay.score.score import Score, ScoredVoice
from abcplay.score.transposition import Transposition
from abcplay.score.words.chord_names import Naming, name_of
from abcplay.score.words.quotes import Quotes

_MODES = {"": "major", "m": "minor", "Mix": "mixolydian", "Dor": "dorian", "Phr": "phrygian"}
_MODES |= {"Lyd": "lydian", "Loc": "locrian"}
_TYPED = str.maketrans("\u266d\u266f", "b#")


class Chords:
    """Those of all voices. Where two have one at the same moment, the upper voice's is shown."""

    def __init__(self, score: Score, transposition: Transposition) -> None:
        self.are_suggested = False
        self.names: dict[int, list[str]] = {}  # a chord, and then its alternatives
        for voice in score.voices:
            own: dict[int, list[str]] = {}
            measures = as_they_sound(voice)
            starts = [measure.written for measure in measures]
            for time, mark, key in _quotes(score, voice):
                move = _move(key, measures[bisect_right(starts, time) - 1], transposition)
                self.are_suggested |= mark.kind == "suggested_chord"
                if names := _names(mark.text, score.quotes, move):
                    own[time] = [*dict.fromkeys(own.get(time, []) + names)]
            self.names = own | self.names
        self._times = sorted(self.names)

    def between(self, start: int, end: int) -> list[int]:
        return self._times[bisect_left(self._times, start) : bisect_left(self._times, end)]

    def held(self, visits: Iterable[Visit]) -> dict[int, str]:
        """What still sounds when each measure is first reached, as at a second ending."""
        held: dict[int, str] = {}
        sounding = ""
        for measure, _, _ in visits:
            held.setdefault(measure.written, sounding)
            for time in self.between(measure.written, measure.written + measure.length):
                sounding = self.after(sounding, time)
        return held

    def after(self, sounding: str, time: int) -> str:
        """The chord that sounds from this time on. A bass note goes under the one before."""
        name = self.names[time][0]
        if name[0] == "/":
            return sounding.partition("/")[0] + name
        return sounding if name[0] == "(" else name


def as_they_sound(voice: ScoredVoice) -> list[Measure]:
    """Its measures, with `%%MIDI transpose` added to their own transposition."""
    measures = [*map(copy, voice.measures)]
    for measure, settings in zip(measures, voice.settings_as_written(), strict=True):
        measure.transpose += settings.transpose
    return measures


def key_name(measure: Measure, transposition: Transposition, naming: Naming) -> str:
    """Empty for `K:none`."""
    key = measure.key
    match = re.fullmatch("([A-G])([#b]?)(.*)", "AMix" if key.pipes else key.name)
    if not match:
        return ""
    steps, semitones = _move(key, measure, transposition)
    step = LETTERS.index(match[1])
    # By fifths, since a key may well be C flat, which a chord never is.
    fifths = (2 * step + 1) % 7 + 7 * ("b", "", "#").index(match[2]) + 7 * semitones - 12 * steps
    tonic = name_of(step + steps, fifths // 7 - 1, naming)
    return f"{'B' if (naming, tonic) == ('german', 'Bb') else tonic} {_MODES[match[3]]}"


def _move(key: Key, measure: Measure, transposition: Transposition) -> Interval:
    """The chords of a transposing instrument's part are brought to concert pitch."""
    steps, semitones, is_named = transposition
    by = measure.transpose
    return Transposition(steps + round(by * 7 / 12), semitones + by, is_named).for_key(key)


def _quotes(score: Score, voice: ScoredVoice) -> Iterator[tuple[int, Mark, Key]]:
    """A measure's own list lacks their spelling, and the chords that only a reader knows."""
    key, end = score.piece.header.key, 0
    for bar, start in zip(voice.written.bars, voice.starts, strict=True):
        start = end if start is None else start
        for layer in bar.layers:
            time, waiting = start, list[Mark]()
            for element, length in _with_lengths(layer, Fraction(4 * score.ticks_per_quarter)):
                if isinstance(element, Mark) and element.kind in ("text", "suggested_chord"):
                    waiting.append(element)
                elif length or (isinstance(element, Mark) and element in voice.spacers):
                    heard = voice.spacers[element] if isinstance(element, Mark) else time
                    yield from ((heard, mark, key) for mark in waiting)
                    time, waiting = time + length, []
                elif isinstance(element, Change) and isinstance(element.value, Key):
                    key = element.value
            yield from ((time, mark, key) for mark in waiting)
            end = max(end, time)


def _with_lengths(elements: Iterable[Element], whole: Fraction) -> Iterator[tuple[Element, int]]:
    for element in elements:
        if isinstance(element, Tuplet):
            yield from _with_lengths(element.elements, whole * element.ratio)
        elif isinstance(element, Note | Chord | Rest):
            yield element, int(element.length * whole)
        else:
            yield element, 0


def _names(written: str, quotes: Quotes, move: Interval) -> list[str]:
    """As the staff spells them. One in brackets is optional, and `/B` is a new bass note."""
    kind = quotes.read(written).kind
    is_optional = written[:1] == "(" and quotes.read(written[1:-1]).kind == "chord"
    if kind not in ("chord", "bad chord") and not is_optional:
        return []
    names = []
    for marking in markings_of(written, quotes, move):
        if isinstance(marking, ChordSymbol):
            root, bass = _note(marking.root), _note(marking.bass)
            names.append(f"{root}{marking.suffix}{'/' * bool(bass)}{bass}" if root else "N.C.")
        elif isinstance(marking, Words) and marking.style in ("plain", "chord"):
            text = " ".join(marking.text.split())
            is_bass = kind == "chord" and re.fullmatch("/?[a-h].?", text)
            names.append(f"/{text.lstrip('/').capitalize()}" if is_bass else text)
    return [name.translate(_TYPED) for name in names if name]


def _note(note: ChordNote | None) -> str:
    if not note:
        return ""
    return note.name or name_of(note.pitch.step, int(note.pitch.alter), "letters")
