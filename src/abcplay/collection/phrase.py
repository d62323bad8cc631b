"""Reading the notes that someone types from memory, or pastes from a tune."""

import re

from abcplay.errors import AbcplayError
from abcplay.notation.notes import LETTERS, natural_pitch

FEWEST_NOTES, MOST_NOTES = 6, 1000

_SIGNS = {"^": 1, "#": 1, "\u266f": 1, "_": -1, "\u266d": -1}
_NOT_MELODY = r'"[^"]*"|\{[^{}]*\}|![^\s!|]+!|\[[A-Za-z]:[^\][|]*\]'
_CHORD = r"\[((?:[\^_=]*[A-Ga-g][,']*[0-9/]*-?){2,})\]"
_NOTE = r"([\^_=]*)([A-Ga-g])([#\u266f\u266d]?)([,']*)[0-9/]*"
_FOREIGN = r"[^\W\d_A-Ga-gxzZTuv]"  # those few are rests, a trill and bowings


def read_phrase(text: str) -> bytes:
    """The letter of each note, from 0 for C. Octaves, lengths and ornaments do not count."""
    music = re.sub(_NOT_MELODY, "", text)
    if stray := re.search(_FOREIGN, music):
        advice = "write the letters A to G, as in 'GAG GAB ABA ABd'; `tune=...` searches titles"
        raise AbcplayError(f"`{stray[0]}` is not a note; {advice}")
    if all(re.fullmatch(r"[A-Ga-g][#b]?'*", word) for word in re.findall(r"[^\s,|-]+", music)):
        music = re.sub(r"(?<=[A-Ga-g])b", "\u266d", music)  # names, as in `F G A Bb`
    music = re.sub(_CHORD, lambda chord: max(re.finditer(_NOTE, chord[1]), key=_step)[0], music)
    if "|" in music:  # only then is it surely ABC, where a hyphen is a tie
        music = re.sub(r"([A-Ga-g][,']*)[0-9/]*-[\s|]*(?=[\^_=]*\1(?![,']))", "", music)
    notes = [
        (_step(note) % 7, _SIGNS.get(note[3] or note[1][:1], 0))
        for note in re.finditer(_NOTE, music)
    ]
    if len(notes) < FEWEST_NOTES:
        advice = f"give at least {FEWEST_NOTES}, and a dozen or more if you can"
        raise AbcplayError(f"too few notes to tell one tune from another; {advice}")
    if len(notes) > MOST_NOTES:
        raise AbcplayError(f"more than {MOST_NOTES:,} notes; two dozen are enough")
    spellings = notes, _respelled(notes, 1), _respelled(notes, -1)
    return bytes(letter for letter, _ in min(spellings, key=_clashes))


def _step(note: re.Match[str]) -> int:
    octave = note[2].islower() + note[4].count("'") - note[4].count(",")
    return LETTERS.index(note[2].upper()) + 7 * octave


def _respelled(notes: list[tuple[int, int]], sign: int) -> list[tuple[int, int]]:
    """With every sharp as a flat, or the other way: `A A# C` is a scale only as `A Bb C`."""
    return [
        ((letter + sign) % 7, sign - natural_pitch(letter + sign) + natural_pitch(letter))
        if alteration == sign
        else (letter, alteration)
        for letter, alteration in notes
    ]


def _clashes(notes: list[tuple[int, int]]) -> int:
    """How many pitches share a letter with another."""
    return len(set(notes)) - len({letter for letter, _ in notes})
