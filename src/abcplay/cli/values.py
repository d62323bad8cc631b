"""Reading the values of options."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import TypeVar

from abcplay.errors import AbcplayError
from abcplay.performance.options import LOUDEST, RANGES, ramp_speeds
from abcplay.score.transposition import read_tonic
from abcplay.score.words.instruments import find_program

Value = TypeVar("Value")

_NUMBER = r"[0-9]{1,6}(?:\.[0-9]{1,6})?"


def ranged(name: str, kind: type[int] | type[float]) -> Callable[[str], float]:
    low, high = RANGES[name]

    def read(text: str) -> float:
        try:
            if low <= (value := kind(text.removesuffix("%") if name == "speed" else text)) <= high:
                return value
        except ValueError:
            pass
        number = "a whole number" if kind is int else "a number"
        raise ArgumentTypeError(f"`{text}` is not {number} from {low} to {high}")

    return read


def transposition(text: str) -> int | str:
    """Semitones, or a tonic such as `Bb`."""
    if not text[:1].isalpha():
        return int(ranged("transpose", int)(text))
    _checked(read_tonic, text)
    return text


def tcp_port(text: str) -> int:
    if not (re.fullmatch(r"[0-9]{1,5}", text) and 1 <= int(text) <= 65535):
        raise ArgumentTypeError(f"`{text}` is not a port from 1 to 65535")
    return int(text)


def swing(text: str) -> float:
    low, high = RANGES["swing"]
    if match := re.fullmatch(f"({_NUMBER})(?:[:/]({_NUMBER}))?", text):
        long, short = float(match[1]), float(match[2] or 1)
        if short and low <= long / short <= high:
            return long / short
    raise ArgumentTypeError(
        f"`{text}` is not a ratio from {low} (straight) to {high}; write it like 2, 1.5 or 3:2"
    )


def bars(text: str) -> tuple[int, int | None]:
    match = re.fullmatch(r"([0-9]{1,9})(-([0-9]{1,9})?)?", text)
    if not match:
        raise ArgumentTypeError(f"`{text}` is not a range of bars; write it like 5-8, 5- or 5")
    first = int(match[1])
    last = int(match[3]) if match[3] else None if match[2] else first
    if last is not None and last < first:
        raise ArgumentTypeError(f"`{text}` runs backwards; write {last}-{first}")
    return first, last


def ramp(text: str) -> tuple[float, ...]:
    match = re.fullmatch(f"({_NUMBER}):({_NUMBER}):({_NUMBER})", text.replace("%", ""))
    try:
        return ramp_speeds(*map(float, match.groups() if match else "000"))
    except AbcplayError as error:
        raise ArgumentTypeError(f"`{text}` is not a ramp like 60:100:10; {error}") from error


def instrument(text: str) -> tuple[str | None, int]:
    voice, _, name = text.rpartition("=")
    return voice or None, _checked(find_program, name)


def key(text: str) -> str:
    from abcplay.collection.filters import key_name

    return _checked(key_name, text)


def meter(text: str) -> str:
    from abcplay.collection.filters import meter_name

    return _checked(meter_name, text)


def phrase(text: str) -> bytes:
    from abcplay.collection.phrase import read_phrase

    return _checked(read_phrase, text)


def tab(text: str) -> str:
    from abcplay.engraving.tablature.instruments import instrument_of

    _checked(instrument_of, text)
    return text


def _checked(read: Callable[[str], Value], text: str) -> Value:
    try:
        return read(text)
    except AbcplayError as error:
        raise ArgumentTypeError(str(error)) from error


def volume(text: str) -> tuple[str, float]:
    voice, _, percent = text.removesuffix("%").rpartition("=")
    if not (voice.strip() and re.fullmatch(_NUMBER, percent) and float(percent) <= LOUDEST):
        raise ArgumentTypeError(
            f"`{text}` is not a volume; write it like alto=60, from 0 to {LOUDEST}"
        )
    return voice, float(percent)


def not_blank(text: str) -> str:
    if not text.strip():
        raise ArgumentTypeError("it cannot be empty")
    return text
