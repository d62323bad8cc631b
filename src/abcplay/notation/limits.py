"""Bounds far above any real piece, so that no input can exhaust time or memory."""

from abcplay.errors import AbcplayError

FILE_BYTES = 50_000_000
LINES = 2_000_000
TUNES = 100_000
SET = 500  # tunes
TUNE_CHARACTERS = 2_000_000
LINE_CHARACTERS = 500_000  # and all that macros make
TOKENS = 500_000  # in a tune
NESTING = 16  # tuplets, brackets in a part order, macros within macros
NUMBER = 9_999
LENGTH_NUMBER = 9_999_999_999  # in a length or a unit, which Maestro counts in microseconds
TEXT_BLOCKS = 100
MACROS = 200
MACRO_USES = 50_000
MACRO_SEARCH = 10_000_000  # macros times the characters of music
LABELS = 200
PASSES = 100  # through one repeat
TIMES = 1000  # through a whole tune
PARTS = 10_000
VOICES = 250
WRITTEN_BARS = 50_000  # over all voices
BARS = 100_000  # as played, over all voices
NOTES = 500_000  # as played
ORNAMENT_NOTES = 100_000
ORNAMENTS = 50_000  # as written
QUARTER_NOTES = 200_000  # the length as played
PATTERN_STEPS = 128
GRACES = 128  # before one note
DIRECTIVES = 200  # within one bar
TICKS_PER_QUARTER = 10**100


class LimitError(AbcplayError):
    """A tune is past a limit. `offset` is the place in the source, where one is known."""

    def __init__(self, message: str, offset: int | None = None) -> None:
        super().__init__(message)
        self.offset = offset


def check(amount: int, limit: int, what: str, offset: int | None = None) -> None:
    if amount > limit:
        raise LimitError(f"more than {limit:,} {what}", offset)


class Tally:
    """A count that is checked as it grows."""

    def __init__(self, limit: int, what: str) -> None:
        self._amount, self._limit, self._what = 0, limit, what

    def add(self, amount: int = 1) -> None:
        self._amount += amount
        check(self._amount, self._limit, self._what)


def number(digits: str, limit: int = NUMBER) -> int:
    """Read a number from a tune. The length is tested first, as `int` is slow on huge ones."""
    significant = digits.lstrip("0") or "0"
    if len(significant) > len(str(limit)):
        raise LimitError(f"a number above {limit:,}")
    return int(significant)
