"""Saying how a tune went: with `--review`, or when `--due` asks after each."""

import time
from collections.abc import Callable, Sequence

from abcplay.cli.arguments import Arguments
from abcplay.cli.messages import Printing
from abcplay.cli.repertoire.due import open_store, when
from abcplay.cli.reports import complain
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.repertoire.reviews import Review, history, record
from abcplay.repertoire.store import now
from abcplay.setlist.preparing import check, score_of
from abcplay.setlist.setlist import Setlist, tunes_in
from abcplay.setlist.settings import Settings
from abcplay.transport.state import State

_ANSWERS = {"a": "again", "h": "hard", "g": "good", "e": "easy", "d": "drop"}
_BARS = "\u2581\u2582\u2583\u2584\u2585\u2586\u2587\u2588"
_MOST_SHOWN = 20  # reviews in a chart
_GLANCE = 0.02  # seconds


def review_tunes(setlist: Setlist, arguments: Arguments) -> bool:
    messages, tunes = Printing(is_quiet=True), []
    for tune in setlist.tunes:
        report = check(score_of(tune, Settings()), Settings())
        if report.is_usable or arguments.review == "drop":
            tunes.append(tune)
        else:
            messages.report(tune, report)
    if tunes and arguments.review:
        review = Review(now(), arguments.review, setlist.settings.playing.speed)
        _record(tunes, review, arguments.quiet)
    return messages.is_complete


def ask_how_it_went(state: State, keys: Callable[[], list[str]]) -> bool:
    """Of each tune that has just been played. False where the learner wants to stop."""
    playing, reports = state.playing, state.listening.reports if state.listening else ()
    review = Review(now(), "", playing.percent if playing else None)
    if playing and reports and reports[-1].timeline.pieces == playing.timeline.pieces:
        summary = reports[-1].summary
        if summary.answer:
            review = review._replace(answer=summary.answer, marks=summary.share)
    return all(
        _ask(tune, review, keys) for tune in tunes_in([state.chosen] if state.chosen else [])
    )


def _ask(tune: Tune, review: Review, keys: Callable[[], list[str]]) -> bool:
    suggested = review.answer
    print(*chart_of(history(open_store(), tune)[1]), sep="\n", end="")
    enter = f"Enter takes {suggested}, as your marks suggest" if suggested else "Enter skips it"
    print(f"How did {printable(tune.title) or 'it'} go? {enter}, and q quits.")
    print("  a again   h hard   g good   e easy   d drop it", flush=True)
    answers = _ANSWERS | {"\n": suggested, "q": ""}
    while not (typed := [key for key in keys() if key in answers]):
        time.sleep(_GLANCE)
    if answer := answers[typed[0]]:
        try:
            _record([tune], review._replace(answer=answer), False)
        except AbcplayError as error:  # the other tunes can still be practised
            complain(error)
    return typed[0] != "q"


def chart_of(reviews: Sequence[Review]) -> list[str]:
    """A line for the speeds and one for the marks, with a bar for each review."""
    shown, lines = reviews[-_MOST_SHOWN:], []
    speeds = [review.speed for review in shown]
    marks = [None if review.marks is None else 100 * review.marks for review in shown]
    for name, values in ("speed", speeds), ("marks", marks):
        if known := [value for value in values if value is not None]:
            step = max(100, *known) / (len(_BARS) - 1)
            bars = "".join(" " if v is None else _BARS[round(v / step)] for v in values)
            since = f"since {shown[0].time.date()}"
            lines.append(f"  {name} {bars}  {known[0]:.0f}% to {known[-1]:.0f}%, {since}")
    return [*lines, ""] if lines else []


def _record(tunes: list[Tune], review: Review, is_quiet: bool) -> None:
    days = record(open_store(), tunes, review)
    for tune, day in [] if is_quiet else zip(tunes, days, strict=True):
        due = f"next due {when(day, review.time.date())}" if day else "out of the repertoire"
        print(f"{printable(tune.title) or 'Untitled'} is {due}")
