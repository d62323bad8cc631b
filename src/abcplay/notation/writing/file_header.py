"""What stands above a file's first tune, as it is written into a new file."""

import re

from abcplay.notation.book import Book, Tune
from abcplay.notation.fields.directives import has_no_effect, is_known
from abcplay.notation.lines.includes import expanded
from abcplay.notation.lines.kinds import classify
from abcplay.notation.tokens import Token
from abcplay.notation.writing.draft import Draft, as_line

_CHARSET = r"(?m)^[ \t]*(?:%%|I:)[ \t]*(?:abc-charset|encoding)[ \t]+(?!(?i:utf-?8))(\S+)"
# A block of text or PostScript, a directive or a comment.
_ENTRY = r"(?m)^[ \t]*+(?:%%(begin(?s:.*?)\n[ \t]*%%end.*)|(?:%%|I:)(?=[A-Za-z])(.*)|%.*)"
_DRAWING = r"postscript\b|begin(?:ps|svg)\b"
# What is printed belongs to the book, and what is said of the file is said anew.
_OF_THE_BOOK = (
    r"(?:begintext|text|center|centre|newpage|sep|vskip|multicol|EPS|encoding)\b"
    r"|abc-(?:version|charset)|abcplay:"
)


def defaults(book: Book) -> list[Token]:
    """The fields that change how each tune plays, with those of included files."""
    text = book.source.text
    lines = [
        line
        for start, end in book.header_lines
        if end < book.tunes[0].start
        for line in classify(text, start, end)
        if line.kind in ("I", "L", "M", "R", "U", "m")
    ]
    return [field for field in expanded(lines, book.source) if field.kind != "Q"]


def has_pitches(field: Token) -> bool:
    """Whether transposing changes it, so that each transposed tune needs its own."""
    if field.kind == "I":
        return bool(re.match(r"MIDI\W+drone\s", field.text))
    return field.kind == "m" or (field.kind == "U" and '"' in field.text)


def whole_header(book: Book, is_transposed: bool) -> str:
    """All of it. Macros become comments once the tunes have their own, in another key."""
    source = book.source
    draft = Draft(Tune(book, 0, 0, book.tunes[0].start))
    for start, end in book.header_lines:
        for line in classify(source.text, start, end) if end < draft.tune.end else ():
            fields = [*expanded([line], source)]
            if fields != [line]:
                kept = (
                    f for f in fields if f.kind != "Q" and not (is_transposed and f.kind == "m")
                )
                draft.replace(line.start, line.end, "\n".join(map(as_line, kept)) or "%")
            elif is_transposed and line.kind == "m":
                draft.insert(line.start, "%")
    declare_utf_8(draft)
    return draft.finished()


def remarks(book: Book, with_layout: bool) -> str:
    """Its comments, which often hold the copyright, for tunes that are taken out."""
    kept = []
    for entry in _entries(book):
        directive = entry[1] or entry[2]
        if directive is None:
            line = entry[0].strip()
            is_kept = not (re.match(r"%abc\b", line) or is_known(line.removeprefix("%%").strip()))
        else:
            is_layout = has_no_effect(directive) and not re.match(_DRAWING, directive)
            is_kept = with_layout and is_layout and not re.match(_OF_THE_BOOK, directive)
        kept += [book.source.as_saved(*entry.span())] * is_kept
    return "\n".join(kept)


def drawings(book: Book) -> list[str]:
    """The PostScript and SVG that its `%%deco` lines call. A blank line would end a tune."""
    entries = (e[0] for e in _entries(book) if re.match(_DRAWING, e[1] or e[2] or ""))
    return [re.sub(r"\n[ \t]*(?=\n)", "", entry) for entry in entries]


def declare_utf_8(draft: Draft) -> None:
    """In place of another encoding, unless the file reads the same in both."""
    for found in re.compile(_CHARSET).finditer(draft.text, draft.tune.start, draft.tune.end):
        draft.replace(*found.span(1), found[1] if draft.text.isascii() else "utf-8")


def _entries(book: Book) -> list[re.Match[str]]:
    return [*re.compile(_ENTRY).finditer(book.source.text, 0, book.tunes[0].start)]
