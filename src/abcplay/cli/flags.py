"""Every option of the command line, with its help."""

import argparse
import re
from collections.abc import Callable
from functools import partial
from importlib import import_module

from abcplay import __version__
from abcplay.errors import AbcplayError
from abcplay.export.formats import FORMATS
from abcplay.playback.output import SYNTHS
from abcplay.score.pitches import ACCIDENTAL_REACHES
from abcplay.setlist.values import PAPERS, READERS

SHELLS = ("bash", "zsh", "fish")
EXAMPLES = """\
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
  abcplay jigs.abc:31 jigs.abc:7 --set -o set.pdf
  abcplay hymn.abc -o hymn.html             a page to practise from
  abcplay song.abc --transpose D -o in-d.abc
  abcplay reel.abc --tab whistle --auto-chords --sheet
  abcplay tunes/ --identify                 name the tune that you play
  abcplay reel.abc --listen --echo 2        have your playing marked
  abcplay book.abc -t kesh --review good    then later: abcplay --due
  abcplay draft.abc --watch                 hear it at each save
  abcplay book.abc -o midi/                 a MIDI file for each tune

exit status: 0 done, 1 could not play or write (or --check found a problem),
2 wrong usage, 130 Ctrl-C"""


def add_flags(parser: argparse.ArgumentParser) -> None:
    for title, add_to in (
        ("tunes", _tunes),
        ("output", _output),
        ("staff", _staff),
        ("sound", _sound),
        ("practice", _practice),
        ("proof-reading", _proof_reading),
        ("other", _other),
    ):
        add_to(parser.add_argument_group(title))
    for action in parser._actions:
        if action.dest in READERS and not (action.type or action.choices):
            action.type = partial(_setting, action.dest)


def _setting(name: str, text: str) -> str:
    """It stays text until the settings are made, but a mistake is told with its flag."""
    _read(READERS[name], text)
    return text


def _typed(reader: str) -> Callable[[str], object]:
    """By a function of `collection`, which is imported only if the flag is given."""
    module, name = reader.split(":")
    return lambda text: _read(getattr(import_module(f"abcplay.collection.{module}"), name), text)


def _read(read: Callable[[str], object], text: str) -> object:
    try:
        return read(text)
    except AbcplayError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _tcp_port(text: str) -> int:
    if not (re.fullmatch(r"[0-9]{1,5}", text) and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"`{text}` is not a port from 1 to 65535")
    return int(text)


