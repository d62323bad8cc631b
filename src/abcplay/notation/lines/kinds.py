"""Which lines of a tune's text are fields, music or prose, and where the tune stops."""

import re
from collections.abc import Iterator

from abcplay.notation import limits
from abcplay.notation.fields.directives import is_known
from abcplay.notation.lines.field_lines import split_fields
from abcplay.notation.tokens import Token

# `G:|` and `e::` are a note and a repeat sign.
_FIELD = re.compile(r"([H-Yh-w+]|[A-GZa-gx-z](?!:[|:\]])):|%%")
_MISTYPED_REPEAT = r'[Il]: ?(?:"[^"]*")?[-A-Ga-gz0-9/,\'<>^_=()[\]~]++[ |"].*(?:\||[ :][Il]\b)'
# The next `K:` line that has music below it.
_KEY_ABOVE_MUSIC = r"\n[ \t]*+(?:[LMQR]:.*\s)?K:(?=.*\||(?:.*\n)+?[ \t]*+(?![A-Za-z+]:|%).)"
_TRAILING_FIELD = r"[|\]:][ \t]++([KLMNQTWXw]):(?![|:\]])"
_LINE = re.compile(r"^[ \t]*+(.*)", re.M)
_BLOCK_END = r"\n[ \t]*+%%end"  # of typeset text or PostScript
_CLOSING_MARKUP = r"```+\w*$|~~~+\w*$|--+$|</?[A-Za-z]{2,}[^|]*>"
NOT_SPELLED = r'"[^"]*"|![^\s!]+!|\+[^\s+]+\+|\[[A-Za-z]:[^\][]*\]|%.*'
FOREIGN = r"[h-tw]|[^\W\d_a-zA-Z]"
_NEARBY = 10_000  # characters
_LETTER = r"[^\W\d_]"


