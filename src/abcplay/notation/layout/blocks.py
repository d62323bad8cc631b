"""What a layout directive puts on the page or changes, and how its value is read.

Lengths are in points before scaling, of which a staff is 24 high.
"""

import re
from typing import Literal, NamedTuple, TypeAlias

from abcplay.notation.source.escapes import unescape

Alignment: TypeAlias = Literal["left", "center", "right", "justify"]

_USUAL_SCALE = 0.75
_SCALES = 0.2, 3
_FONT_SIZES = 4, 100
_POINTS_IN = {"": 1, "pt": 1, "cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72}
_LONGEST = 30 * _POINTS_IN["cm"]
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_FILLED: dict[str, Alignment] = {
    "fill": "left", "ragged": "left", "justify": "justify", "align": "justify",
}  # fmt: skip
_AS_TYPED: dict[str, Alignment] = {
    "": "left", "obeylines": "left", "center": "center", "centre": "center", "right": "right",
}  # fmt: skip


class Font(NamedTuple):
    size: float = 16
    bold: bool = False
    italic: bool = False


class Look(NamedTuple):
    """What holds until a directive changes it."""

    scale: float = 1  # of the usual size
    is_landscape: bool = False
    font: Font = Font()


class Text(NamedTuple):
    lines: tuple[str, ...]  # each is wrapped by itself, and an empty one is a space
    alignment: Alignment = "left"


class Rule(NamedTuple):
    above: float = 14
    below: float = 14
    length: float = 90


class Skip(NamedTuple):
    height: float = 0


class NewPage(NamedTuple):
    pass


class SetLine(NamedTuple):
    """Where `%%abcplay:set` stands, which decides the set that the text around it goes with."""


Block: TypeAlias = Text | Rule | Skip | NewPage | SetLine


class BadValue(Exception):
    """It says what the value should be."""


def text_line(value: str, alignment: Alignment) -> Text:
    return Text((_shown(value),), alignment)


def read_text_block(option: str, body: str) -> Text:
    """Each line may start with `%%`, and one `%` starts a comment."""
    option = option.partition(" ")[0].lower()
    if option == "skip":
        return Text(())
    if option not in _FILLED | _AS_TYPED:
        raise BadValue("it takes obeylines, fill, justify, center, right or skip")
    typed = (line for line in body.splitlines() if not re.match(r"\s*%(?!%)", line))
    lines = [_shown(re.sub(r"^\s*%% ?", "", line)) for line in typed]
    if option in _AS_TYPED:
        return Text(tuple(lines), _AS_TYPED[option])
    paragraphs = (" ".join(each.split()) for each in "\n".join(lines).split("\n\n"))
    return Text(tuple("\n\n".join(paragraphs).split("\n")), _FILLED[option])


def _shown(line: str) -> str:
    """abcm2ps reads `\\t` as a tab, but `\\th` is a thorn."""
    return unescape(re.sub(r"(?<!\\)\\t(?!h)", "\t", line).expandtabs(4)).rstrip()


def read_rule(value: str) -> Rule:
    """A length of 0 stands for the usual one."""
    lengths = [*map(_length, value.split()[:3])]
    if min(lengths, default=0) < 0:
        raise BadValue("a length cannot be negative")
    return Rule(*(length or usual for length, usual in zip(lengths, Rule(), strict=False)))


def read_skip(value: str) -> Skip:
    return Skip(_length(value))


def _length(value: str) -> float:
    found = re.fullmatch(rf"({_NUMBER}) *(pt|cm|mm|in|)", value.lower())
    if not found or abs(points := float(found[1]) * _POINTS_IN[found[2]]) > _LONGEST:
        raise BadValue("a length is such as 20, 1.5cm or 1in, and at most 30cm")
    return points


def read_scale(value: str, usual: float = _USUAL_SCALE) -> float:
    least, most = _SCALES
    if not re.fullmatch(_NUMBER, value) or not least <= float(value) <= most:
        raise BadValue(f"it takes a number from {least} to {most}")
    return float(value) / usual


def read_switch(value: str) -> bool:
    if not re.fullmatch("(?i)|[01]|true|false|yes|no|on|off", value):
        raise BadValue("it takes 1 or 0")
    return value.lower() in ("", "1", "true", "yes", "on")


def read_font(value: str, before: Font) -> Font:
    """Its size, weight and slant. A `*` keeps the name or the size."""
    name, *rest = value.lower().split() or ["*"]
    font = before
    if name != "*":
        font = Font(before.size, "bold" in name, "italic" in name or "oblique" in name)
    least, most = _FONT_SIZES
    for size in (word for word in rest if re.fullmatch(_NUMBER, word)):
        if not least <= float(size) <= most:
            raise BadValue(f"it takes a size from {least} to {most}")
        font = font._replace(size=float(size))
    return font
