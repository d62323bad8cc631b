"""A file that is to be written, and what came of it."""

from collections.abc import Generator
from typing import NamedTuple, TypeAlias

from abcplay.notation.book import Tune


class Job(NamedTuple):
    tunes: list[Tune]  # several for a set or a book
    path: str
    front: int | None = None  # the voice that stands out
    in_parts: bool = False  # `front` then counts a choir's parts, of which a voice may hold two


class Outcome(NamedTuple):
    report: str
    is_written: bool
    is_complete: bool  # a set or a book may be written without one of its tunes


Files: TypeAlias = Generator[tuple[bytes, Outcome], None, None]  # a job with no file has no bytes
