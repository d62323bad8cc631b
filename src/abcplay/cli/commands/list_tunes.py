"""`--list`: a table of the tunes."""

import json
import sys
from contextlib import closing
from functools import partial
from itertools import groupby
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.cli.prepare import Preparer
from abcplay.cli.selection import STANDARD_INPUT, FoundTune, Selection
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.workers import each_result

_WIDEST = {
    "Score": 5,
    "X": 15,
    "Title": 42,
    "Key": 8,
    "Meter": 9,
    "Rhythm": 14,
    "Time": 9,
    "File": 0,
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
    score: float | None  # only from `--find`


def list_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    with closing(each_result(partial(_entry, Preparer(arguments)), tunes)) as results:
        found = list(results)
    entries = [entry for entry in found if isinstance(entry, Entry)]
    sys.stderr.writelines(report for report in found if isinstance(report, str))
    if arguments.json:
        sys.stdout.writelines(map(_json_line, entries))
    elif entries:
        _print_tables(entries, arguments.selection)
    return len(entries) == len(found)


def _json_line(entry: Entry) -> str:
    record = entry._asdict()
    if entry.score is None:
        del record["score"]
    return json.dumps(record) + "\n"


def _print_tables(entries: list[Entry], selection: Selection) -> None:
    """One for each file, unless the order of the tunes has nothing to do with their files."""
    names_files = len(selection.files) > 1 or entries[0].file not in (
        *selection.files,
        STANDARD_INPUT,
    )
    if selection.phrase or selection.shuffle:
        _print_table([_cells(entry, names_files) for entry in entries])
        return
    for file, group in groupby(entries, lambda entry: entry.file):
        if names_files:
            print(f"\n{printable(file)}")
        _print_table([_cells(entry, False) for entry in group])


def _entry(preparer: Preparer, tune: Tune) -> Entry | str:
    """The entry, or a report where the text is no tune at all or the options do not suit it."""
    prepared = preparer.prepare(tune)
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


def _cells(entry: Entry, names_file: bool) -> dict[str, str]:
    cells = {} if entry.score is None else {"Score": f"{entry.score:.2f}"}
    cells |= {
        "X": "-" if entry.number is None else str(entry.number),
        "Title": entry.title,
        "Key": entry.key,
        "Meter": entry.meter,
        "Rhythm": entry.rhythm,
        "Time": "-" if entry.seconds is None else reports.minutes(round(entry.seconds)),
    }
    return cells | {"File": printable(entry.file)} if names_file else cells
