"""A tune taken out of its file, with all that it needs to play the same alone."""

import re
from collections.abc import Iterator

from abcplay.notation.book import Tune
from abcplay.notation.fields.directives import has_no_effect
from abcplay.notation.lexer import inherited_credits
from abcplay.notation.lines.includes import expanded
from abcplay.notation.lines.macros import PROTECTED, Macros
from abcplay.notation.tokens import Token
from abcplay.notation.writing import file_header
from abcplay.notation.writing.draft import Draft, as_line, read_below

_INLINE_INCLUDE = r"\[I: *(abc-include[^][]*)\]"


def standalone(tune: Tune) -> Tune:
    """With the fields of its file's header and of included files written in."""
    draft, book = Draft(tune), tune.book
    _start_with_number(draft)
    fields = [*_needed(file_header.defaults(book), draft)]
    has_decorations = any(
        f.kind == "I" and f.text.split()[:1] == ["deco"] for f in fields + draft.lines
    )
    draft.add_to_header(
        [*map(as_line, inherited_credits(tune, draft.lines))]
        + (file_header.drawings(book) if has_decorations else [])
        + [*map(as_line, fields)]
    )
    return _below_fields(draft, [])


def in_its_file(tune: Tune, is_transposed: bool) -> Tune:
    """For a place under its file's whole header, of which it takes only what must change."""
    draft, defaults = Draft(tune), file_header.defaults(tune.book)
    own = [field for field in defaults if is_transposed and file_header.has_pitches(field)]
    draft.add_to_header([as_line(field) for field in _needed(defaults, draft) if field in own])
    return _below_fields(draft, [field for field in defaults if field not in own])


def _below_fields(draft: Draft, defaults: list[Token]) -> Tune:
    """The new file may be in another folder, so it includes none."""
    tune, source = draft.tune, draft.tune.book.source
    for line in draft.lines:
        if line.kind == "music":
            for found in re.finditer(_INLINE_INCLUDE, line.text):
                fields = [*expanded([Token("I", found[1], 0, 0)], source)]
                played = (f for f in fields if f.kind != "I" or not has_no_effect(f.text))
                text = "".join(f"[{field.kind}:{field.text}]" for field in played)
                draft.replace(line.start + found.start(), line.start + found.end(), text)
        elif (fields := [*expanded([line], source)]) != [line]:
            draft.replace(line.start, line.end, "\n".join(map(as_line, fields)) or "%")
    file_header.declare_utf_8(draft)
    above = [f"%abc-{tune.version}"] * bool(tune.version) + [*map(as_line, defaults)]
    return read_below("".join(f"{line}\n\n" for line in above), draft.finished(), source.name)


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
    first = draft.lines[0] if draft.lines else Token("prose", "", draft.tune.start, 0)
    number = next((line for line in draft.lines if line.kind == "X"), None)
    if number is None:
        draft.replace(draft.tune.start, first.start, "")
        draft.insert(first.start, f"X:{draft.tune.position}\n")
    elif number is not first:
        end = number.end + (draft.text[number.end : number.end + 1] == "\n")
        draft.insert(draft.tune.start, draft.text[number.start : number.end] + "\n")
        draft.replace(number.start, end, "")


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
