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
from abcplay.cli.workers import each_result
from abcplay.notation.source.book import Tune
from abcplay.notation.source.escapes import printable

_HEADINGS = ("X", "Title", "Key", "Meter", "Rhythm", "Time")
_WIDEST = (15, 42, 8, 9, 14, 9)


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


def list_tunes(tunes: list[Tune], arguments: Arguments) -> bool:
    with closing(each_result(partial(_entry, Preparer(arguments)), tunes)) as results:
        found = list(results)
    entries = [entry for entry in found if isinstance(entry, Entry)]
    sys.stderr.writelines(report for report in found if isinstance(report, str))
    if arguments.json:
        sys.stdout.writelines(json.dumps(entry._asdict()) + "\n" for entry in entries)
    else:
        for file, group in groupby(entries, lambda entry: entry.file):
            if len(arguments.selection.files) > 1:
                print(f"\n{printable(file)}")
            _print_table(list(group))
    return len(entries) == len(found)


def _entry(preparer: Preparer, tune: Tune) -> Entry | str:
    """The entry, or a report where the text is no tune at all or the options do not suit it."""
    prepared = preparer.prepare(tune)
    piece, sequence = prepared.piece, prepared.sequence
    if prepared.refusal or (not piece.voices and piece.number is None and not piece.title):
        return prepared.refusal or preparer.report(prepared)
    header = piece.header
    return Entry(
        *(piece.source.name, tune.position, piece.number, piece.title),
        *(header.key.name, header.meter.name, header.rhythm),
        round(sequence.seconds(), 2) if sequence else None,
    )


def _print_table(entries: list[Entry]) -> None:
    rows = [_HEADINGS, *map(_cells, entries)]
    widths = [
        min(max(map(reports.width, column)), widest)
        for column, widest in zip(zip(*rows, strict=True), _WIDEST, strict=True)
    ]
    for number, *texts, time in rows:
        padded = (
            text + " " * (room - reports.width(text))
            for text, room in zip(texts, widths[1:-1], strict=True)
        )
        print(number.rjust(widths[0]), *padded, time.rjust(widths[-1]), sep="  ")


def _cells(entry: Entry) -> tuple[str, ...]:
    number = "-" if entry.number is None else str(entry.number)
    time = "-" if entry.seconds is None else reports.minutes(round(entry.seconds))
    return number, entry.title, entry.key, entry.meter, entry.rhythm, time
