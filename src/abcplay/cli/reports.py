"""Putting diagnostics and errors into words for the terminal."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from abcplay.collection.books import COPY, STANDARD_INPUT
from abcplay.errors import OPTION
from abcplay.notation.book import Book, Tune
from abcplay.notation.diagnostics import AUDIBLE, Diagnostic, excerpt
from abcplay.notation.source.escapes import printable

_MOST_WHILE_PLAYING = 5
_CONTEXT = 44  # characters of the source line on each side of a place
_COLOURS = {"error": "1;31", "warning": "1;33", "note": "1;36"}


def wants_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not sys.stderr.isatty():
        return False
    if sys.platform == "win32":
        from abcplay.cli.windows import allow_escapes

        return allow_escapes(sys.stderr)
    return True


def complaint(problem: object) -> str:
    lines = f"abcplay: {with_flags(str(problem))}".split("\n")
    return "".join(f"{_wrapped(printable(line))}\n" for line in lines)


def _wrapped(line: str) -> str:
    """A terminal would break it in mid-word. A log or a script gets it whole."""
    if not sys.stderr.isatty():
        return line
    from textwrap import fill

    columns = 80
    with suppress(OSError):  # Windows takes NUL for a terminal
        columns = os.get_terminal_size(sys.stderr.fileno()).columns or columns
    return fill(line, columns, break_long_words=False, break_on_hyphens=False)


def flag(option: str) -> str:
    return "-o" if option == "output" else f"--{option.replace('_', '-')}"


def with_flags(message: str) -> str:
    if "=" not in message:
        return message
    return re.sub(OPTION, lambda named: f"{flag(named[1])} {named[2] or ''}".strip(), message)


def name_to_type(tune: Tune) -> str:
    """What takes the tune alone, quoted for a shell."""
    if tune.book.source.name == COPY:
        return f"--due -t {quoted(tune.title) if tune.title else tune.number}"
    return quoted(_names(tune.book)[tune.start])


def quoted(word: str) -> str:
    if sys.platform == "win32":
        return word if re.fullmatch(r"[\w.:@/\\-]+", word) else f'"{word}"'
    import shlex

    return shlex.quote(word)


def named(tune: Tune) -> str:
    """For a message."""
    is_piped = tune.book.source.name == STANDARD_INPUT
    name = f"{STANDARD_INPUT}:" * is_piped + name_to_type(tune)
    return f"{name} ({tune.title[:60]})" if tune.title else name


@lru_cache(64)
def _names(book: Book) -> dict[int, str]:
    from abcplay.collection.titles import selectors_of

    path, selectors = book.source.name, selectors_of(book.tunes)
    words = [f"{path}:{selector}" for selector in selectors] if selectors[1:] else [path]
    if path == STANDARD_INPUT:  # they are then for `--tune`
        words = selectors
    return dict(zip([tune.start for tune in book.tunes], words, strict=True))


def complain(problem: object) -> None:
    sys.stderr.write(complaint(problem))


def in_full(diagnostics: Iterable[Diagnostic], colour: bool) -> str:
    return "".join(_describe(diagnostic, colour) for diagnostic in diagnostics)


def in_brief(diagnostics: Iterable[Diagnostic], colour: bool) -> str:
    """The first few that change the sound, and one line for the other warnings."""
    shown: list[Diagnostic] = []
    others: list[Diagnostic] = []
    for diagnostic in diagnostics:
        is_audible = diagnostic.severity == "error" or diagnostic.name in (*AUDIBLE, "guessed")
        if is_audible and len(shown) < _MOST_WHILE_PLAYING:
            shown.append(diagnostic)
        elif diagnostic.severity == "warning":
            others.append(diagnostic)
    if not others:
        return in_full(shown, colour)
    more = f" (and {len(others) - 1} more; --check shows all)" if len(others) > 1 else ""
    return f"{in_full(shown, colour)}{_headline(others[0], colour)}{more}\n"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def minutes(seconds: float) -> str:
    whole_minutes, rest = divmod(int(seconds), 60)
    return f"{whole_minutes}:{rest:02}"


def width(text: str) -> int:
    """How many terminal columns a text takes. rich can tell too, but is slow to import."""
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters)


def _headline(diagnostic: Diagnostic, colour: bool) -> str:
    label = f"{diagnostic.severity}[{diagnostic.name}]"
    return str(diagnostic).replace(label, _painted(label, diagnostic, colour), 1)


def _describe(diagnostic: Diagnostic, colour: bool) -> str:
    if diagnostic.bar is not None:  # the user has never seen the text
        return f"{_headline(diagnostic, colour)}\n  {with_flags(diagnostic.help)}\n"
    before, within, after = excerpt(diagnostic)
    if len(before) > _CONTEXT + 20:
        before = "..." + before[-_CONTEXT:]
    if len(within) > _CONTEXT + 20:
        within, after = within[:_CONTEXT], "..."
    if len(after) > _CONTEXT + 20:
        after = after[:_CONTEXT] + "..."
    underline = _painted("^" * max(width(within), 1), diagnostic, colour)
    number = str(diagnostic.line)
    return (
        f"{_headline(diagnostic, colour)}\n"
        f"  {number} | {before}{within}{after}\n"
        f"  {' ' * len(number)} | {' ' * width(before)}{underline} {with_flags(diagnostic.help)}\n"
    )


def _painted(text: str, diagnostic: Diagnostic, colour: bool) -> str:
    return f"\x1b[{_COLOURS[diagnostic.severity]}m{text}\x1b[0m" if colour else text
