"""A tune's text in another key.

Every note moves by the same steps as its key, so accidentals keep their reach through bars and
ties. The new text is then read back, and a note that does not sound as it should is given an
accidental of its own: a drum under a new signature, or a neighbour of what would be a triple sharp.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Change, Chord, Element, Graces, Mark, Note, Tuplet, Voice
from abcplay.notation.book import Tune
from abcplay.notation.fields.clefs import Clef, Interval
from abcplay.notation.fields.directives import Directive
from abcplay.notation.fields.keys import C_MAJOR, Key
from abcplay.notation.notes import Semitones, natural_pitch
from abcplay.notation.parser import parse_tune
from abcplay.notation.writing import pitches
from abcplay.notation.writing.draft import Draft, reread
from abcplay.notation.writing.standalone import without_macros
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.midi.settings import drum_for
from abcplay.score.pitches import Pitches
from abcplay.score.score import Score, ScoredVoice, make_score
from abcplay.score.transposition import Transposition
from abcplay.score.words.chord_symbols import read_bass_note, read_chord

_MOST_READINGS = 12
_UNISON = Interval(0, 0)


class _Sound(NamedTuple):
    note: Note
    key: Change | None
    pitch: Semitones  # or the number of a drum
    alter: Semitones  # from its letter, whether by a sign of its own or not
    is_drum: bool


def transposed(tune: Tune, accidentals: str, way: Transposition) -> str:
    score = make_score(parse_tune(tune), accidentals)
    draft, sounds = Draft(tune), _sounds(score)
    if way[:2] == _UNISON:
        return draft.finished()
    moves = _move_all(draft, score, sounds, way)
    for _ in range(_MOST_READINGS):
        text = draft.finished()
        result = make_score(parse_tune(reread(text, tune)), accidentals)
        heard = _sounds(result)
        if len(heard) != len(sounds) or _chords(result, 0) != _chords(score, way.semitones):
            break
        wrong = [
            (old, move)
            for old, new, move in zip(sounds, heard, moves, strict=True)
            if new.pitch != old.pitch + move.semitones
        ]
        if not wrong and [v.ties for v in result.voices] == [v.ties for v in score.voices]:
            return text
        if not wrong or without_macros(tune) != Draft(tune).finished():
            break
        for (note, _, _, alter, _), move in wrong:
            pitches.respell(draft, note, alter, move)
    if (plain := without_macros(tune)) != Draft(tune).finished():  # one may not fit the new key
        return transposed(reread(plain, tune), accidentals, way)
    raise AbcplayError(
        "cannot be written in that key so that it plays the same; mend its slips first"
    )


def elements_of(voice: Voice) -> Iterator[Element]:
    """In written order, with the notes of chords, graces and tuplets in place of those."""
    return _opened(element for bar in voice.bars for layer in bar.layers for element in layer)


def _opened(elements: Iterable[Element]) -> Iterator[Element]:
    for element in elements:
        if isinstance(element, Chord | Graces):
            yield from element.notes
        elif isinstance(element, Tuplet):
            yield from _opened(element.elements)
        else:
            yield element


def _move_all(
    draft: Draft, score: Score, sounds: list[_Sound], way: Transposition
) -> list[Interval]:
    """Returns the move of each sound."""
    moves = [_UNISON if s.is_drum else way.for_key(_key_of(s.key)) for s in sounds]
    for sound, move in zip(sounds, moves, strict=True):
        pitches.move_music(draft, sound.note, move, partial(score.quotes.moved, move=move))
    for_drums = {s.key for s in sounds if s.is_drum} - {s.key for s in sounds if not s.is_drum}
    for tree in score.piece.voices:
        move, written = way.for_key(C_MAJOR), C_MAJOR
        for element in elements_of(tree):
            if isinstance(element, Mark) and element.kind == "text":
                pitches.move_music(draft, element, move, partial(score.quotes.moved, move=move))
            elif isinstance(element, Change) and isinstance(key := element.value, Key):
                move = way.for_key(key)
                own = _UNISON if element in for_drums else move
                written = pitches.move_key(draft, element, key, written, own)
            elif isinstance(element, Change) and isinstance(element.value, Directive):
                pitches.move_drone(draft, element, way.semitones)
    move = way.for_key(score.piece.header.key)
    pitches.move_definitions(draft, move, partial(score.quotes.moved, move=move))
    if any(found.name == "missing-key" for found in score.diagnostics):
        pitches.add_key(draft, move)
    for voice in score.voices:
        program, high, low, *velocities = voice.first_settings.drone
        if any(s.drone_on and {high, low} & {*s.drone[1:3]} for s in voice.distinct_settings()):
            moved = (max(pitch + way.semitones, 0) for pitch in (high, low))
            pitches.add_drone(draft, (program, *moved, *velocities))
            break
    return moves


def _key_of(change: Change | None) -> Key:
    return change.value if change and isinstance(change.value, Key) else C_MAJOR


def _sounds(score: Score) -> list[_Sound]:
    return [sound for voice in score.voices for sound in _sounds_of(voice)]


def _sounds_of(voice: ScoredVoice) -> Iterator[_Sound]:
    timed = {
        note.written: (note, settings)
        for measure, settings in zip(voice.measures, voice.settings_as_written(), strict=True)
        for note in measure.notes
    }
    key, clefs, is_drum = None, Pitches(C_MAJOR, "not"), False
    graces: list[_Sound] = []
    for element in elements_of(voice.written):
        if isinstance(element, Change) and isinstance(element.value, Key):
            key = element
        elif isinstance(element, Change) and isinstance(element.value, Clef):
            clefs.set_clef(element.value)
        elif isinstance(element, Note) and element in timed:
            note, settings = timed[element]
            is_drum = settings.channel == DRUMS
            yield from (grace._replace(is_drum=is_drum) for grace in graces)
            graces = []
            pitch = drum_for(note, note.pitch, settings) if is_drum else note.pitch
            yield _Sound(element, key, pitch, _alter(element, note.pitch - note.transpose), is_drum)
        elif isinstance(element, Note):
            pitch = voice.grace_pitches[element]
            graces.append(
                _Sound(element, key, pitch, _alter(element, pitch - clefs.transpose), is_drum)
            )
    yield from graces


def _alter(note: Note, pitch: Semitones) -> Semitones:
    return (pitch - natural_pitch(note.step) + 6) % 12 - 6


def _chords(score: Score, semitones: int) -> list[object]:
    """What the backing would play, so much higher."""
    found: list[object] = []
    own_types = score.quotes.chord_types
    for _, text, _ in (c for voice in score.voices for m in voice.bars for c in m.chords):
        if (chord := read_chord(text, own_types)) and chord.intervals:
            found.append(((chord.root + semitones) % 12, (chord.bass + semitones) % 12, chord[2]))
        elif found and (bass := read_bass_note(text)) is not None:
            found.append((bass + semitones) % 12)
    return found
