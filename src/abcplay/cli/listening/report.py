"""Marks as rows of JSON, and the review that they suggest."""

import json
import sys
from collections.abc import Iterable, Iterator

from abcplay.cli.reports import name_to_type
from abcplay.listening.marking.marks import Mark
from abcplay.listening.marking.summary import Summary
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence


def suggestion(summary: Summary, tunes: list[Tune]) -> str:
    command = f"abcplay {' '.join(map(name_to_type, tunes))} --review {summary.answer}"
    return f"for your repertoire, the marks suggest: {command}" * bool(summary.answer)


def print_rows(marks: Iterable[Mark], sequence: Sequence, before: int = 0) -> None:
    """`before` is how many notes have had their rows."""
    sys.stdout.writelines(json.dumps(row) + "\n" for row in _rows(marks, sequence, before))


def _rows(marks: Iterable[Mark], sequence: Sequence, number: int) -> Iterator[dict[str, object]]:
    """A note that could not be heard clearly is `right`, with nothing as `heard`."""
    for note, verdict, heard in marks:
        number += verdict != "extra"
        line, column = sequence.tunes[note.tune].piece.source.locate(note.span[0])
        yield {
            "note": number,
            "bar": note.bar,
            "line": line,
            "column": column,
            "written": None if verdict == "extra" else note.pitches[-1],
            "heard": heard,
            "verdict": "right" if verdict == "unclear" else verdict,
        }
