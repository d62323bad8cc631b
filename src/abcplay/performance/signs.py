"""The spellings of the signs that steer the playing order."""

import re
from functools import lru_cache

_DECORATIONS = {"dacoda": "to coda", "alcoda": "to coda", "tocoda": "to coda"}
_JUMP = re.compile(
    r"(?:(?P<capo>d\. ?c\b\.?|d ?c\.?(?= ?al|$)|d[a.]? ?capo)"
    r"|d\. ?s\b\.?|d ?s\.?(?= ?al|$)|dal? ?segno)"
    r"[ ,]*(?:al ?(?P<goal>fine|coda)|(?:al|il|e poi|senza|con)\b.*)?\.?"
)
_WORDS = {"fine": "fine", "segno": "segno", "coda": "coda", "to coda": "to coda"}
_WORDS |= {"al coda": "to coda", "da coda": "to coda", "\U0001d10b": "segno", "\U0001d10c": "coda"}


@lru_cache(maxsize=2048)
def read_sign(text: str) -> str | None:
    """One of "segno", "coda", "to coda", "fine", "D.C." and "D.S.", the last two perhaps
    followed by " al fine" or " al coda"."""
    words = text.lstrip("^_<>@").strip(" ()[]").lower()
    if words in ("dc", "d c") and not text.isupper():
        return None  # two notes
    if jump := _JUMP.fullmatch(words):
        goal = f" al {jump['goal']}" if jump["goal"] else ""
        return ("D.C." if jump["capo"] else "D.S.") + goal
    return _WORDS.get(words.rstrip(".")) or _DECORATIONS.get(words)
