"""`config.toml`: the user's own defaults, and the library."""

import os
from argparse import Action, ArgumentParser, ArgumentTypeError, _AppendAction
from collections.abc import Iterable

from abcplay.cli.reports import complain
from abcplay.errors import AbcplayError
from abcplay.user_folders import config_path

# Every other long option is a key.
_REFUSED = {
    "it is a command, so it would run every time": (
        *("list", "check", "output", "watch", "demo", "list-ports", "doctor", "completion"),
        *("identify", "listen", "wait", "chart", "fix", "review", "version", "help"),
    ),
    "it would hide most of your tunes": ("tune", "find", "rhythm", "key", "meter", "due"),
    "it suits only one tune": ("bars", "part", "verse", "title"),
    "an ABC file is replaced only when you say so": ("overwrite",),
    "it changes what the tunes become": ("set", "together", "each-voice"),
    "it would turn this file off": ("no-config",),
}
_ESCAPES = {"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r", "\x1b": r"\e"}


class ConfigError(AbcplayError):
    """Something is wrong with the file. Whoever reports it names the file."""


def read_config(path: str, parser: ArgumentParser) -> dict[str, object]:
    """The settings, as the parser would give them and under its names. `library` is `files`."""
    try:
        with open(path, "rb") as file:
            text = file.read().decode("utf-8-sig")
    except OSError as error:
        raise ConfigError(f"{error.strerror}; --no-config does without it") from error
    except UnicodeDecodeError as error:
        raise ConfigError("it must be saved as UTF-8") from error
    options, known = _long_options(parser), keys(parser)
    settings: dict[str, object] = {}
    for key, value in _parse(text).items():
        if key not in known:
            raise ConfigError(_why_not(key, known))
        try:
            if key == "library":
                settings["files"] = [_path(_text(item)) for item in _listed(value)]
            else:
                settings[options[key].dest] = _read_value(options[key], value)
        except (ArgumentTypeError, ValueError) as error:
            raise ConfigError(f"{key}: {error}") from error
    return settings


def check_quoting(key: str, value: object, is_needed: bool) -> None:
    """In double quotes, `D:\\tunes\\reels` is valid TOML, with a tab and a return in it."""
    lost = [p for p in map(str, _listed(value)) if {*p} & {*_ESCAPES} and not os.path.lexists(p)]
    for path in lost:
        typed = path.removeprefix(os.path.dirname(config_path() or "") + os.sep)
        typed = "".join(_ESCAPES.get(letter, letter) for letter in typed)
        problem = f"{key}: a backslash in double quotes is an escape; use single quotes: '{typed}'"
        if is_needed and len(lost) == len(_listed(value)):
            raise ConfigError(problem)
        complain(f"{config_path()}: {problem}")


def keys(parser: ArgumentParser) -> list[str]:
    refused = {key for group in _REFUSED.values() for key in group}
    return ["library", *(key for key in _long_options(parser) if key not in refused)]


def _long_options(parser: ArgumentParser) -> dict[str, Action]:
    flags = ((flag, action) for action in parser._actions for flag in action.option_strings)
    return {flag[2:]: action for flag, action in flags if flag.startswith("--")}


def _parse(text: str) -> dict[str, object]:
    import tomllib

    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = 'write a line like instrument = "fiddle"'
        if "\\" in text:
            advice = "put a path with backslashes in 'single quotes'"
        raise ConfigError(f"this is not TOML: {error}; {advice}") from error


def _why_not(key: str, known: list[str]) -> str:
    for reason, group in _REFUSED.items():
        if key in group:
            return f"`{key}` belongs on the command line: {reason}"
    return f"there is no key `{key}`; {_nearest(key, known)}"


def _nearest(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    near = get_close_matches(word.lower(), known, 1)
    return f"did you mean `{near[0]}`?" if near else f"choose from {', '.join(known)}"


def _read_value(option: Action, value: object) -> object:
    if option.nargs == 0:
        if not isinstance(value, bool):
            raise ValueError("write true or false, without quotes")
        return option.const if value else option.default
    if isinstance(option, _AppendAction):
        return [_read_word(option, _text(item)) for item in _listed(value)]
    return _read_word(option, _text(value))


def _read_word(option: Action, word: str) -> object:
    value = option.type(word) if callable(option.type) else word
    if option.choices and value not in option.choices:
        raise ValueError(f"`{word}` is not a choice; {_nearest(word, option.choices)}")
    return _path(word) if option.metavar == "FILE" else value


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _text(value: object) -> str:
    if isinstance(value, list):
        raise ValueError("it takes one value here, not a list")
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("write a number, or text in quotes")
    return str(value)


def _path(text: str) -> str:
    """It must mean the same wherever abcplay is run, so it starts from the file's own folder."""
    if not text.strip() or "\0" in text:
        raise ValueError(f"`{text}` is not a path")
    return os.path.join(os.path.dirname(config_path() or ""), os.path.expanduser(text))
