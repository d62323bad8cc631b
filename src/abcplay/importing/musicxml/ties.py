"""In ABC a tie stays in its voice, and one that leads nowhere is a mistake."""

from bisect import bisect_left, bisect_right
from heapq import heappop, heappush
from itertools import count

from abcplay.importing.musicxml import limits
from abcplay.importing.musicxml.parts import Omissions
from abcplay.notation.notes import Semitones, natural_pitch
from abcplay.notation.transcribing.model import Bar, Head, Note, Voice

_Struck = dict[tuple[int, Semitones], Note]  # by time and pitch


def settle_ties(
    voices: list[Voice], bars: list[Bar], starts: list[int], omissions: Omissions
) -> None:
    """For one part. A note that is tied to from another voice moves to an overlay of that voice."""
    waiting: list[tuple[int, int, int, Note]] = []  # in the order of their ends
    struck: list[_Struck] = []
    tied_to: list[_Struck] = []  # the notes that are tied from, by where they end
    order, own_layers = count(), [len(voice.layers) for voice in voices]
    for at, voice in enumerate(voices):
        notes = [note for layer in voice.layers for note in layer]
        struck.append({(note.start, _sound(head)): note for note in notes for head in note.heads})
        tied_to.append({(n.end, _sound(h)): n for n in notes for h in n.heads if h.tied})
        for note in (note for note in notes if any(head.tied for head in note.heads)):
            heappush(waiting, (note.end, next(order), at, note))
    while waiting:
        _, _, at, note = heappop(waiting)
        times = _what_follows(note.end, bars, starts)
        for head in [head for head in note.heads if head.tied]:
            if any((time, _sound(head)) in struck[at] for time in times):
                continue
            if moved := _taken(struck, tied_to, (times[0], _sound(head))):
                _add_overlay(voices[at], own_layers[at], moved)
                struck[at][moved.start, _sound(head)] = moved
                heappush(waiting, (moved.end, next(order), at, moved))
            else:
                note.heads = tuple(h._replace(tied=False) if h is head else h for h in note.heads)
                omissions.bar = bisect_right(starts, note.start) - 1
                omissions.add("a tie that leads to no note")


def _what_follows(time: int, bars: list[Bar], starts: list[int]) -> list[int]:
    """The times at which the music may go on: there, at a repeat's start or at an ending."""
    index = bisect_left(starts, time)
    if starts[index] != time:
        return [time]
    is_ending = index < len(bars) and bars[index].ending
    if bars[index - 1].passes:
        opening = next((at for at in range(index - 1, 0, -1) if bars[at].opens_repeat), 0)
        return [starts[opening]] if is_ending else [time, starts[opening]]
    later = range(index + 1, min(index + 32, len(bars))) if is_ending else ()
    return [time, *(starts[at] for at in later if bars[at].ending)]


def _taken(
    struck: list[_Struck], tied_to: list[_Struck], key: tuple[int, Semitones]
) -> Note | None:
    """Out of whichever voice has it, unless that sings a syllable on it or ties to it too."""
    time, pitch = key
    for notes, earlier in zip(struck, tied_to, strict=True):
        note = notes.get(key)
        is_held = key in earlier and pitch in map(_sound, earlier[key].heads)
        if note and not (is_held or note.syllables or note.graces):
            heads = tuple(head for head in note.heads if _sound(head) == pitch)
            note.heads = tuple(head for head in note.heads if head not in heads)
            note.hidden |= not note.heads
            del notes[key]
            return Note(time, note.length, heads[:1])
    return None


def _add_overlay(voice: Voice, first: int, note: Note) -> None:
    for layer in voice.layers[first:]:
        if layer[-1].end <= note.start:
            layer.append(note)
            return
    voice.layers.append([note])
    limits.check(len(voice.layers), 2 * limits.LAYERS, "voices in one bar of a staff")


def _sound(head: Head) -> Semitones:
    return natural_pitch(head.step) + head.alter if head.drum is None else -head.drum
