"""Slips that change how a whole line of music is cut up: open quotes, and letters as bar lines."""

import re
from collections.abc import Container

from abcplay.notation.lines.kinds import FOREIGN, NOT_SPELLED
from abcplay.notation.tokens import pieces_of

_CHORD = (
    r"(?:Do|Re|Mi|Fa|Sol|La|Si|[A-H]|[a-h](?=[#b]?[m7]))(?:is|e?s(?!us)|[#b\u266f\u266d]{1,2})?"
    r"(?:maj|min|dim|aug|sus|add|[mM+\u00b0\u00f8]|[#b]?[0-9])*+(?:/[A-Ha-h][#b]?)?+"
)
_NOTES = r"[-A-Ga-gxyzuvH-W0-9/,'^_=<>()[\]{}~.:| \t\\]*+"
# With no space after it, a chord is told from the start of a word such as Face by its notes.
_CHORD_THEN_NOTES = rf"({_CHORD})(?![a-z]++(?![0-9/,'])){_NOTES}(?:[|!+]|$)"
# Text that is meant to have them: an annotation, or the chords of several bars, as in "G|C".
_WITH_BAR_SIGNS = (
    rf"[\^_<>@].*|[(|: ]*+(?:(?:{_CHORD}|[a-g][#b]?)(?:[() ]*+[|:][(|: ]*+|[) ]*+$))*+"
)
_MOST_QUOTES = 500


def unclosed_quotes(line: str) -> list[tuple[int, int, bool]]:
    """The span of each quote that is not closed, and whether it is a chord symbol.

    Once a `"` is missing, the later ones pair up wrongly. So they are paired in the way that
    leaves the fewest unclosed and puts the least music between them.
    """
    pieces = pieces_of(line)
    if not any(p[0] == '"' and ("|" in p or p == '"' or p[-1] != '"') for p in pieces):
        return []
    line = line.removesuffix(pieces[-1]) if pieces[-1][0] == "%" else line
    quotes = [quote.start() for quote in re.finditer(r'(?<!\\)"', line)][:_MOST_QUOTES]
    texts = [line[start + 1 : end] for start, end in zip(quotes[::2], quotes[1::2], strict=False)]
    if len(quotes) % 2 == 0 and all(re.fullmatch(_WITH_BAR_SIGNS, t) for t in texts if "|" in t):
        return []
    # The best reading from each quote on, found from the right: its cost and its unclosed quotes.
    best: list[tuple[int, list[tuple[int, int, bool]]]] = [(0, []), (len(line) * 9, [])]
    end = len(line)
    for start in reversed(quotes):
        text = line[start + 1 : end]
        chord = re.match(_CHORD_THEN_NOTES, text)
        length = len(chord[1] if chord else text.partition("|")[0])
        found = start, start + 1 + length, bool(chord)
        unclosed = best[0][0] + (1 if chord else 2), [found, *best[0][1]]
        closed = best[1][0] + _cost_of_quoting(text), best[1][1]
        best, end = [closed if closed[0] <= unclosed[0] else unclosed, best[0]], start
    spans = best[0][1]
    return spans if len(quotes) % 2 or all(is_chord for *_, is_chord in spans) else []


def _cost_of_quoting(text: str) -> int:
    notes = re.sub(f"^{_CHORD}(?![0-9/,'])", "", text)
    is_music = bool(re.search("[A-Ga-gz]", notes) and re.fullmatch(_NOTES, notes))
    return is_music + 2 * ("|" in notes)


def letters_as_bar_lines(line: str, symbols: Container[str]) -> list[tuple[int, int]]:
    """Where `I` or `l` stands for `|`. Just before a note, either may be meant as a decoration."""
    spelled = re.sub(NOT_SPELLED, lambda match: " " * len(match[0]), line)
    if re.search(FOREIGN, spelled.replace("l", "")):
        return []
    pattern = r"(?<=:)[Il]++|[Il]++(?=[\s:\]0-9]|$)" if "|" in spelled else "[Il]++"
    return [found.span() for found in re.finditer(pattern, spelled) if found[0][0] not in symbols]
