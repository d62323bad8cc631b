"""Listening for a tune until it is sure, or the time is up."""

import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeAlias, TypeVar

from abcplay.errors import AbcplayError, fault_message
from abcplay.listening.identifying.phrase import Phrase, phrase_of
from abcplay.listening.identifying.ranking import SURE, VERY_SURE, rank_tunes
from abcplay.listening.notes import Heard, HeardNote

if TYPE_CHECKING:
    from abcplay.collection.catalogue import Match
    from abcplay.collection.finder import Finder

Tune = TypeVar("Tune")
Rank: TypeAlias = Callable[[Phrase], Sequence[tuple[Tune, float]]]  # the best first

GUESSES = 10
LONGEST = 15  # seconds
NO_MELODY = "no melody was heard; play or sing one line of the tune, for ten seconds or so"
NOT_SURE = "no tune stands out"
_SOONEST, _EVERY, _PAUSE = 4, 1.5, 0.4  # seconds of melody, of more melody, and of none
_ENOUGH = 7  # seconds of melody, after which a pause is taken for its end


class Identified(NamedTuple, Generic[Tune]):
    matches: Sequence[tuple[Tune, float]]  # only guesses, if there is a problem
    problem: str = ""

    @property
    def is_sure(self) -> bool:
        return not self.problem


def conclusion(matches: Sequence[tuple[Tune, float]]) -> Identified[Tune]:
    return Identified(matches, "" if matches and matches[0][1] >= SURE else NOT_SURE)


class Search(Generic[Tune]):
    """Each attempt has a thread of its own, so that the listening goes on meanwhile."""

    def __init__(self, rank: Rank[Tune], now: float) -> None:
        self.result: Identified[Tune] | None = None
        self.is_done = False
        self._rank, self._started_at = rank, now
        self._notes: list[HeardNote] = []
        self._tried_until = now
        self._attempt = threading.Thread()

    def end(self) -> None:
        self.is_done = True

    def hear(self, heard: Heard, now: float) -> None:
        if is_last := now >= self._started_at + LONGEST:
            self.end()
        self._notes += heard.settled
        notes = sorted(n for n in self._notes + heard.unsettled if n.start >= self._started_at)
        end = max((note.end for note in notes), default=self._started_at)
        length, news = end - min(notes).start if notes else 0, end - self._tried_until
        has_paused = now > end + _PAUSE
        is_due = length >= _SOONEST and (news > _EVERY or (has_paused and news > 0))
        if is_last or (is_due and not self._attempt.is_alive()):
            self._tried_until = end
            needed = 0 if is_last else SURE if has_paused and length >= _ENOUGH else VERY_SURE
            self._attempt = threading.Thread(target=self._try, args=(notes, needed), daemon=True)
            self._attempt.start()

    def _try(self, notes: list[HeardNote], needed: float) -> None:
        """Make it the result, if its best has that score."""
        try:
            phrase = phrase_of(notes)
            result = conclusion(self._rank(phrase)) if phrase else Identified([], NO_MELODY)
            if max((score for _, score in result.matches), default=0) < needed:
                return
        except AbcplayError as error:
            result = Identified([], str(error))
        except Exception as error:
            result = Identified([], fault_message(error))
        self.result, self.is_done = self.result or result, True


def rank_with(finder: "Finder") -> Rank["Match"]:
    """In the finder's process, which has the index."""

    def rank(phrase: Phrase) -> list[tuple["Match", float]]:
        found = finder.call(rank_tunes, phrase, GUESSES)
        if found.advice:
            raise AbcplayError(found.advice)
        return [*zip(found.rows, found.scores, strict=True)]

    return rank
