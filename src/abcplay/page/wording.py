"""Messages in the page's words, with no options and no paths."""

import re
from functools import lru_cache

from abcplay.errors import OPTION
from abcplay.setlist.messages import Messages

_LONGEST_TITLE = 60
_HIDDEN, _QUOTED = "\0", "\1"  # stand in for an option, and for a tune's own words
_FLAG = r"(?<![\w-])--[a-z][a-z-]+(?: (?!(?:to|or|and|in)\b)[^\s,;)]+(?=$|[,;)]))?"
_FILE = r"[^/\\:;]*\.[A-Za-z][A-Za-z0-9]{1,7}\b"
_FOLDERS = (
    rf"^(?![a-z]+ [a-z]+ )[^:;]*[/\\](?={_FILE}:)"  # of the file that a message starts with
    r"|(?<![^\s(])(?:[A-Z]:|~|\.\.?)?[/\\](?:[^/\\:;\s][^/\\:;]*[/\\])+"
    rf"|(?<![^\s(])(?:[^\s/\\]*[^\s\d/\\][^\s/\\]*[/\\])+(?={_FILE})"
)


@lru_cache(64)  # some are in every report
def for_page(message: str) -> str:
    """A file keeps its own name. Advice that names an option goes, as far as the next comma."""
    quoted: list[str] = []

    def set_aside(quote: re.Match[str]) -> str:
        quoted.append(quote[0])
        return _HIDDEN if re.fullmatch(OPTION, quote[0]) else f"{_QUOTED}{len(quoted) - 1}{_QUOTED}"

    text = re.sub("`[^`]*`", set_aside, message.replace(_HIDDEN, "").replace(_QUOTED, ""))
    text = re.sub(_FLAG, _HIDDEN, re.sub(_FOLDERS, "", text))
    text = re.sub(rf" \({_HIDDEN}\)|(?<=\w) (?<!or )by {_HIDDEN}", "", text)
    clauses = [_before_option(clause) for clause in text.split("; ")]
    clauses[0] = clauses[0] or re.sub(f"( with)? ?{_HIDDEN}", "", text.split("; ")[0])
    text = "; ".join(filter(None, clauses))
    return re.sub(f"{_QUOTED}([0-9]+){_QUOTED}", lambda number: quoted[int(number[1])], text)


def _before_option(clause: str) -> str:
    return re.sub(f"(?s)(^|, )[^,]*{_HIDDEN}.*", "", clause)


def lines_of(messages: Messages) -> list[str]:
    lines = []
    for tune, report in messages.said:
        name = (tune.title[:_LONGEST_TITLE] or "An untitled tune") if tune else ""
        if report.reason:
            lines.append(f"{name} is left out: {report.reason}" if name else report.reason)
        if report.advice:
            lines.append(f"{name}: {report.advice}" if name else report.advice)
    return [*map(for_page, lines)]
