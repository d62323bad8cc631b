"""The command line."""

import argparse
import os
import sys
from functools import partial
from itertools import pairwise
from typing import Literal, NoReturn, TypeAlias

from abcplay.cli.flags import EXAMPLES, add_flags
from abcplay.cli.reports import flag
from abcplay.collection.books import split_name
from abcplay.errors import UsageError
from abcplay.export.export import Target
from abcplay.records import NamedTuple
from abcplay.setlist.choosing import MOST_FOUND, Selection
from abcplay.setlist.settings import (
    FIT,
    OPTIONS,
    Settings,
    has_instrument,
    read_option,
    read_settings,
)
from abcplay.user_folders import config_path

Command: TypeAlias = Literal[
    "play", "mark", "chart", "list", "check", "output", "review",
    "list_ports", "doctor", "completion",
]  # fmt: skip

_COMMANDS: tuple[Command, ...] = (
    *("list", "check", "output", "review", "list_ports", "doctor", "completion"),
)
_CHOOSING = "files", "demo", "tune", "rhythm", "key", "meter", "find", "identify", "due"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "))


class Arguments(NamedTuple):
    """The command line as typed values. argparse's `Namespace` goes no further than this file."""

    command: Command
    selection: Selection
    settings: Settings
    target: Target  # of `-o`
    typed: frozenset[str]  # the options of the settings that the command line gives
    configured: frozenset[str]  # the keys of `config.toml` that change the settings
    # The rest have the names of their flags.
    completion: str | None
    identify: bool
    shuffle: bool
    is_set: bool
    together: bool
    due: bool
    has_own_files: bool  # and not the library
    review: str | None
    sheet: bool
    sheet_port: int | None
    listen: bool
    wait: bool
    input: str | None
    watch: bool
    json: bool
    quiet: bool


def read_arguments(words: list[str] | None) -> Arguments:
    parser = build_parser()
    given, unknown = parser.parse_known_intermixed_args(words)
    if unknown:
        from difflib import get_close_matches

        flags = [each for action in parser._actions for each in action.option_strings]
        near = get_close_matches(unknown[0].partition("=")[0], flags, 1)
        advice = f"; did you mean {near[0]}?" if near else ""
        raise UsageError(f"there is no option {unknown[0]}{advice}")
    if (given.identify or given.listen) and not given.input:
        _take_recording(given, sys.argv[1:] if words is None else words)
    _check_combinations(given)
    if given.review and not any(getattr(given, name) for name in _CHOOSING):
        raise UsageError("--review needs the tunes that you played, as in -t kesh --review good")
    if given.demo and given.files:
        raise UsageError("--demo plays a tune of its own, so it takes no file")
    if given.demo:
        given.files = [os.path.join(os.path.dirname(os.path.dirname(__file__)), "demo.abc")]
    given.has_own_files = bool(given.files)
    typed = frozenset(name for name in OPTIONS if getattr(given, name, None) not in (None, False))
    configured: frozenset[str] = frozenset()
    path = None if given.no_config or given.completion else config_path()
    if path and os.path.lexists(path):  # it does not where the home folder cannot be entered
        from abcplay.cli.config import ConfigError

        try:
            configured = _add_config(path, given, parser)
        except (ConfigError, UsageError) as error:  # the command line alone was sound
            raise UsageError(f"{path}: {error}") from error
    if _needs_files(given) and given.sheet:
        from abcplay.repertoire.files import own_folder

        folders = filter(None, map(own_folder, ("tunes", "sets")))
        given.files = [folder for folder in folders if os.path.isdir(folder) and os.listdir(folder)]
    if _needs_files(given) and not given.due:
        advice = "hear a tune with --demo"
        if (given.tune or given.find or given.identify or given.sheet) and config_path():
            advice = f"list a library in {config_path()}"
        free = "the manual lists free collections in docs/start.md"
        raise UsageError(f"name an ABC file, as in `abcplay song.abc`, or {advice}; {free}")
    given.is_set = given.set
    return Arguments(
        _command(given),
        _selection(given),
        read_settings({name: value for name, value in vars(given).items() if name in OPTIONS}),
        Target(given.output or "", given.format, given.overwrite, given.each_voice),
        typed,
        configured,
        *(getattr(given, name) for name in Arguments._fields[6:]),
    )


def _command(given: argparse.Namespace) -> Command:
    if given.listen and _is_recording(given.input):
        return "mark"
    otherwise: Command = "chart" if given.chart and not given.sheet else "play"
    return next((name for name in _COMMANDS if getattr(given, name)), otherwise)


def _is_recording(source: str | None) -> bool:
    from abcplay.listening.inputs.sources import is_file

    return is_file(source)


def _take_recording(given: argparse.Namespace, words: list[str]) -> None:
    """One among the files is what to hear. A MIDI file is a tune, unless it follows the flag."""
    from abcplay.listening.inputs.sources import is_recording

    after_flag = [word for one, word in pairwise(words) if one in ("--identify", "--listen")]
    takes = [
        w for w in after_flag if w in given.files[1:] and w.lower().endswith((".mid", ".midi"))
    ]
    recordings = [*filter(is_recording, given.files)] or takes
    if recordings[1:]:
        raise UsageError(f"name one recording at a time, not {' and '.join(recordings[:2])}")
    given.input = recordings[0] if recordings else None
    given.files = [name for name in given.files if name not in recordings]


def _needs_files(given: argparse.Namespace) -> bool:
    return not (given.files or given.list_ports or given.doctor or given.completion)


