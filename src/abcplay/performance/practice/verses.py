"""Starting at a later verse."""

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Syllable
from abcplay.performance.sequence import Track
from abcplay.score.score import Score


def count_verses(score: Score) -> int:
    events = (event for voice in score.voices for m in voice.measures for _, event in m.events)
    return max((event.verses for event in events if isinstance(event, Syllable)), default=0)


def start_at_verse(tracks: list[Track], verses: int, verse: int) -> None:
    if verse > max(verses, 1):
        has = f"{verses} verse{'s' * (verses > 1)}" if verses else "no words"
        raise AbcplayError(f"there is no verse {verse}; this tune has {has} under its notes")
    for track in tracks:
        track.first_verse = verse - 1
