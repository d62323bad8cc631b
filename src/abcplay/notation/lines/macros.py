"""What a tune's own abbreviations stand for: `U:` symbols and `m:` macros."""

import re

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.notes import LETTERS, read_note

_STANDARD_SYMBOLS = {
    ".": "!staccato!",
    "~": "!roll!",
    "H": "!fermata!",
    "L": "!accent!",
    "M": "!lowermordent!",
    "O": "!coda!",
    "P": "!uppermordent!",
    "S": "!segno!",
    "T": "!trill!",
    "u": "!upbow!",
    "v": "!downbow!",
    # Not in the standard, but usual in Irish collections.
    "J": "!slide!",
    "R": "!roll!",
}
# Macros leave quoted text, decorations and inline fields alone.
PROTECTED = r'"[^"]*"|![^\s!|]+!|\[[A-Za-z]:[^\]]*\]'


class Macros:
    def __init__(self) -> None:
        self.symbols = dict(_STANDARD_SYMBOLS)
        self.macros: dict[str, str] = {}
        self._pattern: re.Pattern[str] | None = None
        self._targets: list[str] = []
        self._uses = limits.Tally(limits.MACRO_USES, "uses of macros")
        self._made = limits.Tally(limits.LINE_CHARACTERS, "characters from macros")
        self._searched = limits.Tally(limits.MACRO_SEARCH, "macros times characters of music")

    def define_symbol(self, text: str) -> None:
        match = re.fullmatch(r'([H-Wh-w~])\s*=\s*(?:[!+]?([^\s!"]+?)[!+]?|("[^"]*"))', text)
        if not match:
            raise Mistake(
                "bad-definition", "this is no symbol definition", "ignored; write U:T=!trill!"
            )
        self.symbols[match[1]] = match[3] or f"!{match[2]}!"

    def define_macro(self, text: str) -> None:
        # A target may hold a natural sign, so an `=` with spaces round it comes first.
        match = re.fullmatch(r"(\S.{0,30}?)\s+=\s+(.+)", text)
        match = match or re.fullmatch(r"(\S.{0,30}?)\s*=\s*(.+)", text)
        if not match:
            raise Mistake("bad-definition", "this is no macro", "ignored; write m:~n2=(3o/n/m/n")
        self.macros[match[1]] = match[2]
        limits.check(len(self.macros), limits.MACROS, "macros")
        if match[1] not in self._targets:
            self._pattern = None

    def expand(self, line: str, depth: int = 0) -> list[tuple[int, int, str]]:
        """The start, end and full replacement of each macro in a line of music."""
        limits.check(depth, limits.NESTING, "macros within each other; does one hold itself?")
        self._searched.add(len(line) * len(self.macros))
        found = []
        for match in self._compiled().finditer(line):
            if not match.lastindex:
                continue
            target = self._targets[match.lastindex - 1]
            text = self.macros[target]
            if "n" in target:
                text = _transposed(text, read_note(match[match.lastindex]).step)
            self._uses.add()
            self._made.add(len(text))
            for start, end, inner in reversed(self.expand(text, depth + 1)):
                text = text[:start] + inner + text[end:]
            found.append((match.start(), match.end(), text))
        return found

    def _compiled(self) -> re.Pattern[str]:
        """One pattern, in which group n belongs to the nth target."""
        if self._pattern is None:
            self._targets = sorted(self.macros, key=lambda target: ("n" in target, -len(target)))
            self._pattern = re.compile("|".join([*map(_target_pattern, self._targets), PROTECTED]))
        return self._pattern


def _target_pattern(target: str) -> str:
    before, note, after = map(re.escape, target.partition("n"))
    whole_note = "(?![0-9/,'])" if re.search("[A-Ga-gn0-9/,']$", target) else ""
    return (f"{before}([A-Ga-g][,']*){after}" if note else f"({before})") + whole_note


def _transposed(replacement: str, step: int) -> str:
    """Turn the letters h to z into notes, by their distance in the alphabet from n."""

    def spell(match: re.Match[str]) -> str:
        if len(match[0]) > 1:
            return match[0]
        octave, letter = divmod(step + ord(match[0]) - ord("n"), 7)
        return LETTERS[letter] + ("'" * octave if octave > 0 else "," * -octave)

    return re.sub(f"{PROTECTED}|[h-z]", spell, replacement)
