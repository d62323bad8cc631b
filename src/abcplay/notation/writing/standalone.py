"""A tune taken out of its file, with all that it needs to play the same alone."""

import re
from collections.abc import Iterable, Iterator

from abcplay.notation.book import Tune
from abcplay.notation.fields.directives import has_no_effect
from abcplay.notation.lines.includes import included_fields, name_to_include
from abcplay.notation.lines.kinds import classify
from abcplay.notation.lines.macros import PROTECTED, Macros
from abcplay.notation.source.source_text import Source
from abcplay.notation.tokens import Token
from abcplay.notation.writing.draft import Draft

_CHARSET = r"(?:abc-charset|encoding)\s+(?!(?i:utf-?8))(\S+)"
_INLINE_INCLUDE = r"\[I: *(abc-include[^][]*)\]"


def standalone(tune: Tune) -> str:
    """Its own text, with the fields of its file's header and of included files written in."""
    draft, source = Draft(tune), tune.book.source
    _start_with_number(draft)
    defaults = [
        line
        for start, end in tune.book.header_lines
        if end < tune.start
        for line in classify(source.text, start, end)
        if line.kind in ("I", "L", "M", "R", "U", "m")
    ]
    fields = [field for field in _expanded(defaults, source) if field.kind != "Q"]
    draft.add_to_header([_as_line(field) for field in _needed(fields, draft)])
    for line in draft.lines:
        if line.kind == "music":
            for found in re.finditer(_INLINE_INCLUDE, line.text):
                fields = [*_expanded([Token("I", found[1], 0, 0)], source)]
                text = "".join(f"[{field.kind}:{field.text}]" for field in fields)
                draft.replace(line.start + found.start(), line.start + found.end(), text)
        elif (fields := [*_expanded([line], source)]) != [line]:
            draft.replace(line.start, line.end, "\n".join(map(_as_line, fields)) or "%")
        elif line.kind == "I" and (charset := re.match(_CHARSET, line.text)):
            at = draft.text.index(charset[0], line.start)
            if not draft.text[tune.start : tune.end].isascii():
                draft.replace(at + charset.start(1), at + charset.end(1), "utf-8")
    return draft.finished()


def without_macros(tune: Tune) -> str:
    """Each macro written out where it is used, and its definition made a remark."""
    draft, macros = Draft(tune), Macros()
    for kind, text, start, _ in draft.lines:
        if kind == "m" and "=" in text:
            macros.define_macro(text)
            draft.insert(start, "%")
        elif kind == "music":
            for inline in re.finditer(r"\[m:([^\][]+=[^\][]+)\]", text):
                macros.define_macro(inline[1].strip())
                draft.replace(start + inline.start(), start + inline.start(1), "[r:")
            for first, last, replacement in macros.expand(text) if macros.macros else ():
                draft.replace(start + first, start + last, replacement)
    return draft.finished()


def _start_with_number(draft: Draft) -> None:
    """In a book, whatever stands above an `X:` belongs to the tune before."""
    first = draft.lines[0]
    number = next((line for line in draft.lines if line.kind == "X"), None)
    if number is None:
        draft.replace(draft.tune.start, first.start, "")
        draft.insert(first.start, f"X:{draft.tune.position}\n")
    elif number is not first:
        end = number.end + (draft.text[number.end : number.end + 1] == "\n")
        draft.insert(draft.tune.start, draft.text[number.start : number.end] + "\n")
        draft.replace(number.start, end, "")


def _expanded(fields: Iterable[Token], source: Source) -> Iterator[Token]:
    for field in fields:
        name = name_to_include(field)
        inner = None if name is None else included_fields(name, source)
        if inner is None:
            yield field
        else:
            played = (f for f in inner if f.kind != "I" or not has_no_effect(f.text))
            yield from _expanded(played, source)


def _needed(defaults: list[Token], draft: Draft) -> Iterator[Token]:
    """Not those that the tune's header overrules, nor abbreviations that it has no use for."""
    kinds = [line.kind for line in draft.lines]
    header = kinds[: kinds.index("K") if "K" in kinds else 0]
    uses = [line.text for line in draft.lines if line.kind in ("music", "s", "d", "m")]
    uses += [field.text.partition("=")[2] for field in defaults if field.kind == "m"]
    music = "\n".join(uses)
    symbols = re.sub(PROTECTED, "", music)
    decorations = music + "".join(f.text for f in defaults + draft.lines if f.kind == "U")
    for field in defaults:
        name = field.text.partition("=")[0].strip()
        if field.kind == "U":
            is_needed = name in symbols
        elif field.kind == "m":
            is_needed = all(part in music for part in name.split("n"))
        elif deco := re.match(r"deco\s+(\S+)", field.text):
            is_needed = bool(re.search(rf"[!+=]\s*{re.escape(deco[1])}(?!\w)", decorations))
        else:
            is_needed = field.kind == "I" or field.kind not in header
        if is_needed:
            yield field


def _as_line(field: Token) -> str:
    """More programs know a directive by `%%` than by `I:`, but for those of the standard."""
    is_directive = field.kind == "I" and not field.text.startswith(("linebreak", "abc-", "MIDI="))
    return ("%%" if is_directive else f"{field.kind}:") + field.text
