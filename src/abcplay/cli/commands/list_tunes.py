"""`--list`: a table of the tunes."""

import json
import sys
from contextlib import closing
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments, Selection
from abcplay.cli.prepare import Preparer
from abcplay.cli.selection import FoundTune, names_to_type
from abcplay.collection.books import STANDARD_INPUT
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.transport.prepare import PreparedTune
from abcplay.workers.pool import each_result

_WIDEST = {
    "Score": 5,
    "X": 15,
    "Title": 42,
    "Key": 8,
    "Meter": 9,
    "Rhythm": 14,
    "Time": 9,
    "Name": 0,
}
_FIGURES = ("Score", "X", "Time")


class Entry(NamedTuple):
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


def list_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    preparer, whole = Preparer(arguments), None
    if arguments.is_set and tunes:
        whole, prepared = preparer.prepare_together(tunes)
        found = [*map(partial(_describe, preparer), tunes, prepared)]
    else:
        with closing(each_result(partial(_entry, preparer), tunes)) as results:
            found = list(results)
    listed = [(t, entry) for t, entry in zip(tunes, found, strict=True) if isinstance(entry, Entry)]
    sys.stderr.writelines(report for report in found if isinstance(report, str))
    if arguments.json:
        sys.stdout.writelines(_json_line(entry) for _, entry in listed)
    elif listed:
        _print_tables(listed, arguments.selection)
        if whole:
            length = reports.minutes(round(whole.seconds()))
            print(f"A set of {reports.counted(len(whole.tunes), 'tune')}, {length} long")
    return len(listed) == len(found)


def _json_line(entry: Entry) -> str:
    record = entry._asdict()
    if entry.score is None:
        del record["score"]
    return json.dumps(record) + "\n"


def _print_tables(listed: list[tuple[Tune, Entry]], selection: Selection) -> None:
    """One for each file, unless the order of the tunes has nothing to do with their files."""
    names = names_to_type([tune for tune, _ in listed])
    rows = [
        (entry.file, _cells(entry, name)) for (_, entry), name in zip(listed, names, strict=True)
    ]
    is_picked = selection.is_set or any(name.selector for name in selection.names)
    if is_picked or selection.shuffle or listed[0][1].score is not None:
        _print_table([cells for _, cells in rows])
        return
    has_headings = len(selection.names) > 1 or rows[0][0] not in (*selection.files, STANDARD_INPUT)
    for file, group in groupby(rows, itemgetter(0)):
        if has_headings:
            print(f"\n{printable(file)}")
        _print_table([cells for _, cells in group])


def _entry(preparer: Preparer, tune: Tune) -> Entry | str:
    return _describe(preparer, tune, preparer.prepare(tune))


def _describe(preparer: Preparer, tune: Tune, prepared: PreparedTune) -> Entry | str:
    """The entry, or a report where the text is no tune at all or the options do not suit it."""
    piece, sequence = prepared.piece, prepared.sequence
    if prepared.refusal or (not piece.voices and piece.number is None and not piece.title):
        return (
            reports.complaint(prepared.refusal) if prepared.refusal else preparer.report(prepared)
        )
    header = piece.header
    return Entry(
        *(piece.source.name, tune.position, piece.number, piece.title),
        *(header.key.name, header.meter.name, header.rhythm),
        round(sequence.seconds(), 2) if sequence else None,
        tune.score if isinstance(tune, FoundTune) else None,
    )


def _print_table(rows: list[dict[str, str]]) -> None:
    headings = {heading: heading for heading in rows[0]}
    widths = {
        heading: min(
            max(reports.width(row[heading]) for row in (headings, *rows)), _WIDEST[heading]
        )
        for heading in headings
    }
    for row in headings, *rows:
        cells = []
        for heading, text in row.items():
            padding = " " * (widths[heading] - reports.width(text))
            cells.append(padding + text if heading in _FIGURES else text + padding)
        print(*cells, sep="  ")


def _cells(entry: Entry, name: str) -> dict[str, str]:
    cells = {} if entry.score is None else {"Score": f"{entry.score:.2f}"}
    cells |= {
        "X": "-" if entry.number is None else str(entry.number),
        "Title": entry.title,
        "Key": entry.key,
        "Meter": entry.meter,
        "Rhythm": entry.rhythm,
        "Time": "-" if entry.seconds is None else reports.minutes(round(entry.seconds)),
    }
    return cells | {"Name": printable(name)}
