"""The slips that have one sure answer, and the changes to the text that mend them."""

import re
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import fields, is_dataclass
from itertools import groupby
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.notation.ast import Piece
from abcplay.notation.book import Book, Tune
from abcplay.notation.diagnostics import excerpt, offset_of
from abcplay.notation.fields.keys import C_MAJOR, read_key
from abcplay.notation.fields.meter import meant_meter, meant_unit
from abcplay.notation.lines.kinds import classify
from abcplay.notation.lines.slips import unclosed_quotes
from abcplay.notation.notes import spelled_in_order
from abcplay.notation.parser import parse_tune
from abcplay.notation.tokens import NOTE, Token
from abcplay.notation.writing.edits import Edit, Move, apply, changed

_MOST_BLANK_LINES = 200
_PLACES = ("start", "end", "line")  # in the tree, which say where a node is and not what it is


class Fix(NamedTuple):
    start: int
    name: str  # of the diagnostic
    message: str
    change: Edit | Move

    def shifted(self, way: int) -> "Fix":
        change = self.change._replace(start=self.change.start + way, end=self.change.end + way)
        if isinstance(change, Move) and change.to is not None:
            change = change._replace(to=change.to + way)
        return self._replace(start=self.start + way, change=change)


class _Slip(NamedTuple):
    start: int
    end: int
    typed: str
    text: str  # of the whole file
    tune: Tune


def fixes_of(tune: Tune) -> list[Fix]:
    """In the order of their places. Blank lines apart, they leave the music as it is read now."""
    if tune.book.source.origin:  # the user has never seen its ABC
        return []
    whole, top = tune.book.source.text, tune.book.tunes[0].start
    alone = tune._replace(start=top)  # under the file's header, so that each try is quick
    try:
        text, blank_lines = _without_blank_lines(whole[:top] + whole[tune.start : tune.end], top)
        alone = _with_text(alone, text)
        piece = parse_tune(alone)
        kept: list[Fix] = []
        for _, group in groupby(sorted(_mends(alone, piece), key=_name), _name):
            tried = [*kept, *group]
            new = parse_tune(_with_text(alone, apply(text, [fix.change for fix in tried])))
            kept = tried if _shape(new) == _shape(piece) else kept
    except limits.LimitError:
        return []
    way = tune.start - top
    return sorted(fix.shifted(way if fix.start >= top else 0) for fix in blank_lines + kept)


def fixes_by_book(found: Iterable[tuple[Tune, list[Fix]]]) -> dict[Book, list[Fix]]:
    """Each once, although every tune has those of its file's header."""
    books: dict[Book, set[Fix]] = {}
    for tune, fixes in found:
        books.setdefault(tune.book, set()).update(fixes)
    for book, own in books.items():
        # Once one tune has an `X:`, any that lacks it would be lost in the tune above.
        if len(numbers := {fix for fix in own if fix.name == "missing-x"}) < len(book.tunes):
            own -= numbers
    return {book: sorted(own) for book, own in books.items()}


def mended(book: Book, fixes: list[Fix]) -> Book:
    return Book(changed(book.source, [fix.change for fix in fixes])) if fixes else book


def _name(fix: Fix) -> str:
    return fix.name


def _with_text(tune: Tune, text: str) -> Tune:
    source = copy(tune.book.source)
    source.text = text
    return Tune(Book(source), tune.position, tune.start, len(text))


def _line_start(text: str, at: int) -> int:
    return text.rfind("\n", 0, at) + 1


def _without_blank_lines(text: str, top: int) -> tuple[str, list[Fix]]:
    """Each becomes spaces at the end of the line above, so that no offset changes.

    Music under a title of its own may be another tune, and a block of text may have blank lines.
    """
    fixes: list[Fix] = []
    for _ in range(_MOST_BLANK_LINES):
        lines = [line for line in classify(text, top, len(text)) if line.kind != "outside"]
        if not lines or lines[-1].kind != "lost":
            break
        start = max(line.end for line in lines[:-1])
        gap = text[start : lines[-1].start]
        if re.search(r"(?m)^[ \t]*(?:T:|%%(?:begin|end|abcplay:set))", gap):
            break
        for blank in re.finditer(r"\n[ \t]*(?=\n)", gap):
            at, message = start + blank.start() + 1, "took out the blank line that ended the tune"
            fixes.append(Fix(at, "music-after-blank-line", message, Move(at, at, None)))
            text = f"{text[: at - 1]} {text[at:]}"
    return text, fixes


def _mends(tune: Tune, piece: Piece) -> Iterator[Fix]:
    text = tune.book.source.text
    found: list[Fix] = []
    doubtful = set()  # lines with other strays, which may be words
    for diagnostic in piece.diagnostics:
        start, typed = offset_of(diagnostic), excerpt(diagnostic)[1]
        mend = _MENDS.get(diagnostic.name)
        if mend and (change := mend(_Slip(start, start + len(typed), typed, text, tune))):
            found.append(Fix(start, diagnostic.name, *change))
        elif diagnostic.name == "stray-character" and typed.isalpha():
            doubtful.add(_line_start(text, start))
    return (fix for fix in found if _line_start(text, fix.start) not in doubtful)


_Mended = tuple[str, Edit | Move] | None


