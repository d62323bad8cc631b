"""Bounds above what a whole symphony needs. docs/importing.md states them."""

from abcplay.errors import AbcplayError

UNPACKED_BYTES = 150_000_000
FILES_IN_CONTAINER = 1_000
DEPTH = 100  # of elements within each other
TAGS = 10_000_000
TAGS_IN_BAR = 100_000  # of one part
NOTES = 300_000
BARS = 50_000  # over all voices
VOICES = 250
LAYERS = 16  # in one bar of one voice
VERSES = 50
QUARTERS_IN_BAR = 2_000
TICK_BITS = 96


def check(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        message = f"past a limit: more than {limit:,} {what}"
        raise AbcplayError(f"{message}; export fewer movements or parts at a time")
