"""`--identify`: choosing a tune by ear."""

import time
from collections.abc import Callable
from contextlib import closing

from abcplay.cli.listening.meter import Meter
from abcplay.cli.reports import complain
from abcplay.collection.index import Music
from abcplay.errors import AbcplayError
from abcplay.listening.identifying.phrase import Phrase
from abcplay.listening.identifying.places import identify_take
from abcplay.listening.identifying.ranking import rank_tunes
from abcplay.listening.identifying.search import GUESSES, Identified, Rank
from abcplay.listening.inputs.files import Take
from abcplay.listening.inputs.sources import is_file
from abcplay.playback.c_stderr import hiding_c_stderr

_FRAME = 0.05  # seconds


def identify_tunes(
    rows: list[Music], source: str | None, count: int, quiet: bool, report: Callable[[str], None]
) -> list[tuple[int, float]]:
    """The index and score of the best. Where it is not sure, only a list gets the nearest."""

    def rank(phrase: Phrase) -> list[tuple[int, float]]:
        return rank_tunes(rows, phrase, max(count, GUESSES))

    with hiding_c_stderr():
        result = (
            _in_file(source, rank, quiet) if source and is_file(source) else _live(source, rank)
        )
    if result.is_sure:
        return [*result.matches[:count]]
    if not result.matches:
        report(result.problem)
    elif count > 1:
        report(f"{result.problem}, so these are only guesses")
        return [*result.matches[:count]]
    else:
        report(f"{result.problem}; try more of it, or another part, or see the guesses with --list")
    return []


def _in_file(path: str, rank: Rank[int], quiet: bool) -> Identified[int]:
    with closing(Take(path)) as take:
        result = identify_take(take, rank)
        notices = take.notices()
    for notice in [] if quiet else notices:
        complain(notice)
    return result


def _live(source: str | None, rank: Rank[int]) -> Identified[int]:
    from abcplay.listening.listener import open_listener

    with closing(open_listener(source)) as listener:
        search = listener.identify(rank)
        # Even under --quiet, since nobody should have a microphone open and not know it.
        with closing(Meter(listener.name, "play or sing the tune")) as meter:
            while not search.result:
                if listener.failure:
                    raise AbcplayError(listener.failure)
                meter.show(listener.level, listener.notice)
                time.sleep(_FRAME)
    return search.result
