"""What the tree leaves out and a page needs, read from the text of the tune."""

import re
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from abcplay.engraving.printed.model import Stem, Tuplet
from abcplay.notation.ast import BarLine, Change, Piece, Syllable
from abcplay.notation.lines.field_lines import without_comment
from abcplay.notation.lines.kinds import classify
from abcplay.notation.source.escapes import unescape
from abcplay.notation.tokens import Token

BarStyle: TypeAlias = Literal[
    "regular", "dotted", "light-light", "light-heavy", "heavy-light", "none"
]

_ENCLOSED = re.compile(r'"[^"]*"|![^\s!]+!|\+[^\s+]+\+|\{[^}]*\}|\[[A-Za-z]:[^\]]*\]')
_LINE_BREAKS = re.compile(r"(?m)^[ \t]*(?:I:|%%)[ \t]*(?:linebreak(.*)|continueall\b(?! +[0f]))")
_FILE_HEADER = 20_000  # characters


class Headings(NamedTuple):
    title: str
    subtitles: list[str]
    composers: list[str]
    remarks: list[str]  # the rhythm, and the order of the parts
    words: list[str]  # the lines of `W:`


class Spacing(NamedTuple):
    """What the text between two notes says."""

    joined: bool
    starts_line: bool


class SourceReader:
    def __init__(self, piece: Piece) -> None:
        self._piece, self._text = piece, piece.source.text
        self._holds: dict[int, list[int]] = {}  # by `w:` line, for the syllables yet to come
        top = self._text[: min(piece.start, _FILE_HEADER)]
        file_header = re.split(r"(?m)^[ \t]*X:", top, maxsplit=1)[0]
        rules = _LINE_BREAKS.findall(f"{file_header}\n{self._text[piece.start : piece.end]}")
        self._line_breaks: str = rules[-1] if rules else "<EOL> $"
        lines: list[Token] = []
        for line in classify(self._text, piece.start, piece.end):
            if line.kind == "+" and lines:
                lines[-1] = lines[-1]._replace(text=f"{lines[-1].text} {line.text}")
            else:
                lines.append(line)
        music = next((i for i, line in enumerate(lines) if line.kind == "music"), len(lines))
        self._header, self._body = lines[:music], lines[music:]

    def headings(self) -> Headings:
        piece, lines = self._piece, self._header + self._body
        header = [line for line in self._header if line.text]
        order = piece.header.part_order
        remarks = [piece.header.rhythm[:1].upper() + piece.header.rhythm[1:]]
        remarks += [unescape(line.text) for line in header if order and line.start == order.start]
        words = "\n".join(unescape(line.text) for line in lines if line.kind == "W").strip()
        return Headings(
            piece.title,
            [unescape(line.text) for line in header if line.kind == "T"][1:],
            [unescape(line.text) for line in header if line.kind == "C"],
            [remark for remark in remarks if remark],
            words.split("\n") if words else [],
        )

    def later_titles(self) -> list[tuple[int, str]]:
        titles = (line for line in self._body if line.kind == "T" and line.text)
        return [(line.start, unescape(line.text)) for line in titles]

    def spacing(self, end: int, start: int) -> Spacing:
        if start <= end:
            return Spacing(True, False)
        line_end = self._text.find("\n", end, start)
        gap = _ENCLOSED.sub("", self._text[end : start if line_end < 0 else line_end])
        joined = line_end < 0 and " " not in gap and "\t" not in gap
        gap = without_comment(gap)
        by_line = line_end >= 0 and "EOL" in self._line_breaks and not gap.endswith("\\")
        by_sign = any(sign in gap and sign in self._line_breaks for sign in "$!")
        return Spacing(joined, by_line or by_sign)

    def is_invisible(self, place: int) -> bool:
        return self._text[place] in "xX"

    def as_written(self, tuplet: Tuplet) -> Tuplet:
        """`(6:4` is six notes, and not three in the time of two."""
        sign = re.compile(r"\(([0-9]{1,4})").match(self._text, tuplet.place or 0)
        factor = Fraction(int(sign[1]), tuplet.actual) if sign else 1
        if factor.denominator > 1 or not factor:
            return tuplet
        return Tuplet(int(tuplet.actual * factor), int(tuplet.normal * factor), tuplet.place)

    def bar_style(self, line: BarLine) -> BarStyle:
        text = self._text[line.start : line.end]
        if line.dotted:
            return "dotted"
        if not line.double:
            return "none" if text == "[|]" else "regular"
        return "light-heavy" if "]" in text else "heavy-light" if "[" in text else "light-light"

    def field_words(self, change: Change) -> list[str]:
        """The words and properties of a `K:` or `V:` field, without any quoted name."""
        field = without_comment(self._text[change.start : change.end]).strip("[]")
        return re.sub('"[^"]*"', "", field[2:]).split()

    def stem(self, change: Change) -> Stem | Literal["auto"] | None:
        for word in self.field_words(change)[1:]:
            match re.sub("^stems?=", "", word):
                case "up" | "down" | "auto" as way:
                    return way
        return None

    def is_staves(self, change: Change) -> bool:
        """Whether a grouping is `%%staves`, and not `%%score`."""
        return "staves" in self._text[change.start : change.end][:12]

    def held_for(self, syllable: Syllable) -> int:
        """The `_` signs after a syllable. Those of a line must be asked for in order."""
        if syllable.start not in self._holds:
            line = without_comment(self._text[syllable.start : syllable.end].partition(":")[2])
            words = re.findall(r"((?:\\.|[^\s_*|\\-])++)([\s_|]*)", line)
            counts = [after.count("_") for word, after in words if word.strip("~")]
            self._holds[syllable.start] = counts[::-1]
        waiting = self._holds[syllable.start]
        return waiting.pop() if waiting else 0
