"""The command line."""

import argparse
import os
from functools import partial
from typing import Any, Literal, NamedTuple, NoReturn, TypeAlias

from abcplay import __version__
from abcplay.cli import values
from abcplay.cli.config import ConfigError, config_path, read_config
from abcplay.cli.selection import Selection
from abcplay.errors import AbcplayError
from abcplay.performance.options import Options
from abcplay.playback.files.formats import FORMATS, Format
from abcplay.playback.output import SYNTHS, OutputChoice
from abcplay.score.pitches import ACCIDENTAL_REACHES

Command: TypeAlias = Literal[
    "play", "list", "check", "output", "list_ports", "doctor", "completion"
]

_COMMANDS: tuple[Command, ...] = ("list", "check", "output", "list_ports", "doctor", "completion")
_FILTERS: tuple[Literal["rhythm", "key", "meter"], ...] = ("rhythm", "key", "meter")
SHELLS = ("bash", "zsh", "fish")
_MOST_FOUND = 10  # tunes that `--find --list` shows
_EXAMPLES = """\
examples:
  abcplay song.abc                          play it
  abcplay book.abc --list                   see what a book holds
  abcplay book.abc -t kesh --speed 70       one tune, slowly
  abcplay tunes/ --rhythm jig --key Edor --shuffle
  abcplay tunes/ --find "GAG GAB ABA ABd"   the tune that goes like this
  abcplay reel.abc --bars 5-8 --loop --count-in
  abcplay reel.abc --ramp 60:100:10 -o practice.wav
  abcplay hymn.abc --solo alto              hear one part
  abcplay hymn.abc --each-voice -o choir/ --format mp3
  abcplay book.abc -t kesh -t morrison --set --times 2 -o set.mp3
  abcplay reel.abc --sheet                  follow it on a staff
  abcplay draft.abc --watch                 hear it at each save
  abcplay book.abc -o midi/                 a MIDI file for each tune

exit status: 0 done, 1 could not play or write (or --check found a problem),
2 wrong usage, 130 Ctrl-C"""


class UsageError(AbcplayError):
    """The command line is wrong, whatever the tunes hold."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "))


class Arguments(NamedTuple):
    """The command line as typed values. argparse's `Namespace` goes no further than this file."""

    command: Command
    selection: Selection
    options: Options
    output: OutputChoice
    target: str  # of `-o`
    format: Format | None
    shell: str
    is_set: bool
    each_voice: bool
    sheet: bool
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
        if given.tune or given.find:
            advice = f"list a library in {config_path()}"
        raise UsageError(f"name an ABC file, as in `abcplay song.abc`, or {advice}")
    return Arguments(
        command=next((name for name in _COMMANDS if getattr(given, name)), "play"),
        selection=_selection(given),
        options=_options(given),
        output=OutputChoice(given.port, given.synth, given.soundfont),
        target=given.output or "",
        format=given.format,
        shell=given.completion or "",
        is_set=given.set,
        each_voice=given.each_voice,
        sheet=given.sheet,
        strict=given.strict,
        watch=given.watch,
        json=given.json,
        quiet=given.quiet,
    )


def _needs_files(given: argparse.Namespace) -> bool:
    return not (given.files or given.list_ports or given.doctor or given.completion)