def _add_config(
    path: str, given: argparse.Namespace, parser: argparse.ArgumentParser
) -> frozenset[str]:
    """Take each setting that the command line neither gives nor rules out."""
    from abcplay.cli.config import check_quoting, read_config

    settings = read_config(path, parser)
    library = settings.pop("files", [])
    if _needs_files(given):
        given.files = library
        check_quoting("library", library, is_needed=True)
    settings = {
        name: value
        for name, value in settings.items()
        if getattr(given, name) == parser.get_default(name) and _suits(given, name, value)
    }
    tab = given.tab or settings.get("tab")
    if str(settings.get("transpose")).lower() == FIT and not has_instrument(str(tab or "")):
        del settings["transpose"]
    if "port" in settings:  # the synthesizer is then for `-o`, or for when the port is overruled
        settings = {name: settings[name] for name in settings.keys() - {"synth", "soundfont"}}
    check_quoting("soundfont", settings.get("soundfont", []), is_needed=False)
    vars(given).update(settings)
    _check_combinations(given)
    return frozenset(
        flag(name)[2:]
        for name in settings.keys() & OPTIONS
        if read_option(name, settings[name]) != read_option(name, None)
    )


def _suits(given: argparse.Namespace, name: str, value: object) -> bool:
    if name == "format" and not Target(given.output or "").is_folder:
        return False
    if (name == "loop" and given.times) or (name == "shuffle" and (given.list or given.check)):
        return False
    if name in ("shuffle", "transpose", "auto_chords") and given.fix:  # it touches nothing else
        return False
    if name == "sheet" and given.chart:
        return False
    if name == "input" and given.doctor:  # which opens a microphone only when it is told to
        return False
    try:
        _check_combinations(argparse.Namespace(**vars(given) | {name: value}))
    except UsageError:
        return False
    return True


def _selection(given: argparse.Namespace) -> Selection:
    words = given.files
    if sys.platform == "win32":
        from abcplay.cli.windows import expand_wildcards

        words = expand_wildcards(words)
    selection = Selection(tuple(map(split_name, words)), tuple(given.tune or ()))
    if given.rhythm or given.key or given.meter:
        from abcplay.collection.filters import read_filters

        selection = selection._replace(filters=read_filters(vars(given)))
    return selection._replace(phrase=given.find or b"", most_found=MOST_FOUND if given.list else 1)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="abcplay",
        usage="abcplay [options] FILE...",
        description="Play ABC music notation. In a terminal, the keys are shown while it plays.",
        epilog=EXAMPLES,
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=80),
        add_help=False,
        allow_abbrev=False,  # a later option could make an abbreviation ambiguous
    )
    add_flags(parser)
    return parser


_CONFLICTS = (
    _COMMANDS,
    ("port", "synth"),
    ("port", "soundfont"),
    ("port", "output"),
    ("bars", "part"),
    ("find", "identify", "shuffle"),
    ("listen", "wait"),
    ("set", "together"),
    ("chart", "list", "check", "review", "listen", "wait"),
    ("due", "find", "identify"),
    ("review", "watch"),
    ("due", "watch"),
    ("review", "together"),
)


_EXPLAINED_CONFLICTS = {
    ("set", "check"): "that is about each tune by itself",
    ("each_voice", "solo"): "the other voices are kept, softly",
    ("sheet", *_COMMANDS): "the page follows a tune as it plays; -o song.pdf writes the staff",
    ("listen", *_COMMANDS): "it marks you as you play, or a recording given with --input",
    ("wait", *_COMMANDS): "it holds the music as it plays",
    ("identify", "watch"): "each save would listen again; name the tune instead",
}
_GOES_WITH = {
    "json": ("list", "check", "listen"),
    "format": ("output",),
    "overwrite": ("output",),
    "fix": ("output",),
    "zoom": ("output", "sheet"),
    "title": ("output",),
    "paper": ("output", "sheet"),
    "sheet_port": ("sheet",),
    "input": ("identify", "listen", "wait", "sheet", "doctor"),
}


def _check_combinations(arguments: argparse.Namespace) -> None:
    for names in _CONFLICTS:
        given = [flag(name) for name in names if getattr(arguments, name)]
        if len(given) > 1:
            raise UsageError(f"{given[0]} and {given[1]} cannot be used together")
    for (first, *others), reason in _EXPLAINED_CONFLICTS.items():
        for other in others if getattr(arguments, first) else ():
            if getattr(arguments, other):
                raise UsageError(f"{flag(first)} cannot go with {flag(other)}: {reason}")
    for name, needs in _GOES_WITH.items():
        if getattr(arguments, name) and not any(getattr(arguments, other) for other in needs):
            raise UsageError(f"{flag(name)} goes with {' or '.join(map(flag, needs))}")
    if arguments.wait and _is_recording(arguments.input):
        raise UsageError("--wait needs a microphone or a keyboard; --listen marks a recording")
    if arguments.listen and arguments.sheet and _is_recording(arguments.input):
        raise UsageError("a recording is marked at once, so it cannot go with --sheet")
    if arguments.each_voice and not Target(arguments.output or "").is_folder:
        raise UsageError("--each-voice writes several files, so it needs -o DIR/")
    if arguments.loop and arguments.output:
        raise UsageError("--loop never ends, so it cannot be written with -o; use --times")
    if arguments.watch and "-" in (*arguments.files, arguments.output):
        raise UsageError("--watch works with files, not with standard input or output")
