"""The Repertoire panel: what is due, going through it, and saying how each tune went."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NoReturn

from abcplay.collection.books import Name, read_books, tunes_of
from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.page.keeping.keeper import Keeper
from abcplay.page.keeping.memory import Memory, is_due
from abcplay.repertoire.due import due_tunes
from abcplay.repertoire.reviews import Review, history, overview, record
from abcplay.repertoire.store import Store, now
from abcplay.transport.commands import ChooseTune, Command, Load, Say, StepTune
from abcplay.transport.state import Report, State

_MOST_TUNES, _MOST_REVIEWS = 100, 40  # that are shown


class Reviews:
    def __init__(self, keeper: Keeper, memory: Memory, paths: Sequence[str]) -> None:
        """A tune that has left its file is looked for in the paths."""
        self.changes = 0
        self._keeper, self._memory = keeper, memory
        self._elsewhere = partial(_tunes_in, [path for path in paths if path != "-"])

    def listing(self, state: State) -> dict[str, object]:
        return self._keeper.use_store(_listing, state.tune)

    def commands_for(self, request: object, state: State) -> list[Command] | None:
        """`None` for another panel's request."""
        match request:
            case ["review", "again" | "hard" | "good" | "easy" as answer] if state.tune:
                return self._review(state.tune, answer, state)
            case ["due"]:
                return [Load(self._tunes(now().date(), None))]
            case ["due", int(id)]:
                return [Load(self._tunes(date.max, id))]
            case ["drop", int(id)]:
                self._keeper.use_store(record, self._tunes(date.max, id), Review(now(), "drop"))
                self.changes += 1
                return []
            case ["from-memory", bool(is_on)]:
                self._memory.is_from_memory, self._memory.revealed = is_on, None
            case ["reveal"]:
                self._memory.revealed = state.chosen
            case _:
                return None
        return [ChooseTune(state.number)] if is_due(state.chosen) and state.number >= 0 else []

    def _review(self, tune: Tune, answer: str, state: State) -> list[Command]:
        report = suggesting(state)
        speed = state.playing.percent if state.playing else None
        review = Review(now(), answer, speed, report.summary.share if report else None)
        (day,) = self._keeper.use_store(record, [tune], review)
        self.changes += 1
        words = f"{tune.title or 'It'} is next due {_when(day, review.time.date())}."
        if not is_due(state.chosen):
            return [Say(words)]
        if 0 <= state.number < len(state.items) - 1:
            return [Say(words), StepTune(1)]
        left = self._keeper.use_store(overview, now().date(), 0)[1]
        return [Say(f"{words} {f'Still due: {left:,}.' if left else 'That is all for today.'}")]

    def _tunes(self, day: date, id: int | None) -> list[Tune]:
        if tunes := self._keeper.use_store(due_tunes, day, None, self._elsewhere, id):
            return tunes
        raise AbcplayError("nothing is due" if id is None else "it has left the repertoire")


def suggesting(state: State) -> Report | None:
    """The latest pass of this tune, if enough of it was heard to suggest an answer."""
    reports = state.listening.reports if state.listening else ()
    own = (r for r in reversed(reports) if r.timeline.pieces == [state.piece] and r.summary.answer)
    return next(own, None)


def _when(day: date | None, today: date) -> str:
    days = (day - today).days if day else 0
    if days < 0:
        return f"{-days:,} day{'s' * (days < -1)} ago"
    return {0: "today", 1: "tomorrow"}.get(days, f"in {days:,} days")


def _listing(store: Store, playing: Tune | None) -> dict[str, object]:
    today = now().date()

    def progress(due: date | None, reviews: list[Review]) -> dict[str, object]:
        return {
            "when": due and _when(due, today),
            "isDue": bool(due and due <= today),
            "reviews": [
                (str(each.time.date()), each.answer, each.speed, each.marks and 100 * each.marks)
                for each in reviews[-_MOST_REVIEWS:]
            ],
        }

    tunes, due, total = overview(store, today, _MOST_TUNES)
    return {
        "tunes": [{"id": t.id, "title": t.title} | progress(t.due, t.reviews) for t in tunes],
        "due": due,
        "total": total,
        "playing": progress(*history(store, playing)) if playing else None,
    }


def _tunes_in(paths: list[str]) -> list[Tune]:
    def no_input() -> NoReturn:
        raise AbcplayError("standard input has been read")

    books = read_books([*map(Name, paths)], no_input, lambda _: None)
    return [tune for book, _ in books for tune in tunes_of(book, lambda _: None)]
