"""The layout directives of a file, sorted into those before, in and after each tune."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from abcplay.notation.book import Book, Tune
from abcplay.notation.fields.directives import has_no_effect
from abcplay.notation.layout import blocks
from abcplay.notation.layout.blocks import BadValue, Block, Look, NewPage, SetLine, Skip, Text
from abcplay.notation.limits import LimitError
from abcplay.notation.lines.field_lines import without_comment
from abcplay.notation.lines.kinds import classify
from abcplay.notation.source.escapes import printable

_DIRECTIVE = re.compile(
    r"(?m)(?:^[ \t]*+(?:%%|I: *)|(\[)I: *)(?P<name>abcplay:set|[A-Za-z][\w-]*+)"
    r"(?![^\s=%\]])(?P<value>(?(1)[^\]\n]*|.*))"
)
_SETTING = re.compile(r"(?i)(?:%%|I: *)(?:scale|pagescale|landscape|textfont|abc-include)")
_BLOCK_END = re.compile(r"\n[ \t]*+%%end.*")
_BLANK_LINE = re.compile(r"\n[ \t]*+\n")
_NOT_LAYOUT = re.compile("abc.*|end.*|encoding")
_DEFAULTS = {
    "scale": "0.75", "pagescale": "1", "landscape": "0", "vskip": "0", "textfont": "Times 16",
}  # fmt: skip
_LONGEST_QUOTED = 60
_MOST_WARNINGS, _MOST_NAMED = 10, 20


class Item(NamedTuple):
    start: int
    block: Block
    look: Look


class TuneLayout(NamedTuple):
    look: Look
    before: list[Item]  # the text between tunes that leads to it
    above: list[Item]  # from its header, and so above its title
    inside: list[Item]
    after: list[Item]  # the text that ends its set or its file


class Layouts:
    """Of the tunes that are to be printed, with what there is to say of their files.

    The text between tunes belongs to the file, so it is read only where one book has all its tunes.
    A size or an orientation holds for the tunes below it in any case.
    """

    def __init__(self, books: Iterable[Iterable[Tune]]) -> None:
        self._remarks = _Remarks()
        chosen, whole = defaultdict[Book, set[int]](set), set[Book]()
        for tunes in map(set, books):
            counts = Counter(tune.book for tune in tunes)
            whole |= {file for file, count in counts.items() if count == len(file.tunes)}
            for tune in tunes:
                chosen[tune.book].add(tune.start)
        self._files = {
            file: _Reader(file, file in whole, self._remarks).layouts(starts)
            for file, starts in chosen.items()
        }

    def take(self, tune: Tune) -> TuneLayout:
        """The text around a tune is given once, however often the tune is printed."""
        layout = self._files[tune.book][tune.start]
        self._files[tune.book][tune.start] = layout._replace(before=[], after=[])
        return layout

    @property
    def warnings(self) -> list[str]:
        bad, names = [*self._remarks.bad_values], [*self._remarks.left_out]
        warnings = bad[:_MOST_WARNINGS]
        if len(bad) > _MOST_WARNINGS:
            warnings.append(f"so are {len(bad) - _MOST_WARNINGS:,} more layout directives")
        if names:
            more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
            warnings.append(f"printing leaves out {', '.join(names[:_MOST_NAMED])}{more}")
        return warnings


class _Remarks:
    def __init__(self) -> None:
        self.bad_values: dict[str, None] = {}
        self.left_out: dict[str, None] = {}


class _Reader:
    def __init__(self, book: Book, is_whole: bool, remarks: _Remarks) -> None:
        self._book, self._text, self._remarks = book, book.source.text, remarks
        self._is_whole, self._look = is_whole, Look()
        self._gap = self._between_tunes(0, book.tunes[0].start)

    def layouts(self, starts: set[int]) -> dict[int, TuneLayout]:
        layouts, last = {}, max(starts)
        for tune in (tune for tune in self._book.tunes if tune.start <= last):
            if tune.start in starts:
                layouts[tune.start] = self._tune(tune)
            elif _SETTING.search(self._text, tune.start, tune.end):
                self._between_tunes(self._extent(tune)[2], tune.end)
        return layouts

    def _tune(self, tune: Tune) -> TuneLayout:
        """What is set inside a tune ends with it."""
        outside = self._look
        music, last, end = self._extent(tune)
        has_music = music < end
        above, position = self._read(tune.start, music, tune.end)
        if not has_music and self._is_whole:  # books use such an entry for a preface or a section
            has_text = any(isinstance(item.block, Text) for item in above)
            title = Item(tune.start, Text((tune.title,), "center"), self._look)
            self._gap, above = self._gap + [title] * has_text + above, []
        look = self._look
        inside, position = self._read(position, last, tune.end)
        if self._look.scale != look.scale:
            self._remarks.left_out["%%scale between staves"] = None
        if self._look.is_landscape != look.is_landscape:
            self._remarks.left_out["%%landscape between staves"] = None
        below, position = self._read(position, end, tune.end)
        self._look = outside
        following = self._between_tunes(position, tune.end)
        for index, item in enumerate(below):  # no blank line need stand above a set's line
            if isinstance(item.block, SetLine):
                below, following = below[:index], below[index:] * self._is_whole + following
                break
        lines = (n for n, item in enumerate(following) if isinstance(item.block, SetLine))
        cut = len(following) if tune.end == len(self._text) else next(lines, 0)
        before, self._gap = self._gap, following[cut:]
        return TuneLayout(look, before, above, inside + below, following[:cut])

    def _extent(self, tune: Tune) -> tuple[int, int, int]:
        """Where its music starts and ends, and where the tune ends."""
        lines = []
        with suppress(LimitError):  # the parser reports it
            lines = [*classify(self._text, tune.start, tune.end)]
        music = [line for line in lines if line.kind == "music"]
        if not music:
            blank = _BLANK_LINE.search(self._text, tune.start, tune.end)
            return (end := blank.start() if blank else tune.end), end, end
        own = [line for line in lines if line.kind not in ("lost", "outside")]
        blank = _BLANK_LINE.search(self._text, own[-1].end, tune.end)
        keys = (line.start for line in lines if line.kind == "K")
        start = min(next(keys, tune.end), music[0].start)
        # A size just under the key is still the whole tune's.
        settings = _SETTING.finditer(self._text, start, music[0].start)
        start = max((self._text.find("\n", found.end()) for found in settings), default=start)
        return start, music[-1].end, blank.start() if blank else tune.end

    def _between_tunes(self, start: int, end: int) -> list[Item]:
        items, _ = self._read(start, end, end)
        return items if self._is_whole else []

    def _read(self, position: int, end: int, limit: int) -> tuple[list[Item], int]:
        """Also gives where it stopped, since a block of text may go on as far as the limit."""
        items: list[Item] = []
        while found := _DIRECTIVE.search(self._text, position, end):
            body, position = "", found.end()
            if found["name"].startswith("begin"):
                body, position = self._body(position, limit)
            elif found["name"] == "abc-include":
                self._include(without_comment(found["value"]).strip('"'), found.start())
            made = self._obey(found, body, found.start())
            items += (Item(found.start(), block, self._look) for block in made)
        return items, max(position, end)

    def _include(self, name: str, start: int) -> None:
        """Only its settings count."""
        for found in _DIRECTIVE.finditer(self._book.source.included(name) or ""):
            if [*self._obey(found, "", start)]:
                self._remarks.left_out["the text and breaks of included files"] = None

    def _body(self, start: int, limit: int) -> tuple[str, int]:
        """A block that is never closed ends at a blank line."""
        closing = _BLOCK_END.search(self._text, start, limit)
        closing = closing or _BLANK_LINE.search(self._text, start, limit)
        stop, end = closing.span() if closing else (limit, limit)
        body = self._text[start + 1 : stop]
        return "" if "\nK:" in body else body, end  # the lexer reports a tune inside it

    def _obey(self, line: re.Match[str], body: str, start: int) -> Iterator[Block]:
        name, value = line["name"].lower(), without_comment(line["value"])
        if name in ("text", "center", "centre"):
            yield blocks.text_line(value, "left" if name == "text" else "center")
            return
        value = " ".join(value.removeprefix("=").removesuffix(" lock").split())
        try:
            yield from self._directive(line["name"], value, body)
        except BadValue as error:
            source, typed = self._book.source, line[0].strip()[:_LONGEST_QUOTED]
            place = f"{source.name}:{source.locate(start)[0]}"
            warning = f"{place}: `{typed}` is printed with its default, since {error}"
            self._remarks.bad_values[printable(warning)] = None
            yield from self._directive(name, _DEFAULTS.get(name, ""), body)

    def _directive(self, name: str, value: str, body: str) -> Iterator[Block]:
        look, left_out = self._look, self._remarks.left_out
        match name.lower():
            case "abcplay:set":
                yield SetLine()
            case "begintext":
                yield blocks.read_text_block(value, body)
            case "newpage":
                if value:
                    left_out["the number after %%newpage"] = None
                yield NewPage()
            case "sep":
                yield blocks.read_rule(value)
            case "vskip":
                skip = blocks.read_skip(value)
                if skip.height < 0:
                    left_out["%%vskip upward"] = None
                yield Skip(max(skip.height, 0))
            case "scale":
                self._look = look._replace(scale=blocks.read_scale(value))
            case "pagescale":
                self._look = look._replace(scale=blocks.read_scale(value, usual=1))
            case "landscape":
                self._look = look._replace(is_landscape=blocks.read_switch(value))
            case "textfont":
                self._look = look._replace(font=blocks.read_font(value, look.font))
            case plain if has_no_effect(plain) and not _NOT_LAYOUT.fullmatch(plain):
                if not name.istitle():  # which is a remark, such as `%%Words by ...`
                    left_out[f"%%{name[:_LONGEST_QUOTED]}"] = None
