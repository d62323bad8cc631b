"""The text of one tune, and changes to spans of it."""

from abcplay.notation.book import Book, Tune
from abcplay.notation.lines.kinds import classify
from abcplay.notation.source.source_text import Source


class Draft:
    """Offsets are those of the tune's source, whatever has been changed so far."""

    def __init__(self, tune: Tune) -> None:
        self.tune, self.text = tune, tune.book.source.text
        self.lines = [*classify(self.text, tune.start, tune.end)]
        self._changes: dict[tuple[int, int], str] = {}

    def replace(self, start: int, end: int, text: str) -> None:
        if text != self.text[start:end]:
            self._changes[start, end] = text

    def insert(self, at: int, text: str) -> None:
        self._changes[at, at] = self._changes.get((at, at), "") + text

    def add_to_header(self, fields: list[str]) -> None:
        """Below the number and the titles, where the tune's own fields still overrule them."""
        lines = self.lines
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


def reread(text: str, original: Tune) -> Tune:
    """A finished draft, read by the rules of the version of ABC that its tune declared."""
    version = f"%abc-{original.version}\n" if original.version else ""
    return Book(Source(version + text, original.book.source.name)).tunes[0]