def _respelled(start: int, old: str, new: str) -> _Mended:
    return f"changed `{old}` to `{new}`", Edit(start, start + len(old), new)


def _field(slip: _Slip) -> _Mended:
    field = re.match(r"(\[?)(([LM]):[ \t]*)([^%\]]*?)[ \t]*(?:[%\]]|$)", slip.typed)
    meant = field and (meant_unit if field[3] == "L" else meant_meter)(field[4])
    if not field or not meant:
        return None
    return _respelled(slip.start + field.end(1), field[2] + field[4], field[2] + meant)


def _key(slip: _Slip) -> _Mended:
    """`K:g` may be the German for G minor, so only a key with its mode is sure."""
    key = re.match(r"(\[?)(K:[ \t]*)([a-g])([#b]?(?:m|dor|phr|lyd|loc|aeo|ion)[a-z]*)", slip.typed)
    key = key if key and read_key(key[3].upper() + key[4], C_MAJOR)[2] is None else None
    if not key:
        return None
    return _respelled(slip.start + key.end(1), key[0].lstrip("["), key[2] + key[3].upper() + key[4])


def _bar_line(slip: _Slip) -> _Mended:
    is_letters = re.fullmatch("[Il]+", slip.typed)
    return _respelled(slip.start, slip.typed, "|" * len(slip.typed)) if is_letters else None


def _note(slip: _Slip) -> _Mended:
    if tie := re.fullmatch(r"(\.?-)([0-9/]+)", slip.typed):
        return _respelled(slip.start, slip.typed, tie[2] + tie[1])
    is_sure = re.fullmatch(NOTE, slip.typed) and "." not in slip.typed
    if is_sure and (note := spelled_in_order(slip.typed)) != slip.typed:
        return _respelled(slip.start, slip.typed, note)
    return None


def _quote(slip: _Slip) -> _Mended:
    """In `"GABc`, `"B|` and `D7"A2` the letter may be a note, and the fault lie elsewhere."""
    before, after = slip.text[slip.start - 1], slip.text[slip.end : slip.end + 80]
    may_be_note = re.fullmatch('"[A-G][2-68]?', slip.typed) and (
        before.isalnum() or after[:1] != " "
    )
    if may_be_note or not re.match(r"[ \t]*+[^|:\s]", after):
        return None
    first = _line_start(slip.text, slip.start)
    line = slip.tune.book.source.line_at(slip.start)
    if (slip.start - first, slip.end - first, True) not in unclosed_quotes(line):
        return None
    return f'closed the quotes of `{slip.typed}"`', Edit(slip.end, slip.end, '"')


def _number(slip: _Slip) -> _Mended:
    lines = [*classify(slip.text, slip.tune.start, slip.tune.end)]
    if any(line.kind == "X" for line in lines):  # below a `K:`
        return None
    first = _line_start(slip.text, next(line.start for line in lines if line.kind != "prose"))
    number = f"X:{slip.tune.position}"
    return f"added `{number}`", Edit(first, first, number + "\n")


def _number_up(slip: _Slip) -> _Mended:
    return _moved(slip, "X", "to the top of the tune", _header(slip)[0].start)


def _title_up(slip: _Slip) -> _Mended:
    number = _header(slip)[0]
    return _moved(slip, "T", "up to X:", slip.text.find("\n", number.start) + 1 or slip.start)


def _field_up(slip: _Slip) -> _Mended:
    key = next((line.start for line in _header(slip) if line.kind == "K"), slip.start)
    return _moved(slip, slip.typed[0], "above K:", key)


def _header(slip: _Slip) -> list[Token]:
    lines = classify(slip.text, slip.tune.start, slip.tune.end)
    return [line for line in lines if line.kind not in ("I", "prose")] or [Token("X", "", 0, 0)]


def _moved(slip: _Slip, letter: str, where: str, to: int) -> _Mended:
    """Only a field that has a line to itself, with the `+:` lines that go on from it."""
    text, first = slip.text, _line_start(slip.text, slip.start)
    lines = re.compile(rf"[ \t]*({re.escape(letter)}:.*)(?:\n[ \t]*\+:.*)*").match(text, first)
    if not lines or lines[1].rstrip() != slip.typed.rstrip() or lines[0].endswith("\\"):
        return None
    if not 0 <= to < first or text[_line_start(text, to) : to].strip():
        return None
    return f"moved this {letter}: line {where}", Move(first, lines.end(), to)


_MENDS: dict[str, Callable[[_Slip], _Mended]] = {
    "bad-unit-length": _field,
    "bad-meter": _field,
    "unknown-key": _key,
    "stray-character": _bar_line,
    "malformed-note": _note,
    "unclosed-quote": _quote,
    "missing-x": _number,
    "x-not-first": _number_up,
    "title-not-second": _title_up,
    "key-not-last": _field_up,
}
MENDABLE = frozenset({*_MENDS, "music-after-blank-line"})


def _shape(node: object) -> object:
    """The music of a tree, without the places that it is written in."""
    if isinstance(node, Piece):
        header = node.header
        return _shape((node.title, header.key, header.meter, header.tempo, node.voices))
    if is_dataclass(node):
        return [_shape(getattr(node, f.name)) for f in fields(node) if f.name not in _PLACES]
    return [*map(_shape, node)] if isinstance(node, tuple) else node
