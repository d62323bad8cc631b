"""`--list`: a table of the tunes."""

import json
import sys
from contextlib import closing
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.messages import Printing
from abcplay.collection.books import STANDARD_INPUT
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.setlist.choosing import FoundTune
from abcplay.setlist.messages import Report
from abcplay.setlist.preparing import PreparedTune, prepare
from abcplay.setlist.setlist import Item, Setlist, TuneSet, tunes_in
from abcplay.setlist.settings import Settings
from abcplay.workers.pool import each_result

_WIDEST = {
    "Score": 5,
    "X": 15,
    "Title": 42,
    "Key": 8,
    "Meter": 9,
    "Rhythm": 14,
    "Time": 9,
    "Due": 10,
    "Name": 0,
}
_TIMING = "plain", "tempo", "speed", "bars", "part", "times", "echo", "ramp", "loop", "count_in"
_FIGURES = ("Score", "X", "Time")


class Row(NamedTuple):
    """Its fields are the keys of the JSON."""

    file: str
    position: int
    number: int | None
    title: str
    key: str
    meter: str
    rhythm: str
    seconds: float | None
    score: float | None  # only from `--find` and `--identify`
    due: str | None  # only from `--due`


def list_tunes(setlist: Setlist, arguments: Arguments) -> bool:
    messages, listed, totals = Printing(arguments.quiet), [], []
    settings = setlist.settings.changed(strict=False)
    known = _from_repertoire(setlist) if arguments.due else {}
    unknown = [item for item in setlist.items if item not in known]
    with closing(each_result(partial(_listing, settings), unknown)) as results:
        for item in setlist.items:
            if isinstance(item, Tune) and item in known:
                listed.append((item, known[item]))
                continue
            rows, total = next(results)
            totals += [total] if total else []
            for tune, row in zip(tunes_in([item]), rows, strict=True):
                listed.append((tune, row)) if isinstance(row, Row) else messages.report(tune, row)
    if arguments.json:
        sys.stdout.writelines(_json_line(row) for _, row in listed)
    elif listed:
        _print_tables(listed, arguments)
        sys.stdout.writelines(totals)
    return messages.is_complete


def _json_line(row: Row) -> str:
    record = row._asdict()
    for extra in "score", "due":
        if record[extra] is None:
            del record[extra]
    return json.dumps(record) + "\n"


def _print_tables(listed: list[tuple[Tune, Row]], arguments: Arguments) -> None:
    """One for each file, unless the order of the tunes has nothing to do with their files."""
    rows = [(row.file, _cells(row, reports.name_to_type(tune))) for tune, row in listed]
    selection = arguments.selection
    is_picked = arguments.is_set or arguments.due or any(name.selector for name in selection.names)
    if is_picked or arguments.shuffle or listed[0][1].score is not None:
        _print_table([cells for _, cells in rows])
        return
    has_headings = len(selection.names) > 1 or rows[0][0] not in (*selection.files, STANDARD_INPUT)
    for file, group in groupby(rows, itemgetter(0)):
        if has_headings:
            print(f"\n{printable(file)}")
        _print_table([cells for _, cells in group])


def _from_repertoire(setlist: Setlist) -> dict[Item, Row]:
    """A tune that is as it was at its review need not be performed again to be timed."""
    from abcplay.repertoire.due import DueTune

    settings = setlist.settings
    if any(settings.field(name) != Settings().field(name) for name in _TIMING):
        return {}
    return {
        t: Row(t.book.source.name, t.position, t.number, t.title, *t.listing, None, t.due)
        for t in setlist.items
        if isinstance(t, DueTune) and t.listing
    }


def _listing(settings: Settings, item: Item) -> tuple[list[Row | Report], str]:
    """With a line for a set as a whole."""
    whole, prepared = prepare(item, settings)
    total = ""
    if whole and isinstance(item, TuneSet):
        played = sum(tune.sequence is not None for tune in prepared)
        count, length = reports.counted(played, "tune"), round(whole.seconds())
        name = f"{printable(item.name)}: a" if item.name else "A"
        total = f"{name} set of {count}, {reports.minutes(length)} long\n"
    return [*map(_describe, tunes_in([item]), prepared)], total


def _describe(tune: Tune, prepared: PreparedTune) -> Row | Report:
    """The row, or a report where the text is no tune at all or the options do not suit it."""
    score, sequence, report = prepared
    piece = score.piece
    if report.refusal or (not piece.voices and piece.number is None and not piece.title):
        return Report(refusal=report.refusal) if report.refusal else report
    header = piece.header
    return Row(
        *(piece.source.name, tune.position, piece.number, piece.title),
        *(header.key.name, header.meter.name, header.rhythm),
        round(sequence.seconds(), 2) if sequence else None,
        tune.score if isinstance(tune, FoundTune) else None,
        getattr(tune, "due", None),
    )


def _print_table(rows: list[dict[str, str]]) -> None:
    columns = [_column(heading, [row[heading] for row in rows]) for heading in rows[0]]
    print("\n".join(map("  ".join, zip(*columns, strict=True))))


def _column(heading: str, texts: list[str]) -> list[str]:
    """Most texts come many times, so each is padded once."""
    widths = {text: reports.width(text) for text in {heading, *texts}}
    widest = min(max(widths.values()), _WIDEST[heading])
    pad = str.rjust if heading in _FIGURES else str.ljust
    cells = {text: pad(text, len(text) + widest - width) for text, width in widths.items()}
    return [cells[text] for text in (heading, *texts)]


def _cells(row: Row, name: str) -> dict[str, str]:
    cells = {} if row.score is None else {"Score": f"{row.score:.2f}"}
    cells |= {
        "X": "-" if row.number is None else str(row.number),
        "Title": row.title,
        "Key": row.key,
        "Meter": row.meter,
        "Rhythm": row.rhythm,
        "Time": "-" if row.seconds is None else reports.minutes(round(row.seconds)),
    }
    cells |= {"Due": row.due} if row.due else {}
    return cells | {"Name": printable(name)}
