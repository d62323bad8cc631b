"""Putting diagnostics and errors into words for the terminal."""

import os
import sys
import unicodedata
from collections.abc import Iterable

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
    return "abcplay: " + "\n".join(map(printable, str(problem).split("\n"))) + "\n"


def complain(problem: object) -> None:
    sys.stderr.write(complaint(problem))


def in_full(diagnostics: Iterable[Diagnostic], colour: bool) -> str:
    return "".join(_describe(diagnostic, colour) for diagnostic in diagnostics)


def in_brief(diagnostics: Iterable[Diagnostic], colour: bool) -> str:
    """The first few that change the sound, and one line for the other warnings."""
    shown: list[Diagnostic] = []
    others: list[Diagnostic] = []
    for diagnostic in diagnostics:
        is_audible = diagnostic.severity == "error" or diagnostic.name in AUDIBLE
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
        f"  {' ' * len(number)} | {' ' * width(before)}{underline} {diagnostic.help}\n"
    )


def _painted(text: str, diagnostic: Diagnostic, colour: bool) -> str:
    return f"\x1b[{_COLOURS[diagnostic.severity]}m{text}\x1b[0m" if colour else text
