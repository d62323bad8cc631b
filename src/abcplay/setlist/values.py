"""Reading the values of options: what a flag takes, or the plain Python value."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import ceil, inf
from typing import Any, TypeVar

from abcplay.errors import AbcplayError, UsageError
from abcplay.playback.output import SYNTHS
from abcplay.score.pitches import ACCIDENTAL_REACHES
from abcplay.score.transposition import read_tonic
from abcplay.score.words.instruments import find_program

Value = TypeVar("Value")

LOUDEST = 200  # percent, for a voice
PAPERS = ("a4", "letter")
RANGES = {
    "tempo": (1, 2000),
    "speed": (5, 1000),
    "transpose": (-48, 48),
    "swing": (1, 5),
    "times": (1, 1000),
    "echo": (1, 64),
    "verse": (1, 100),
    "volume": (0, LOUDEST),
    "zoom": (50, 300),
}
_WHOLE = ("transpose", "times", "echo", "verse")
_NUMBER = r"[0-9]{1,6}(?:\.[0-9]{1,6})?"


def checked(name: str, read: Callable[[Any], Value], value: object) -> Value:
    """Its message starts with the option's name."""
    try:
        return read(value)
    except AbcplayError as error:
        raise UsageError(f"{name}{' ' if str(error)[:5] == 'must ' else ': '}{error}") from error


def nearest(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    return "".join(f"; did you mean `{near}`?" for near in get_close_matches(word, known, 1))


def switch(value: object) -> bool:
    if _plain(float, value) not in (0, 1):
        raise _wrong("True or False", value)
    return bool(value)


def text(value: object) -> str:
    """A number will do, as for a voice or a port."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool) or not (isinstance(value, str) or hasattr(value, "__index__")):
        raise _wrong("text", value)
    return str(value)


def each(read: Callable[[Any], Value], value: object) -> tuple[Value, ...]:
    """For an option that can be repeated."""
    if isinstance(value, Mapping):
        return tuple(map(read, value.items()))
    is_many = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return tuple(map(read, value if is_many and isinstance(value, Iterable) else [value]))


def choice(choices: Iterable[str], value: object) -> str:
    if (word := text(value).lower()) not in choices:
        raise _wrong(f"one of {', '.join(choices)}", value)
    return word


def _wrong(wanted: str, value: object) -> AbcplayError:
    return AbcplayError(f"must be {wanted}, not {value!r:.60}")


def _ranged(name: str, value: Any) -> float:
    (low, high), kind = RANGES[name], int if name in _WHOLE else float
    noun = "a whole number" if kind is int else "a number"
    if isinstance(value, str):
        try:
            if low <= (number := kind(value.removesuffix("%" * (name not in _WHOLE)))) <= high:
                return number
        except ValueError:
            pass
        raise AbcplayError(f"`{value}` is not {noun} from {low} to {high}")
    if (plain := _plain(kind, value)) is None:
        raise _wrong(noun, value)
    if not low <= plain <= high:
        raise _wrong(f"from {low} to {high}", value)
    return plain


def _plain(kind: type[float], value: Any) -> float | None:
    """A number of any class, such as numpy's, as Python's own."""
    try:
        return kind(value) if hasattr(value, "__index__" if kind is int else "__float__") else None
    except (TypeError, ValueError, OverflowError):
        return None


def _transposition(value: object) -> int | str:
    """Semitones, a tonic such as `Bb`, or `fit`."""
    if not (isinstance(value, str) and value[:1].isalpha()):
        return int(_ranged("transpose", value))
    if value.lower() == "fit":
        return "fit"
    read_tonic(value)
    return value


def _swing(value: object) -> float:
    if not isinstance(value, str):
        return _ranged("swing", value)
    low, high = RANGES["swing"]
    if match := re.fullmatch(f"({_NUMBER})(?:[:/]({_NUMBER}))?", value):
        long, short = float(match[1]), float(match[2] or 1)
        if short and low <= long / short <= high:
            return long / short
    raise AbcplayError(
        f"`{value}` is not a ratio from {low} (straight) to {high}; write it like 2, 1.5 or 3:2"
    )


def _bars(value: object) -> tuple[int, int | None]:
    is_pair = isinstance(value, tuple | list) and len(value) == 2
    ends = each(lambda end: "" if end is None else text(end), value) if is_pair else [text(value)]
    words = "-".join(ends)
    match = re.fullmatch(r"([0-9]{1,9})(-([0-9]{1,9})?)?", words)
    if not match:
        raise AbcplayError(f"`{words}` is not a range of bars; write it like 5-8, 5- or 5")
    first = int(match[1])
    last = int(match[3]) if match[3] else None if match[2] else first
    if last is not None and last < first:
        raise AbcplayError(f"`{words}` runs backwards; write {last}-{first}")
    return first, last


def _ramp(value: object) -> tuple[float, ...]:
    """The speed of each pass. The last is the one asked for, even if the steps miss it."""
    words = ":".join(each(str, value))
    match = re.fullmatch(f"({_NUMBER}):({_NUMBER}):({_NUMBER})", words.replace("%", ""))
    (first, last, step), (low, high) = (
        map(float, match.groups() if match else "000"),
        RANGES["speed"],
    )
    if not (low <= first <= high and low <= last <= high and 0.5 <= step < inf):
        needs = f"speeds from {low} to {high} percent and a step of 0.5 or more"
        raise AbcplayError(f"`{words}` is not a ramp like 60:100:10; a ramp needs {needs}")
    steps = ceil(round(abs(last - first) / step, 6))
    return (*(first + (step if last > first else -step) * count for count in range(steps)), last)


def _instrument(value: object) -> tuple[str | None, int]:
    is_pair = isinstance(value, tuple) and len(value) == 2
    voice, name = each(text, value) if is_pair else text(value).rpartition("=")[::2]
    return voice or None, find_program(name)


def _volume(value: object) -> tuple[str, float]:
    if isinstance(value, tuple) and len(value) == 2:
        return text(value[0]), _ranged("volume", value[1])
    voice, _, percent = text(value).removesuffix("%").rpartition("=")
    if not (voice.strip() and re.fullmatch(_NUMBER, percent) and float(percent) <= LOUDEST):
        raise AbcplayError(f"`{value}` is not a volume; write it like alto=60, from 0 to {LOUDEST}")
    return voice, float(percent)


def _tab(value: object) -> str:
    from abcplay.engraving.tablature.instruments import instrument_of

    instrument_of(kind := ",".join(each(text, value)))
    return kind


# A switch needs no row.
READERS: dict[str, Callable[[Any], object]] = {
    **{name: partial(_ranged, name) for name in RANGES},
    **dict.fromkeys(("part", "title", "port", "soundfont"), text),
    **dict.fromkeys(("mute", "solo"), partial(each, text)),
    "accidentals": partial(choice, ACCIDENTAL_REACHES),
    "bars": _bars,
    "instrument": partial(each, _instrument),
    "paper": partial(choice, PAPERS),
    "ramp": _ramp,
    "swing": _swing,
    "synth": partial(choice, SYNTHS),
    "tab": _tab,
    "transpose": _transposition,
    "volume": partial(each, _volume),
}
