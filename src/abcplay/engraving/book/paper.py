"""Sizes of paper, and which one the user's country has."""

import os
import re
import sys
from typing import NamedTuple


class Paper(NamedTuple):
    width: float  # mm
    height: float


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
