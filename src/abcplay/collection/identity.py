"""What makes a tune the same tune: its title and its melody, wherever it stands."""

import re

from abcplay.notation.ast import Piece
from abcplay.notation.notes import LETTERS
from abcplay.notation.source.escapes import fold, squeeze
from abcplay.score.score import make_score

_MOST_NOTES = 256
_RUN = 6  # notes, which seldom agree by chance
_ALIKE = 0.8  # the share of notes that are the same, after a mend


def title_key(title: str) -> str:
    """`The Kesh`, `Kesh, The` and `kesh` have one."""
    return squeeze(re.sub(r"^the |, the$", "", fold(title).strip()))


def melody_key(piece: Piece) -> str:
    """The letters of the first voice that has notes, as they are written."""
    for voice in make_score(piece).voices:
        if steps := [note.written.step for bar in voice.bars for note in bar.notes]:
            return "".join(LETTERS[step % 7] for step in steps[:_MOST_NOTES])
    return ""


def likeness(melody: str, other: str) -> float:
    """1 for the same melody in any key, less for a mended one, and 0 for another."""
    moved = [other.translate(str.maketrans(LETTERS, LETTERS[n:] + LETTERS[:n])) for n in range(7)]
    if melody in moved:
        return 1
    from difflib import SequenceMatcher

    runs = _runs(melody)
    other = max(moved, key=lambda each: len(runs & _runs(each)))  # in the likeliest key
    share = SequenceMatcher(None, melody, other, autojunk=False).ratio()
    is_one_note = (1 - share) * (len(melody) + len(other)) < 2.5 and len(melody) > 3
    return share if share >= _ALIKE or is_one_note else 0


def _runs(melody: str) -> set[str]:
    return {melody[at : at + _RUN] for at in range(len(melody) - _RUN + 1)}
