"""What can be said of a note."""

from typing import Literal, NamedTuple, TypeAlias

from abcplay.listening.part import PartNote

Verdict: TypeAlias = Literal["right", "wrong", "missed", "extra", "early", "late", "unclear"]

SIGNS: dict[Verdict, str] = {
    "right": "\u2713",
    "wrong": "\u2717",
    "missed": "\u2013",
    "extra": "+",
    "early": "\u2039",
    "late": "\u203a",
    "unclear": "?",
}
MISTAKES: tuple[Verdict, ...] = ("wrong", "missed", "extra", "early", "late")


class Mark(NamedTuple):
    note: PartNote  # for an extra note, the one before it
    verdict: Verdict
    heard: int | None = None
