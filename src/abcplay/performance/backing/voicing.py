"""What the bass and the chord instrument play in one bar."""

from collections.abc import Callable
from functools import lru_cache, partial

from abcplay.performance.backing import patterns
from abcplay.performance.sequence import PatternBar, PatternNote
from abcplay.records import NamedTuple
from abcplay.score.dynamics import USUAL_LEVEL
from abcplay.score.words.chord_symbols import (
    SILENCE,
    ChordTypes,
    Harmony,
    read_bass_note,
    read_chord,
)

# Each note is put into the octave above these. Chords thus keep their common notes, and stay
# under most tunes.
LOWEST_BASS, LOWEST_CHORD_NOTE = 36, 52
BASS_VELOCITY, CHORD_VELOCITY = 62, 50
_ARPEGGIO_ROOT = 48

Symbols = tuple[tuple[int, str, int], ...]  # as in `Measure.chords`
Stretch = tuple[int, int, Harmony, bool]  # start, end, chord, and whether it is new there


class Style(NamedTuple):
    hits: tuple[patterns.Hit, ...]
    cycle: int  # the ticks that the hits fill
    is_own: bool  # the file gave the pattern, which is then followed to the letter
    chord_types: ChordTypes
    bass_shift: int
    chord_shift: int
    bass_velocity: int | None
    chord_velocity: int | None


@lru_cache(maxsize=64)
def bar_player(style: Style) -> Callable[..., tuple[PatternBar, PatternBar, Harmony]]:
    """`_play_bar` in one style, with a memory: most bars of a book are like an earlier one."""
    return lru_cache(maxsize=2048)(partial(_play_bar, style))


def _play_bar(
    style: Style,
    harmony: Harmony,
    symbols: Symbols,
    phase: int,
    length: int,
    level: int,
    held_from: int | None,
) -> tuple[PatternBar, PatternBar, Harmony]:
    """The bass, the chords, and the harmony that the bar ends in."""
    divided = stretches(harmony, symbols, length, style.chord_types)
    return *_notes(style, divided, phase, level, held_from), divided[-1][2]


@lru_cache(maxsize=4096)  # bars that differ only in the chord before them
def _notes(
    style: Style, divided: tuple[Stretch, ...], phase: int, level: int, held_from: int | None
) -> tuple[PatternBar, PatternBar]:
    length = divided[-1][1]
    found = patterns.hits_within(style.hits, style.cycle, phase, length)
    hits = [(start, end, style.hits[index][2]) for start, end, index in found]
    if held_from is not None and not style.is_own:
        hits = [(a, min(b, held_from), letter) for a, b, letter in hits if a < held_from]
        hits.append((held_from, length, "b"))
    bass_velocity = _velocity(style.bass_velocity, BASS_VELOCITY, level)
    chord_velocity = _velocity(style.chord_velocity, CHORD_VELOCITY, level)
    bass: list[PatternNote] = []
    chords: list[PatternNote] = []
    for start, end, chord, is_new in divided:
        if chord == SILENCE or start >= end or not style.hits:
            continue
        own = [(a, min(b, end), letter) for a, b, letter in hits if start <= a < end]
        for on, off, letter in _announce(own, start, end) if is_new and not style.is_own else own:
            if letter in "fvb":
                bass.append((on, off, _bass_note(chord, letter) + style.bass_shift, bass_velocity))
            if letter not in "fv":
                notes = _chord_notes(chord, letter)
                chords += [(on, off, note + style.chord_shift, chord_velocity) for note in notes]
    return PatternBar(bass), PatternBar(chords)


@lru_cache(maxsize=4096)
def stretches(
    harmony: Harmony, symbols: Symbols, length: int, types: ChordTypes
) -> tuple[Stretch, ...]:
    """Divide a bar at its chord changes."""
    changes = {0: (harmony, False)}
    for offset, text, transpose in symbols:
        chord = read_chord(text, types)
        if chord == SILENCE:
            harmony = SILENCE
        elif chord and not (offset in changes and changes[offset][1]):  # the first one wins
            harmony = Harmony(chord.root + transpose, chord.bass + transpose, chord.intervals)
        elif harmony != SILENCE and (note := read_bass_note(text)) is not None:
            harmony = harmony._replace(bass=note + transpose)
        else:
            continue
        changes[offset] = harmony, True
    starts = sorted(changes)
    ends = [*starts[1:], length]
    return tuple((start, end, *changes[start]) for start, end in zip(starts, ends, strict=True))


def _announce(hits: list[patterns.Hit], start: int, end: int) -> list[patterns.Hit]:
    """Make a new chord heard where it is written, with its own bass, whatever the pattern."""
    if not hits or hits[0][0] > start:
        return [(start, hits[0][0] if hits else end, "b"), *hits]
    chord_follows = any(letter in "cb" for _, _, letter in hits[1:])
    return [(start, hits[0][1], "f" if hits[0][2] in "fv" and chord_follows else "b"), *hits[1:]]


def _bass_note(harmony: Harmony, letter: str) -> int:
    takes_fifth = letter == "v" and harmony.bass == harmony.root and 7 in harmony.intervals
    return LOWEST_BASS + (harmony.bass + 7 * takes_fifth) % 12


@lru_cache(maxsize=1024)
def _chord_notes(harmony: Harmony, letter: str) -> list[int]:
    if letter in "cb":
        intervals = harmony.intervals
        if len(intervals) > 4:  # the bass has the root, and a cluster would be muddy
            intervals = intervals[1:]
        above = {(harmony.root + interval - LOWEST_CHORD_NOTE) % 12 for interval in intervals}
        return [LOWEST_CHORD_NOTE + interval for interval in sorted(above)]
    notes = [_ARPEGGIO_ROOT + harmony.root % 12 + interval for interval in harmony.intervals]
    lowest = next((note for note in notes if (note - harmony.bass) % 12 == 0), notes[0])
    notes = sorted(note + 12 * (note < lowest) for note in notes)
    index = "ghij".index(letter.lower())
    return [note - 12 * letter.isupper() for note in notes[index : index + 1]]


def _velocity(given: int | None, usual: int, level: int) -> int:
    """Unless the file sets it, the backing follows the tune's dynamics."""
    return given if given is not None else max(usual * level // USUAL_LEVEL, 1)
