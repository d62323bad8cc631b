"""The numbers that tell overlapping slurs, hairpins and other lines apart."""

from collections import defaultdict
from collections.abc import Hashable

_NUMBERS = range(1, 7)  # all that MusicXML had before 3.1, and that MuseScore 3 takes


class LineNumbers:
    def __init__(self) -> None:
        self._open: dict[str, dict[Hashable, int | None]] = defaultdict(dict)

    def of(self, kind: str, line: Hashable) -> int | None:
        """Ask at each end of a line, in the order of the file. None is left for a seventh."""
        taken = self._open[kind]
        if line in taken:
            return taken.pop(line)
        taken[line] = next((number for number in _NUMBERS if number not in taken.values()), None)
        return taken[line]
