"""How each practice went, and when the tune is next due."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from typing import TYPE_CHECKING, Any, NamedTuple

from abcplay.collection.identity import melody_key
from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune
from abcplay.notation.writing.standalone import standalone
from abcplay.repertoire.known import Homes, remember, row_of
from abcplay.repertoire.store import Store
from abcplay.setlist.preparing import prepare
from abcplay.setlist.settings import Settings

if TYPE_CHECKING:
    from sqlite3 import Connection

_RATINGS = "again", "hard", "good", "easy"


class Review(NamedTuple):
    time: datetime  # with the learner's offset from UTC, since days are theirs
    answer: str  # a rating, or `drop`
    speed: float | None = None  # percent
    marks: float | None = None  # the share of notes that were right


class Progress(NamedTuple):
    id: int
    title: str
    due: date
    reviews: list[Review]


def record(store: Store, tunes: Sequence[Tune], review: Review) -> list[date | None]:
    """All of them or none. It gives the day when each is due, or `None` if it is not kept."""
    facts = [*map(_facts, tunes)]  # before the store is locked

    def write(database: "Connection") -> list[date | None]:
        homes, days = Homes(), {}
        ids = [remember(database, t, f[0], homes) for t, f in zip(tunes, facts, strict=True)]
        for id, (_, *listing) in dict(zip(ids, facts, strict=True)).items():
            days[id] = _log(database, id, review, listing)
        return [days[id] for id in ids]

    return store.write(write)


def history(store: Store, tune: Tune) -> tuple[date | None, list[Review]]:
    """The day when it is due, if it is in the repertoire, and its reviews from the first."""

    def read(database: "Connection") -> tuple[date | None, list[Review]]:
        id = row_of(database, tune.title, melody_key(parse_tune(tune)), Homes())
        (due,) = database.execute("SELECT max(due) FROM tunes WHERE id = ?", [id]).fetchone()
        return due and date.fromisoformat(due), _reviews_of(database, id)

    return store.read(read) or (None, [])


def overview(store: Store, today: date, most: int) -> tuple[list[Progress], int, int]:
    """The tunes that come due first, how many are due, and how many there are. It opens no file."""

    def read(database: "Connection") -> tuple[list[Progress], int, int]:
        first = "SELECT id, title, due FROM tunes WHERE due IS NOT NULL ORDER BY due, id LIMIT ?"
        tunes = [
            Progress(id, title, date.fromisoformat(due), _reviews_of(database, id))
            for id, title, due in database.execute(first, [most]).fetchall()
        ]
        counts = "SELECT ifnull(sum(due <= ?), 0), count(due) FROM tunes"
        due, total = database.execute(counts, [str(today)]).fetchone()
        return tunes, due, total

    return store.read(read) or ([], 0, 0)


def _reviews_of(database: "Connection", id: int | None) -> list[Review]:
    log = "SELECT time, answer, speed, marks FROM reviews WHERE tune = ? ORDER BY id"
    rows = (row for row in database.execute(log, [id]) if row[1] in _RATINGS)
    return [Review(datetime.fromisoformat(at), *rest) for at, *rest in rows]


def _facts(tune: Tune) -> tuple[Any, ...]:
    """Its melody, what a list shows of it, and a copy for when its file has gone."""
    sequence, (prepared,) = prepare(tune, Settings())
    piece, alone = prepared.score.piece, standalone(tune)
    seconds = sequence and round(sequence.seconds(), 2)
    texts = piece.key, piece.meter, piece.rhythm, alone.book.source.text[alone.start : alone.end]
    return melody_key(piece), seconds, *(text.encode(errors="replace").decode() for text in texts)


def _log(database: "Connection", id: int, review: Review, listing: list[Any]) -> date | None:
    log = "INSERT INTO reviews (tune, time, answer, speed, marks) VALUES (?, ?, ?, ?, ?)"
    database.execute(log, [id, review.time.isoformat(), *review[1:]])
    before = "SELECT reviewed, stability, difficulty FROM tunes WHERE id = ?"
    due, *memory = _scheduled(review, *database.execute(before, [id]).fetchone())
    database.execute(
        "UPDATE tunes SET due = ?, reviewed = ?, stability = ?, difficulty = ?,"
        " seconds = ?, key = ?, meter = ?, rhythm = ?, abc = ? WHERE id = ?",
        [due, *memory, *listing, id],
    )
    return date.fromisoformat(due) if due else None


def _scheduled(
    review: Review, reviewed: str | None, stability: float | None, difficulty: float | None
) -> tuple[str | None, str | None, float | None, float | None]:
    """FSRS is given whole days, so that a tune is due all through its day."""
    if review.answer not in _RATINGS:
        return None, None, None, None
    from fsrs import Card, Rating, Scheduler, State

    today = datetime.combine(review.time.date(), time(), UTC)
    card = Card(0)
    if reviewed:
        last = datetime.combine(date.fromisoformat(reviewed), time(), UTC)
        card = Card(0, State.Review, None, stability, difficulty, today, last)
    scheduler = Scheduler(learning_steps=(), relearning_steps=(), enable_fuzzing=False)
    card, _ = scheduler.review_card(card, Rating(_RATINGS.index(review.answer) + 1), today)
    return str(card.due.date()), str(today.date()), card.stability, card.difficulty
