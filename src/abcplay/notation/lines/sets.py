"""Mistakes in `%%abcplay:set` and `%%abcplay:times`, which `book` reads without parsing."""

import re

from abcplay.notation import limits
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.directives import read_times
from abcplay.notation.lines.field_lines import without_comment
from abcplay.notation.tokens import Token

_LINE = re.compile(r"(?m)^[ \t]*+((?:%%|I:[ \t]*)abcplay:([^\s%]*)(.*))")


def check_set_lines(text: str, start: int, end: int, lines: list[Token], log: Log) -> None:
    """Check those between two offsets. `lines` are the tune's."""
    music = [line.start for line in lines if line.kind == "music"] or [start]
    for found in _LINE.finditer(text, start, end):
        name, value, at = found[2], without_comment(found[3]), found.start(1)
        if name not in ("set", "times"):
            message = f"there is no directive abcplay:{name}"
            help = "ignored; there are abcplay:set and abcplay:times"
        elif name == "set" and lines and lines[0].start < at < music[-1]:
            message = "a set starts between tunes, and this line is inside one"
            help = "the set starts with the next tune; move the line above an X: line"
        elif name == "times" and not read_times(value):
            message = f"`{value}` is not a number of times from 1 to {limits.TIMES}"
            help = "ignored; write it like %%abcplay:times 3"
        elif name == "times" and lines and at < lines[0].start:
            message = "this stands above the first tune"
            help = "ignored; put it in a tune's header, below its X: line"
        elif name == "times" and lines and at > lines[-1].end:
            message = "this stands between tunes"
            help = "it counts for the tune above; put it in a tune's header, below its X: line"
        else:
            continue
        log.add_at("bad-set", *found.span(1), message, help)
