"""The spellings of the signs that steer the playing order."""

import re
from functools import lru_cache
from typing import Literal, TypeAlias

from abcplay.records import NamedTuple

SignKind: TypeAlias = Literal["segno", "coda", "to coda", "fine", "D.C.", "D.S.", "fermata"]
Goal: TypeAlias = Literal["fine", "coda"]


class SignMeaning(NamedTuple):
    kind: SignKind
    goal: Goal | None = None  # of a jump, as in "D.C. al fine"


JUMPS: tuple[SignKind, ...] = ("D.C.", "D.S.")
_GOALS: dict[str | None, Goal] = {"fine": "fine", "coda": "coda"}
_DECORATIONS: dict[str, SignKind] = {"dacoda": "to coda", "alcoda": "to coda", "tocoda": "to coda"}
_JUMP = (
    r"(?:(?P<capo>d\. ?c\b\.?|d ?c\.?(?= ?al|$)|d[a.]? ?capo)"
    r"|d\. ?s\b\.?|d ?s\.?(?= ?al|$)|dal? ?segno)"
    r"[ ,]*(?:al ?(?P<goal>fine|coda))?[ ,.(]*(?:(?:al|il|e poi|senza|con|with|without|no)\b.*)?"
)
_WORDS: dict[str, SignKind] = {
    "fine": "fine",
    "segno": "segno",
    "coda": "coda",
    "to coda": "to coda",
}
_WORDS |= {"al coda": "to coda", "da coda": "to coda", "\U0001d10b": "segno", "\U0001d10c": "coda"}


@lru_cache(maxsize=2048)
def read_sign(text: str) -> SignMeaning | None:
    words = text.lstrip("^_<>@").strip(" ()[]").lower().removeprefix("go ")  # no G diminished
    if words in ("dc", "d c") and not text.isupper():
        return None  # two notes
    if words.startswith(("d.", "d ", "dc", "ds", "da")) and (jump := re.fullmatch(_JUMP, words)):
        return SignMeaning("D.C." if jump["capo"] else "D.S.", _GOALS.get(jump["goal"]))
    kind = _WORDS.get(words.rstrip(".")) or _DECORATIONS.get(words)
    return SignMeaning(kind) if kind else None
