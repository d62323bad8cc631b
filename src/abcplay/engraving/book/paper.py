"""Sizes of paper, and which one the user's country has."""

import os
import re
import sys
from typing import NamedTuple

SIDE, TOP, BOTTOM = 16, 15, 19  # margins in mm
UNITS = 720 / 6.3  # of `strips` in a millimetre, so that a staff is 6.3 mm high


class Paper(NamedTuple):
    width: float  # mm
    height: float

    @property
    def across(self) -> float:
        """Between the margins, in units."""
        return (self.width - 2 * SIDE) * UNITS

    @property
    def down(self) -> float:
        return (self.height - TOP - BOTTOM) * UNITS

    def turned(self, is_landscape: bool) -> "Paper":
        return Paper(self.height, self.width) if is_landscape else self


PAPERS = {"a4": Paper(210, 297), "letter": Paper(215.9, 279.4)}

_WITH_LETTER = "BZ|CA|CL|CO|CR|GT|MX|NI|PA|PH|PR|SV|US|VE"


def local_paper() -> str:
    return "letter" if re.match(f"[a-z]+_({_WITH_LETTER})", _locale_name()) else "a4"


def _locale_name() -> str:
    """From the environment, since a locale that is named need not be installed."""
    for variable in "LC_ALL", "LC_PAPER", "LANG":
        if name := os.environ.get(variable):
            return name
    if sys.platform == "win32":
        from ctypes import windll
        from locale import windows_locale

        return windows_locale.get(windll.kernel32.GetUserDefaultLCID(), "")
    return ""