def _not_blank(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("it cannot be empty")
    return text


# fmt: off
def _tunes(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("files", nargs="*", metavar="FILE",
        help="an ABC, MusicXML or MIDI file, one tune as in jigs.abc:31, a folder, or -"
             " for standard input (default: your library)")
    add("-t", "--tune", action="append", metavar="SEL", type=_not_blank,
        help="an X: number, a range such as 3-7, or part of a title; repeatable")
    add("--rhythm", action="append", metavar="R", type=_not_blank,
        help="only this kind of tune, such as jig or 'slip jig'; repeatable")
    add("--key", action="append", metavar="K", type=_typed("filters:key_name"),
        help="only this key, such as G, Bm or Edor; repeatable")
    add("--meter", action="append", metavar="M", type=_typed("filters:meter_name"),
        help="only this meter, such as 6/8; repeatable")
    add("--find", metavar="NOTES", type=_typed("phrase:read_phrase"),
        help="the tune with this melody, in any key; --list shows the best ten")
    add("--identify", action="store_true", help="as --find, from what you play or sing")
    add("--shuffle", action="store_true", help="play the tunes in random order")
    add("--set", action="store_true", help="join the tunes into one performance")
    add("--together", action="store_true", help="play the tunes at once, as parts of one piece")
    add("--demo", action="store_true", help="play a tune that comes with abcplay")
    add("-l", "--list", action="store_true", help="list the tunes instead of playing")


def _output(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("-p", "--port", metavar="NAME", type=_not_blank,
        help="a MIDI port, by part of its name or its number")
    add("--list-ports", action="store_true", help="list the MIDI ports")
    add("--synth", choices=SYNTHS, help="an embedded synthesizer")
    add("--soundfont", metavar="FILE", type=_not_blank, help="a SoundFont for it")
    add("-o", "--output", metavar="PATH", type=_not_blank,
        help="write song.mid, .mp3, .wav, .flac, .ogg, .pdf, .html, .abc, .musicxml or .svg;"
             " a folder DIR/; or - for standard output")
    add("--format", choices=FORMATS, help="what goes into DIR/ or - (default: mid)")
    add("--overwrite", action="store_true", help="let -o replace an ABC file")


def _staff(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--sheet", action="store_true", help="find, follow and steer the music in a browser")
    add("--sheet-port", metavar="N", type=_tcp_port, help="the page's port")
    add("--tab", metavar="KIND",
        help="a line under the melody: names, solfa, whistle, whistle:C, mandolin, fiddle, guitar,"
             " banjo, tenor-banjo, ukulele, or strings such as D2,A2,D3,G3,A3,D4")
    add("--title", metavar="TEXT", type=_not_blank, help="the title of a book, or a set's name")
    add("--paper", choices=PAPERS, type=str.lower,
        help="the paper of a PDF (default: as your locale has it)")
    add("--zoom", metavar="PERCENT", help="the size of the music in a PDF, from 50 to 300")
    add("--chart", action="store_true", help="just the chords, in the terminal or a PDF")


def _sound(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--tempo", metavar="BPM",
        help="beats a minute at the start")
    add("--speed", metavar="PERCENT", help="scale the speed")
    add("--transpose", metavar="N|KEY|fit",
        help="shift by semitones, to a tonic such as D or Bb, or to fit the instrument of --tab")
    add("--instrument", action="append", metavar="[VOICE=]NAME",
        help="a name such as fiddle, or a General MIDI number from 0")
    add("--mute", action="append", metavar="VOICE",
        help="silence a voice, or chords, bass, drums or drone")
    add("--solo", action="append", metavar="VOICE", help="silence all else")
    add("--volume", action="append", metavar="VOICE=PERCENT",
        help="a voice's level, from 0 to 200; repeatable")
    add("--no-chords", action="store_true", help="no accompaniment")
    add("--auto-chords", action="store_true", help="suggest chords for a tune that has none")
    add("--swing", metavar="RATIO",
        help="long to short, such as 2 or 3:2; 1 is straight")
    add("--plain", action="store_true", help="just the written notes, at their full lengths")
    add("--accidentals", choices=ACCIDENTAL_REACHES,
        help="how far an accidental reaches in its bar (default: pitch, in every octave)")


def _practice(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--bars", metavar="A-B",
        help="these bars as written (also A- and A); a pickup is bar 0")
    add("--part", metavar="P", type=_not_blank, help="the part with this P: label")
    add("--loop", action="store_true", help="play without end")
    add("--times", metavar="N", help="play N times")
    add("--ramp", metavar="FROM:TO:STEP",
        help="a pass at each speed, in percent")
    add("--echo", metavar="N",
        help="play N bars, then leave the same time to play them back")
    add("--verse", metavar="N", help="start at this verse")
    add("--each-voice", action="store_true",
        help="with -o DIR/, a file for each voice, with that voice in front")
    add("--count-in", action="store_true", help="a bar of beats first")
    add("--metronome", action="store_true", help="click on every beat")
    add("--listen", action="store_true", help="play a part yourself, and have each note marked")
    add("--wait", action="store_true", help="hold the music until you play the next note")
    add("--review", choices=("again", "hard", "good", "easy", "drop"), type=str.lower,
        help="say how the tunes went, to keep them in your repertoire; drop takes them out")
    add("--due", action="store_true", help="take the tunes of your repertoire that are due")
    add("--input", metavar="SOURCE", type=_not_blank,
        help="what to hear: mic (the default), a MIDI port, an audio device or a recording")


def _proof_reading(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--check", action="store_true", help="report every problem instead of playing")
    add("--fix", action="store_true", help="with -o x.abc, mend the slips that have one answer")
    add("--strict", action="store_true", help="refuse a tune that has any warning")
    add("--watch", action="store_true", help="take up the file again at each save")
    add("--json", action="store_true", help="JSON Lines, for --list, --check and --listen")


def _other(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--doctor", action="store_true", help="find out why there is no sound")
    add("--completion", choices=SHELLS, help="print a completion script for a shell")
    add("--no-config", action="store_true", help="ignore config.toml; --doctor shows its place")
    add("-q", "--quiet", action="store_true", help="print only errors")
    add("--version", action="version", version=f"abcplay {__version__}", help="print the version")
    add("-h", "--help", action="help", help="print this help")
# fmt: on
