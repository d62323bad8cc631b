"""The command line."""

import argparse
import os
import sys
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, NoReturn, TypeAlias

from abcplay.cli.config import ConfigError, check_quoting, config_path, read_config
from abcplay.cli.flags import EXAMPLES, add_flags
from abcplay.collection.books import Name, split_name
from abcplay.errors import AbcplayError
from abcplay.performance.options import Options
from abcplay.playback.files.formats import Format
from abcplay.playback.output import OutputChoice

if TYPE_CHECKING:
    from abcplay.collection.filters import Filter

Command: TypeAlias = Literal[
    "play", "mark", "list", "check", "output", "list_ports", "doctor", "completion"
]

_COMMANDS: tuple[Command, ...] = ("list", "check", "output", "list_ports", "doctor", "completion")
_FILTERS: tuple[Literal["rhythm", "key", "meter"], ...] = ("rhythm", "key", "meter")
_MOST_FOUND = 10  # tunes that `--find --list` shows


class UsageError(AbcplayError):
    """The command line is wrong, whatever the tunes hold."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "))


class Selection(NamedTuple):
    """Which tunes the user has asked for."""

    names: tuple[Name, ...]
    selectors: tuple[str, ...] = ()  # of `--tune`
    filters: tuple["Filter", ...] = ()
    phrase: bytes = b""  # of `--find`
    identify: bool = False
    input: str | None = None  # what `--identify` hears
    most_found: int = 1
    shuffle: bool = False
    is_set: bool = False
    quiet: bool = False

    @property
    def files(self) -> tuple[str, ...]:
        """And folders."""
        return tuple(dict.fromkeys(name.path for name in self.names))


class Arguments(NamedTuple):
    """The command line as typed values. argparse's `Namespace` goes no further than this file."""

    command: Command
    selection: Selection
    options: Options
    output: OutputChoice
    target: str  # of `-o`
    format: Format | None
    overwrite: bool
    title: str
    paper: Literal["a4", "letter"] | None
    shell: str
    is_set: bool
    each_voice: bool
    sheet: bool
    sheet_port: int  # 0 for any that is free
    listen: bool
    wait: bool
    input: str | None
    strict: bool
    watch: bool
    json: bool
    quiet: bool


def read_arguments(words: list[str] | None) -> Arguments:
    parser = build_parser()
    given, unknown = parser.parse_known_intermixed_args(words)
    if unknown:
        from difflib import get_close_matches

        flags = [flag for action in parser._actions for flag in action.option_strings]
        near = get_close_matches(unknown[0].partition("=")[0], flags, 1)
        advice = f"; did you mean {near[0]}?" if near else ""
        raise UsageError(f"there is no option {unknown[0]}{advice}")
    _check_combinations(given)
    if given.demo and given.files:
        raise UsageError("--demo plays a tune of its own, so it takes no file")
    if given.demo:
        given.files = [os.path.join(os.path.dirname(os.path.dirname(__file__)), "demo.abc")]
    if not (given.no_config or given.completion):
        try:
            _add_config(given, parser)
        except (ConfigError, UsageError) as error:  # the command line alone was sound
            raise UsageError(f"{config_path()}: {error}") from error
    if _needs_files(given):
        advice = "hear a tune with --demo"
        if (given.tune or given.find or given.identify or given.sheet) and config_path():
            advice = f"list a library in {config_path()}"
        raise UsageError(f"name an ABC file, as in `abcplay song.abc`, or {advice}")
    return Arguments(
        command=_command(given),
        selection=_selection(given),
        options=_options(given),
        output=OutputChoice(given.port, given.synth, given.soundfont),
        target=given.output or "",
        format=given.format,
        overwrite=given.overwrite,
        title=given.title or "",
        paper=given.paper,
        shell=given.completion or "",
        is_set=given.set,
        each_voice=given.each_voice,
        sheet=given.sheet,
        sheet_port=given.sheet_port or 0,
        listen=given.listen,
        wait=given.wait,
        input=given.input,
        strict=given.strict,
        watch=given.watch,
        json=given.json,
        quiet=given.quiet,
    )


def _command(given: argparse.Namespace) -> Command:
    if given.listen and _is_recording(given.input):
        return "mark"
    return next((name for name in _COMMANDS if getattr(given, name)), "play")


