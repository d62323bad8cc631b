"""A group of grace notes."""

import re

from abcplay.notation.ast import Element, Graces, Mark, Note
from abcplay.notation.diagnostics import Log
from abcplay.notation.notes import read_note
from abcplay.notation.tokens import Token

_SLUR = r'"[^"]*"|![^!]*!|(\.?\((?![0-9])[,\']?|\))'


def read_graces(tokens: list[Token], at: int, into: list[Element], log: Log) -> int:
    """Read the group at an index, and return where its notes end."""
    _, text, start, end = tokens[at]
    notes = []
    while (at := at + 1) < len(tokens) and (token := tokens[at]).kind == "grace":
        step, accidental, multiplier, mistake = read_note(token.text)
        if mistake:
            log.mistake(mistake, token)
        notes.append(Note(token.start, token.end, step, accidental, multiplier, False))
    if notes:
        signs = re.finditer(_SLUR, text) if "(" in text or ")" in text else ()
        slurs = [Mark(start + s.start(), start + s.end(), "slur", s[1]) for s in signs if s[1]]
        into.append(Graces(start, end, tuple(notes), text[1] == "/", tuple(slurs)))
    return at
