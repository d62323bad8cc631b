"""`I:abc-include`: the fields of an `.abh` file."""

from collections.abc import Iterable, Iterator

from abcplay.notation import limits
from abcplay.notation.lines.kinds import classify, joined
from abcplay.notation.source.source_text import Source
from abcplay.notation.tokens import Token


def name_to_include(field: Token) -> str | None:
    if field.kind != "I" or not field.text.startswith("abc-include"):
        return None
    return field.text.removeprefix("abc-include").strip().strip('"')


def expanded(fields: Iterable[Token], source: Source, depth: int = 0) -> Iterator[Token]:
    """With the fields of each file that can be read in place of the line that includes it."""
    for field in fields:
        name = name_to_include(field)
        inner = None if name is None else included_fields(name, source)
        if inner is None:
            yield field
        else:
            limits.check(depth, limits.NESTING, "included files")
            yield from expanded(inner, source, depth + 1)


def included_fields(name: str, source: Source) -> list[Token] | None:
    """`None` where the file cannot be read."""
    text = source.included(name)
    if text is None:
        return None
    lines = joined(list(classify(text, 0, len(text))))
    return [line for line in lines if line.kind in ("I", "L", "M", "Q", "R", "U", "m")]