def _is_recording(source: str | None) -> bool:
    from abcplay.listening.inputs.sources import is_file

    return is_file(source)


def _needs_files(given: argparse.Namespace) -> bool:
    return not (given.files or given.list_ports or given.doctor or given.completion)


def _add_config(given: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Take each setting that the command line neither gives nor rules out."""
    settings = read_config(parser)
    library = settings.pop("files", [])
    if _needs_files(given):
        given.files = library
        check_quoting("library", library, is_needed=True)
    settings = {
        name: value
        for name, value in settings.items()
        if getattr(given, name) == parser.get_default(name) and _suits(given, name, value)
    }
    if "port" in settings:  # the synthesizer is then for `-o`, or for when the port is overruled
        settings = {name: settings[name] for name in settings.keys() - {"synth", "soundfont"}}
    check_quoting("soundfont", settings.get("soundfont", []), is_needed=False)
    vars(given).update(settings)
    _check_combinations(given)


def _suits(given: argparse.Namespace, name: str, value: object) -> bool:
    if name == "format" and not is_folder(given.output or ""):
        return False
    if (name == "loop" and given.times) or (name == "shuffle" and (given.list or given.check)):
        return False
    if name == "input" and given.doctor:  # which opens a microphone only when it is told to
        return False
    try:
        _check_combinations(argparse.Namespace(**vars(given) | {name: value}))
    except UsageError:
        return False
    return True


def _selection(given: argparse.Namespace) -> Selection:
    filters = {name: getattr(given, name) for name in _FILTERS}
    words = given.files
    if sys.platform == "win32":
        from abcplay.cli.windows import expand_wildcards

        words = expand_wildcards(words)
    return Selection(
        names=tuple(map(split_name, words)),
        selectors=tuple(given.tune or ()),
        filters=tuple((name, tuple(wanted)) for name, wanted in filters.items() if wanted),
        phrase=given.find or b"",
        identify=given.identify,
        input=given.input,
        most_found=_MOST_FOUND if given.list else 1,
        shuffle=given.shuffle,
        is_set=given.set,
        quiet=given.quiet,
    )


def _options(given: argparse.Namespace) -> Options:
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in vars(given).items()
        if name in Options._fields and value is not None
    }
    if isinstance(given.transpose, str):
        values["tonic"] = values.pop("transpose")
    return Options(**values)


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
)


_EXPLAINED_CONFLICTS = {
    ("set", "check"): "that is about each tune by itself",
    ("each_voice", "set"): "each tune has voices of its own",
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
    "title": ("output",),
    "paper": ("output", "sheet"),
    "sheet_port": ("sheet",),
    "input": ("identify", "listen", "wait", "sheet", "doctor"),
}


def is_folder(target: str) -> bool:
    return target != "-" and (target.endswith(("/", os.sep)) or os.path.isdir(target))


def _flag(name: str) -> str:
    return "-o" if name == "output" else f"--{name.replace('_', '-')}"


def _check_combinations(arguments: argparse.Namespace) -> None:
    for names in _CONFLICTS:
        given = [_flag(name) for name in names if getattr(arguments, name)]
        if len(given) > 1:
            raise UsageError(f"{given[0]} and {given[1]} cannot be used together")
    for (first, *others), reason in _EXPLAINED_CONFLICTS.items():
        for other in others if getattr(arguments, first) else ():
            if getattr(arguments, other):
                raise UsageError(f"{_flag(first)} cannot go with {_flag(other)}: {reason}")
    for name, needs in _GOES_WITH.items():
        if getattr(arguments, name) and not any(getattr(arguments, other) for other in needs):
            raise UsageError(f"{_flag(name)} goes with {' or '.join(map(_flag, needs))}")
    if arguments.wait and _is_recording(arguments.input):
        raise UsageError("--wait needs a microphone or a keyboard; --listen marks a recording")
    if arguments.listen and arguments.sheet and _is_recording(arguments.input):
        raise UsageError("a recording is marked at once, so it cannot go with --sheet")
    if arguments.each_voice and not is_folder(arguments.output or ""):
        raise UsageError("--each-voice writes several files, so it needs -o DIR/")
    if arguments.loop and arguments.output:
        raise UsageError("--loop never ends, so it cannot be written with -o; use --times")
    if arguments.watch and "-" in (*arguments.files, arguments.output):
        raise UsageError("--watch works with files, not with standard input or output")