def _add_config(given: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Take each setting that the command line neither gives nor rules out."""
    settings = read_config(parser)
    library = settings.pop("files", [])
    if _needs_files(given):
        given.files = library
    settings = {
        name: value
        for name, value in settings.items()
        if getattr(given, name) == parser.get_default(name) and _suits(given, name, value)
    }
    if "port" in settings:  # the synthesizer is then for `-o`, or for when the port is overruled
        settings = {name: settings[name] for name in settings.keys() - {"synth", "soundfont"}}
    vars(given).update(settings)
    _check_combinations(given)


def _suits(given: argparse.Namespace, name: str, value: object) -> bool:
    if name == "format" and not is_folder(given.output or ""):
        return False
    if (name == "loop" and given.times) or (name == "shuffle" and (given.list or given.check)):
        return False
    try:
        _check_combinations(argparse.Namespace(**vars(given) | {name: value}))
    except UsageError:
        return False
    return True


def _selection(given: argparse.Namespace) -> Selection:
    filters = {name: getattr(given, name) for name in _FILTERS}
    return Selection(
        files=tuple(given.files),
        selectors=tuple(given.tune or ()),
        filters=tuple((name, tuple(wanted)) for name, wanted in filters.items() if wanted),
        phrase=given.find or b"",
        most_found=_MOST_FOUND if given.list else 1,
        shuffle=given.shuffle,
        quiet=given.quiet,
    )


def _options(given: argparse.Namespace) -> Options:
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in vars(given).items()
        if name in Options._fields and value is not None
    }
    return Options(**values)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="abcplay",
        usage="abcplay [options] FILE...",
        description="Play ABC music notation. In a terminal, the keys are shown while it plays.",
        epilog=_EXAMPLES,
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=80),
        add_help=False,
        allow_abbrev=False,  # a later option could make an abbreviation ambiguous
    )
    for title, add_to in (
        ("tunes", _tunes),
        ("output", _output),
        ("sound", _sound),
        ("practice", _practice),
        ("proof-reading", _proof_reading),
        ("other", _other),
    ):
        add_to(parser.add_argument_group(title))
    return parser


# fmt: off
def _tunes(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("files", nargs="*", metavar="FILE",
        help="an ABC file, a folder of them, or - for standard input (default: your library)")
    add("-t", "--tune", action="append", metavar="SEL", type=values.not_blank,
        help="an X: number, a range such as 3-7, or part of a title; repeatable")
    add("--rhythm", action="append", metavar="R", type=values.not_blank,
        help="only this kind of tune, such as jig or 'slip jig'; repeatable")
    add("--key", action="append", metavar="K", type=values.key,
        help="only this key, such as G, Bm or Edor; repeatable")
    add("--meter", action="append", metavar="M", type=values.meter,
        help="only this meter, such as 6/8; repeatable")
    add("--find", metavar="NOTES", type=values.phrase,
        help="the tune with this melody, in any key; --list shows the best ten")
    add("--shuffle", action="store_true", help="play the tunes in random order")
    add("--set", action="store_true", help="join the tunes into one performance")
    add("--demo", action="store_true", help="play a tune that comes with abcplay")
    add("-l", "--list", action="store_true", help="list the tunes instead of playing")


def _output(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("-p", "--port", metavar="NAME", type=values.not_blank,
        help="a MIDI port, by part of its name or its number")
    add("--list-ports", action="store_true", help="list the MIDI ports")
    add("--synth", choices=SYNTHS, help="an embedded synthesizer")
    add("--soundfont", metavar="FILE", type=values.not_blank, help="a SoundFont for it")
    add("-o", "--output", metavar="PATH", type=values.not_blank,
        help="write song.mid, .mp3, .wav, .flac, .ogg, .musicxml or .svg; a folder DIR/;"
             " or MIDI to standard output (-)")
    add("--format", choices=FORMATS, help="what goes into DIR/ (default: mid)")
    add("--sheet", action="store_true", help="follow and steer the music on a staff, in a browser")


def _sound(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--tempo", metavar="BPM", type=values.ranged("tempo", float),
        help="beats a minute at the start")
    add("--speed", metavar="PERCENT", type=values.ranged("speed", float), help="scale the speed")
    add("--transpose", metavar="N", type=values.ranged("transpose", int),
        help="shift by semitones")
    add("--instrument", dest="instruments", action="append", metavar="[VOICE=]NAME",
        type=values.instrument, help="a name such as fiddle, or a General MIDI number from 0")
    add("--mute", action="append", metavar="VOICE",
        help="silence a voice, or chords, bass, drums or drone")
    add("--solo", action="append", metavar="VOICE", help="silence all else")
    add("--volume", dest="volumes", action="append", metavar="VOICE=PERCENT", type=values.volume,
        help="a voice's level, from 0 to 200; repeatable")
    add("--no-chords", dest="chords", action="store_false", help="no accompaniment")
    add("--swing", metavar="RATIO", type=values.swing,
        help="long to short, such as 2 or 3:2; 1 is straight")
    add("--plain", action="store_true", help="just the written notes, at their full lengths")
    add("--accidentals", choices=ACCIDENTAL_REACHES,
        help="how far an accidental reaches in its bar (default: pitch, in every octave)")


def _practice(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--bars", metavar="A-B", type=values.bars,
        help="these bars as written (also A- and A); a pickup is bar 0")
    add("--part", metavar="P", type=values.not_blank, help="the part with this P: label")
    add("--loop", action="store_true", help="play without end")
    add("--times", metavar="N", type=values.ranged("times", int), help="play N times")
    add("--ramp", metavar="FROM:TO:STEP", type=values.ramp,
        help="a pass at each speed, in percent")
    add("--echo", metavar="N", type=values.ranged("echo", int),
        help="play N bars, then leave the same time to play them back")
    add("--verse", metavar="N", type=values.ranged("verse", int), help="start at this verse")
    add("--each-voice", action="store_true",
        help="with -o DIR/, a file for each voice, with that voice in front")
    add("--count-in", action="store_true", help="a bar of beats first")
    add("--metronome", action="store_true", help="click on every beat")


def _proof_reading(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--check", action="store_true", help="report every problem instead of playing")
    add("--strict", action="store_true", help="refuse a tune that has any warning")
    add("--watch", action="store_true", help="start again whenever the file is saved")
    add("--json", action="store_true", help="JSON Lines, for --list and --check")


def _other(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--doctor", action="store_true", help="find out why there is no sound")
    add("--completion", choices=SHELLS, help="print a completion script for a shell")
    add("--no-config", action="store_true", help="ignore config.toml; --doctor shows its place")
    add("-q", "--quiet", action="store_true", help="print only errors")
    add("--version", action="version", version=f"abcplay {__version__}", help="print the version")
    add("-h", "--help", action="help", help="print this help")
# fmt: on


_CONFLICTS = (
    _COMMANDS,
    ("port", "synth"),
    ("port", "soundfont"),
    ("port", "output"),
    ("bars", "part"),
    ("find", "shuffle"),
)


_EXPLAINED_CONFLICTS = {
    ("set", "list", "check"): "that is about each tune by itself",
    ("each_voice", "set"): "each tune has voices of its own",
    ("each_voice", "solo"): "the other voices are kept, softly",
    ("sheet", *_COMMANDS): "the page follows a tune as it plays; -o song.svg writes the staff",
}


def is_folder(target: str) -> bool:
    return target != "-" and (target.endswith(("/", os.sep)) or os.path.isdir(target))


def _check_combinations(arguments: argparse.Namespace) -> None:
    for names in _CONFLICTS:
        given = [f"--{name.replace('_', '-')}" for name in names if getattr(arguments, name)]
        if len(given) > 1:
            raise UsageError(f"{given[0]} and {given[1]} cannot be used together")
    for (first, *others), reason in _EXPLAINED_CONFLICTS.items():
        for other in others if getattr(arguments, first) else ():
            if getattr(arguments, other):
                raise UsageError(f"--{first} cannot go with --{other}: {reason}".replace("_", "-"))
    if arguments.each_voice and not is_folder(arguments.output or ""):
        raise UsageError("--each-voice writes several files, so it needs -o DIR/")
    if arguments.loop and arguments.output:
        raise UsageError("--loop never ends, so it cannot be written with -o; use --times")
    if arguments.json and not (arguments.list or arguments.check):
        raise UsageError("--json goes with --list or --check")
    if arguments.format and not arguments.output:
        raise UsageError("--format goes with -o DIR/")
    if arguments.watch and "-" in (*arguments.files, arguments.output):
        raise UsageError("--watch works with files, not with standard input or output")
