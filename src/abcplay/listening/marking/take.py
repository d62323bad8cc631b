"""Marking a whole recording or MIDI file, at whatever tempo it was played."""

from collections import Counter
from collections.abc import Sequence

from abcplay.errors import AbcplayError
from abcplay.listening.inputs.files import Take
from abcplay.listening.marking.marks import Mark
from abcplay.listening.marking.summary import summarize
from abcplay.listening.marking.verdicts import Marking, mark_notes
from abcplay.listening.notes import HeardNote
from abcplay.listening.part import PartNote

_LONGEST = 30 * 60  # seconds
_MOST_PAIRS = 50_000_000  # of a written note and a heard one, which take a byte each
# Shares of the notes: to try another key, to doubt the tune, and that any tune would get right.
_POOR, _UNLIKE_SHARE, _CHANCE = 0.6, 0.45, 0.3
_UNLIKE = "Little of this take is like the part. Is it the right tune and voice?"


def mark_file(take: Take, part: Sequence[PartNote]) -> tuple[list[Mark], list[str]]:
    """The marks, and the lines that sum them up."""
    lines = take.lines(_LONGEST)
    if len(part) * max(map(len, lines)) > _MOST_PAIRS:
        raise AbcplayError(
            "there are too many notes to mark at once; record a passage, named with `bars=...`"
        )
    heard, marking = max(
        ((line, mark_notes(part, line, False)) for line in lines), key=lambda each: _merit(each[1])
    )
    summary = [*summarize(marking.marks, marking.tuning).lines]
    if heard and _right(marking) < _POOR * min(len(part), len(heard)):
        summary = _doubted(part, heard, marking, summary)
    if not take.has_ended:
        summary.append(f"Only the first {_LONGEST // 60} minutes were heard.")
    return marking.marks, summary


def _right(marking: Marking) -> int:
    return sum(mark.verdict in ("right", "early", "late") for mark in marking.marks)


def _merit(marking: Marking) -> int:
    return 2 * _right(marking) - sum(mark.verdict == "extra" for mark in marking.marks)


def _doubted(
    part: Sequence[PartNote], heard: list[HeardNote], marking: Marking, summary: list[str]
) -> list[str]:
    """So many mistakes are more likely another key, or another tune."""
    written = Counter(note.pitches[-1] % 12 for note in part)
    played = Counter(round(note.pitch - marking.tuning) % 12 for note in heard)
    shifts = [shift for shift in range(-6, 6) if shift]
    shifts.sort(key=lambda shift: -sum(n * played[(p + shift) % 12] for p, n in written.items()))
    for shift in shifts[:3]:
        moved = mark_notes(part, [note.moved(-shift) for note in heard], False)
        if _right(moved) >= max(_POOR * min(len(part), len(heard)), 1.5 * _right(marking)):
            steps = f"{abs(shift)} semitone{'s' * (abs(shift) > 1)}"
            advice = f'To mark it in that key, add `transpose="{shift}"`.'
            return [f"This take is {steps} {'above' if shift > 0 else 'below'} the part. {advice}"]
    share = _right(marking) / min(len(part), len(heard))
    if not 0 < share < _UNLIKE_SHARE:
        return summary
    return [_UNLIKE] if share < _CHANCE else [*summary, _UNLIKE]
