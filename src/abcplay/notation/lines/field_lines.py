"""A line that starts with a field, and may go on with more fields or with music."""

import re

from abcplay.notation.fields.clefs import is_clef
from abcplay.notation.tokens import FIELD_LETTERS, Token

_COMMENT = r"(?<!\\)%.*"
_ANY_FIELD = r'"[^"]*"|\s(?=([A-Z]):(?!\|))'
# In a title, `A:` may be just words, so only an unmistakable field ends it.
_SURE_FIELD = (
    r"\s(?=(M: ?(?:[0-9]+/[0-9]|C\b)|L: ?1/[0-9]|Q: ?[0-9/]+ ?=|[RC]:.* [MLK]:|K: ?[A-H]))"
)
_WORD = r'(?:[^\s"]|"[^"]*")++'
_SETTING = (
    r"(?i)[a-z]{2,}=.*|(?:m|maj|min|ion|aeo|mix|dor|phr|lyd|loc|exp|flat|sharp)[a-z]*|up|down"
)


def without_comment(text: str) -> str:
    return (re.sub(_COMMENT, "", text) if "%" in text else text).strip()


def split_fields(line: str, at: int) -> list[Token]:
    """`line` starts with a letter and a colon, or with `%%`. It stands at offset `at`."""
    if line[0] == "%":
        return [Token("I", without_comment(line[2:]), at, at + len(line))]
    letter, text = FIELD_LETTERS[line[0]], without_comment(line[2:])
    if " " not in text or (":" not in text and "|" not in text) or letter not in "XTMLQKVRPCO":
        return [Token(letter, text, at, at + len(line))]
    tokens = []
    starts = _field_starts(line[: line.index(text, 2) + len(text)])
    for start, end in zip(starts, [*starts[1:], len(line)], strict=True):
        field = line[start:end].rstrip()
        cut = _start_of_music(field) if field[0] in "KV" else len(field)
        value = without_comment(field[2:cut])
        tokens.append(
            Token(
                FIELD_LETTERS[field[0]], value, at + start, at + start + len(field[:cut].rstrip())
            )
        )
        if field[cut:]:
            tokens.append(Token("music", line[start + cut :], at + start + cut, at + len(line)))
            break
    return tokens


def _field_starts(line: str) -> list[int]:
    starts = [0]
    while len(starts) < 20:
        pattern = re.compile(_SURE_FIELD if line[starts[-1]] in "TPCO" else _ANY_FIELD)
        following = next((m for m in pattern.finditer(line, starts[-1] + 3) if m[1]), None)
        if not following:
            break
        starts.append(following.end())
    return starts


def _start_of_music(field: str) -> int:
    """Bars of music may follow a key or a voice's id, after any clef and properties."""
    if "|" not in re.sub('"[^"]*"', "", without_comment(field)):
        return len(field)
    words = [*re.compile(_WORD).finditer(field, 2)][1:]
    music = (w for w in words if not is_clef(w[0]) and not re.fullmatch(_SETTING, w[0]))
    return next((word.start() for word in music), len(field))
