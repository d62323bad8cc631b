"""`--due`: choosing the repertoire's tunes that are due."""

from collections.abc import Callable
from datetime import date

from abcplay.cli.arguments import Arguments
from abcplay.cli.reports import complain, counted
from abcplay.collection.books import COPY, BookFile
from abcplay.notation.book import Tune
from abcplay.repertoire.due import due_tunes, next_due
from abcplay.repertoire.store import Store, now, store_path
from abcplay.setlist.choosing import Selection, choose, narrowed
from abcplay.setlist.messages import Messages


def open_store() -> Store:
    return Store(store_path(), complain)


def choose_due(
    arguments: Arguments, messages: Messages, read_input: Callable[[], BookFile]
) -> tuple[list[Tune], set[str]]:
    """And the files of all that are due.

    Files that are named narrow the choice. The library only helps to find what has moved.
    """
    store, today, selection = open_store(), now().date(), arguments.selection

    def library() -> list[Tune]:
        return choose(Selection(selection.names), Messages(), read_input)

    if arguments.has_own_files:
        due = tunes = due_tunes(store, today, choose(selection, messages, read_input))
    else:
        due = due_tunes(store, today, elsewhere=library)
        tunes = narrowed(due, selection, among_due := Messages())
        for _, report in among_due.said:
            messages.refuse(f"among the tunes that are due, {report.refusal}")
    for tune in tunes:
        if tune.book.source.name == COPY:
            kept = "is no longer in its file, so this is the copy from its last review"
            messages.advise(f"{tune.title or 'a tune'} {kept}")
    if not due and messages.is_complete:
        messages.advise(_nothing_due(next_due(store), today))
    return tunes, {tune.book.source.name for tune in due}


def when(day: date, today: date) -> str:
    days = (day - today).days
    return "tomorrow" if days == 1 else f"in {counted(days, 'day')}, on {day}"


def _nothing_due(day: date | None, today: date) -> str:
    if not day:
        return "your repertoire is empty; add a tune that you have practised with --review good"
    if day <= today:
        return "none of these tunes is due; --due with no file takes those that are"
    return f"nothing is due today; the next tune is due {when(day, today)}"
