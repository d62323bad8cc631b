"""Messages in the page's words, with no options and no paths."""

import re

from abcplay.errors import OPTION
from abcplay.setlist.messages import Messages

_LONGEST_TITLE = 60


def without_options(message: str) -> str:
    """An option stands in brackets, after `with` or `by`, or in a clause of advice."""
    message = re.sub(rf" (\({OPTION}\)|(with|by) {OPTION})", "", message)
    first, *advice = message.split("; ")
    return "; ".join([first, *(clause for clause in advice if not re.search(OPTION, clause))])


def lines_of(messages: Messages) -> list[str]:
    lines = []
    for tune, report in messages.said:
        name = (tune.title[:_LONGEST_TITLE] or "An untitled tune") if tune else ""
        if report.reason:
            lines.append(f"{name} is left out: {report.reason}" if name else report.reason)
        if report.advice:
            lines.append(f"{name}: {report.advice}" if name else report.advice)
    return [*map(without_options, lines)]