def classify(text: str, start: int, end: int) -> Iterator[Token]:
    """Yield a token for each line: a field by its letter, "music", or a kind of slip
    ("prose", "lost", "outside", "swallowed", "trailing").

    A blank line ends the tune once it has music, unless its header was spaced out too.
    """
    has_music = has_fields = has_key = in_history = spaced_out = after_blank = False
    block_end, letter, key_line = start, "", None
    blocks = 0
    may_be_too_long = end - start > limits.LINE_CHARACTERS
    for number, match in enumerate(_LINE.finditer(text, start, end)):
        line, at = match[1].rstrip(), match.start(1)
        if may_be_too_long:
            limits.check(number, limits.TOKENS // 2, "lines in a tune", start)
            limits.check(len(line), limits.LINE_CHARACTERS, "characters in a line", at)
            limits.check(
                at + len(line) - start, limits.TUNE_CHARACTERS, "characters in a tune", start
            )
        if at < block_end:
            continue
        if not line:
            if has_music and not spaced_out:
                yield from _lost_music(text, at, min(end, at + _NEARBY))
                return
            after_blank = has_fields
            continue
        if line.startswith("%%begin"):
            blocks += 1
            limits.check(blocks, limits.TEXT_BLOCKS, "blocks of text in a tune", at)
            closing = re.compile(_BLOCK_END).search(text, at, end)
            block_end = closing.end() if closing else _end_of_paragraph(text, at, end)
            if has_music and not spaced_out:  # a blank line ends the tune even inside a block
                block_end = _end_of_paragraph(text, at, block_end)
            if "\nK:" in text[at:block_end]:
                yield Token("swallowed", line, at, at + len(line))
            elif line.startswith("%%begintext"):
                block = text[at + 2 : block_end].removesuffix("%%end").strip()
                yield Token("I", block, at, block_end)
        elif (field := _FIELD.match(line)) and not (
            has_key and line[0] in "Il" and re.match(_MISTYPED_REPEAT, line)
        ):
            if not field[1] and line[2:3] in "% \t" and not is_known(line[2:].strip()):
                continue  # a comment that starts with two signs
            has_fields, letter = True, field[1] or letter
            spaced_out |= after_blank and not has_music
            for token in split_fields(line, at):
                has_key |= token.kind == "K"
                has_music |= token.kind == "music"
                yield token
            in_history = field[1] == "H" and not has_key  # old files let it run on
        elif line[0] == "%":
            continue
        elif line[0] in "`~-<" and re.match(_CLOSING_MARKUP, line):
            if has_music:
                return
        elif in_history and "|" not in line:
            continue
        elif (
            not (has_key or has_music)
            and has_fields
            and (key_line := key_line or _key_line(text, at, end, spaced_out or after_blank)) > at
            and not _is_before_key_change(line, letter, text[match.end() : key_line + 3])
        ):
            if not after_blank:
                yield Token("prose", line, at, at + len(line))
        elif not is_prose(line, doubtful=after_blank or not has_fields):
            spaced_out |= after_blank and not has_music
            has_music = True
            yield Token("music", line, at, at + len(line))
            if ":" in line.replace(":|", "|").replace("|:", "|"):
                yield from _trailing_field(line, at)
        elif has_fields and not after_blank:
            yield Token("prose", line, at, at + len(line))
        after_blank = False


def joined(lines: list[Token]) -> list[Token]:
    """Join each field to its continuations: `+:` lines, or the same field after a backslash."""
    result: list[Token] = []
    last_field = None
    for line in lines:
        if last_field is not None:
            field = result[last_field]
            continued = field.text.endswith("\\") and last_field == len(result) - 1
            if line.kind == "+" or (continued and line.kind in (field.kind, "prose")):
                # A line break in `w:` text marks where a displayed line ends.
                gap = "\n" if field.kind == "w" else " "
                text = field.text.removesuffix("\\") + gap + line.text
                result[last_field] = field._replace(text=text)
                continue
        # A typesetting directive may stand between a field and its continuation.
        if len(line.kind) == 1 and (line.kind != "I" or line.text.startswith("MIDI")):
            last_field = len(result)
        result.append(line)
    return [
        line._replace(text=line.text[:-1].rstrip())
        if len(line.kind) == 1 and line.text.endswith("\\")
        else line
        for line in result
    ]


def _key_line(text: str, start: int, end: int, spaced_out: bool) -> int:
    """Where a header goes on to its `K:`, or else -1."""
    end = min(end, start + _NEARBY)
    end = end if spaced_out else _end_of_paragraph(text, start, end)
    key = re.compile(_KEY_ABOVE_MUSIC).search(text, start, end)
    return key.start() if key else -1


def _is_before_key_change(line: str, field_above: str, below: str) -> bool:
    """Whether the `K:` below a line is a change, in a tune whose header has none."""
    if "[K:" in line:
        return True
    has_header_below = re.search(r"\n[ \t]*[A-JLMNOQRSZ]:(?![|:])", below)
    return "|" in line and field_above in "XTMLQVP" and not has_header_below


def _trailing_field(line: str, at: int) -> Iterator[Token]:
    """Where a line break has been lost, a field trails after the last bar line."""
    field = re.search(_TRAILING_FIELD, line)
    if field and "%" not in line[: field.start()] and not line.count('"', 0, field.start()) % 2:
        yield Token("trailing", field[1], at + field.start(1), at + field.end())


def is_prose(line: str, doubtful: bool) -> bool:
    """Whether a line is words, by the share of its letters that no note or rest has.

    Where music is `doubtful`, as outside any header, less evidence is enough.
    """
    if "|" in line and not doubtful:
        return False
    spelled = re.sub(
        NOT_SPELLED + r"|(?<![A-Za-z])l+(?![a-z])", "", line
    )  # an `l` alone is a slip for `|`
    foreign, letters = len(re.findall(FOREIGN, spelled)), len(re.findall(_LETTER, spelled))
    if doubtful and "|" not in line:
        return foreign > 0 or (not letters and spelled == line)
    return foreign >= 2 and foreign * 4 >= letters


def _end_of_paragraph(text: str, start: int, end: int) -> int:
    blank = re.compile(r"\n[ \t]*+\n").search(text, start, end)
    return blank.start() if blank else end


def _lost_music(text: str, start: int, end: int) -> Iterator[Token]:
    """Bars of music just after the blank line that ends a tune were surely meant to be in it."""
    for match in _LINE.finditer(text, start, end):
        line = match[1].rstrip()
        if line.startswith("%%MIDI"):
            yield Token("outside", line, match.start(1), match.start(1) + len(line))
        if not line or line[0] == "%" or _FIELD.match(line):
            continue
        if _looks_like_bars(line):
            yield Token("lost", line, match.start(1), match.start(1) + len(line))
        return


def unread_music(text: str, start: int, end: int, lines: list[Token]) -> list[int]:
    """Where each line starts that looks like bars of music, and is not among a tune's `lines`."""
    read = {line.start for line in lines if line.kind == "music"}
    return [
        match.start(1)
        for match in _LINE.finditer(text, start, end)
        if "|" in match[1] and match.start(1) not in read
        if match[1][0] != "%" and not _FIELD.match(match[1]) and _looks_like_bars(match[1])
    ]


def _looks_like_bars(line: str) -> bool:
    has_bar = re.search(r"[A-Ga-gz][0-9/,') \]]*+:?\|", line)
    return bool(has_bar) and not is_prose(line, doubtful=True)
