"""The text of one tune, and changes to spans of it."""

from functools import cached_property

from abcplay.notation.book import Book, Tune
from abcplay.notation.lines.kinds import classify
from abcplay.notation.source.source_text import Source
from abcplay.notation.tokens import Token


class Draft:
    """Offsets are those of the tune's source, whatever has been changed so far."""

    def __init__(self, tune: Tune) -> None:
        self.tune, self.text = tune, tune.book.source.text
        self._changes: dict[tuple[int, int], str] = {}

    @cached_property
    def lines(self) -> list[Token]:
        return [*classify(self.text, self.tune.start, self.tune.end)]

    def replace(self, start: int, end: int, text: str) -> None:
        if text != self.text[start:end]:
            self._changes[start, end] = text

    def insert(self, at: int, text: str) -> None:
        self._changes[at, at] = self._changes.get((at, at), "") + text

    def add_to_header(self, fields: list[str]) -> None:
        """Below the number and the titles, where the tune's own fields still overrule them."""
        lines = self.lines
        if not lines:
            return
        count = next((i for i, line in enumerate(lines) if line.kind not in ("X", "T", "+")), None)
        text = "".join(f"{field}\n" for field in fields)
        if count == 0:
            self.insert(lines[0].start, text)
        elif fields:
            end = lines[-1 if count is None else count - 1].end
            end = end if self.text[end : self.line_end(end)].strip() else self.line_end(end)
            self.insert(end, "\n" + (text[:-1] if end == self.line_end(end) else text))

    def line_end(self, at: int) -> int:
        end = self.text.find("\n", at)
        return end if end >= 0 else len(self.text)

    def finished(self) -> str:
        """With its curly quotes and the like as they were saved."""
        saved, done = self.tune.book.source.as_saved, self.tune.start
        parts: list[str] = []
        for (start, end), text in sorted(self._changes.items()):
            parts += saved(done, start), text
            done = max(done, end)
        return "".join(parts) + saved(done, self.tune.end)


def read_below(above: str, text: str, name: str) -> Tune:
    """The text of one tune, with the lines `above` it as its file's header."""
    book = Book(Source(above + text, name))
    return Tune(book, 1, len(above), len(book.source.text))


def reread(text: str, tune: Tune) -> Tune:
    """A finished draft of a tune that has a file to itself."""
    source = tune.book.source
    return read_below(source.text[: tune.start], text, source.name)


def as_line(field: Token) -> str:
    """More programs know a directive by `%%` than by `I:`, but for those of the standard."""
    is_directive = field.kind == "I" and not field.text.startswith(("linebreak", "abc-", "MIDI="))
    return ("%%" if is_directive else f"{field.kind}:") + field.text
