import json
import os
import shlex
from pathlib import Path

import pytest
from support.music import tune
from support.process import SAMPLES

BOOK = SAMPLES / "tunebook.abc"


@pytest.fixture
def on(cli):
    def on(text, *options):
        Path("t.abc").write_text(tune(text), "utf-8")
        return cli("t.abc", *options)

    return on


def test_a_diagnostic_shows_its_place(on):
    assert on('"日本"C2 E-G|', "--check") == (
        1,
        "Checked 1 tune: 1 warning\n",
        "t.abc:6:9: warning[tie-pitch]: this tie joins two different pitches\n"
        '  6 | "日本"C2 E-G|\n'
        "    |           ^ played as two notes; a slur is written (EG)\n",
    )


def test_a_note_fails_nothing_and_shows_only_in_check(on):
    text = tune("C", "L:1/8\nQ:120")
    assert on(text, "--check").status == 0 and "Q:1/4=120" in on(text, "--check").err
    assert on(text, "--strict", "-o", "a.mid") == (0, "Wrote a.mid\n", "")


def test_check_as_json(on):
    outcome = on("C?", "--check", "--json")
    assert (outcome.status, outcome.err) == (1, "")
    assert json.loads(outcome.out) == {
        "file": "t.abc",
        "line": 6,
        "column": 2,
        "severity": "warning",
        "name": "stray-character",
        "message": "`?` has no meaning here",
        "help": "ignored",
        "position": 1,
        "number": 1,
    }


def test_while_playing_warnings_stay_few(on):
    outcome = on("C5|D6|" + "E?" * 9, "-o", "a.mid")
    assert (outcome.status, outcome.err.count("warning[stray-character]")) == (0, 5)
    assert outcome.err.endswith("bar 1 is too long (and 6 more; --check shows all)\n")
    assert on("C?", "-q", "-o", "a.mid") == (0, "", "")


def test_strict_refuses(on):
    outcome = on("C5|D4|", "--strict", "-o", "a.mid")
    assert outcome.status == 1 and not Path("a.mid").exists()
    assert "warning[long-bar]" in outcome.err and "refused by --strict" in outcome.err


@pytest.mark.parametrize(
    "command", [["--check"], ["--list"], ["-t", "x"], ["--solo", "x", "-o", "."]]
)
def test_text_from_a_tune_never_acts_on_the_terminal(on, command):
    evil = "\x1b]0;x\x07\x9b2J\u202e\\u001b&#27;"
    outcome = on(f"X:1\nT:{evil}\nR:{evil}\nK:{evil}\nV:{evil}\nC{evil}\nw:a {evil}", *command)
    assert (outcome.out + outcome.err).replace("\n", "").isprintable() and outcome.out + outcome.err


def test_list(cli):
    rows, _, names = zip(
        *(r.rpartition("  ") for r in cli(BOOK, "--list").out.splitlines()), strict=True
    )
    assert names == ("Name", *(shlex.quote(f"{BOOK}:{number}") for number in (1, 2, 3)))
    assert list(rows) == [
        "X  Title                Key   Meter  Rhythm    Time",
        "1  Kettle on the Hob    EDor  6/8    jig       0:34",
        "2  The Harbour Steps    G     4/4    hornpipe  0:48",
        "3  Lamplighter's Waltz  Am    3/4    waltz     0:22",
    ]
    assert json.loads(cli(BOOK, "-l", "--json", "-t", 2).out) == {
        "file": str(BOOK),
        "position": 2,
        "number": 2,
        "title": "The Harbour Steps",
        "key": "G",
        "meter": "4/4",
        "rhythm": "hornpipe",
        "seconds": 48,
    }


@pytest.mark.parametrize(
    ("selectors", "numbers"),
    [
        (["20"], [20]),
        (["5-20"], [10, 20]),
        (["SI MOR"], [10]),
        (["second name"], [10]),
        (["the kesh"], [20]),
        (["1812", "10", "10-10"], [30, 10]),
    ],
)
def test_picking_tunes(on, selectors, numbers):
    titles = {10: "Sí Mór\nT:Second Name", 20: "Kesh, The", 30: "March of 1812"}
    book = "\n".join(f"X:{number}\nT:{title}\nK:C\nC\n" for number, title in titles.items())
    outcome = on(book, "-l", "--json", *(f"--tune={selector}" for selector in selectors))
    assert [json.loads(line)["number"] for line in outcome.out.splitlines()] == numbers


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["absent.abc"], "absent.abc: No such file or directory"),
        ([os.devnull], "the file is empty"),
        ([BOOK, "-t", "3", "--part", "B", "--list"], "this tune has no part B"),
        ([BOOK, "-t", "9"], "the X: numbers run from 1 to 3"),
        ([BOOK, "-t", "ketle on hob"], "did you mean `Kettle on the Hob`?"),
        ([BOOK, "-t", "3", "--bars", "40"], "this tune has bars 0-16"),
    ],
)
def test_what_cannot_be_played_is_one_line(cli, words, message):
    outcome = cli(*words)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert message in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--loop -o a.mid", "use --times"),
        ("-o a.mid", "3 tunes cannot go into one file"),
        ("-o a.txt", "end a file's name with .mid, .wav, .mp3"),
        ("-t 1 -o a.mid --format wav", "takes mid"),
        ("--sped 3", "did you mean --speed?"),
        ("--speed nan", "not a number from 5 to 1000"),
        ("--bars 8-5", "write 5-8"),
        ("--ramp 60:100:0", "not a ramp like 60:100:10"),
        ("--swing 1:0", "not a ratio"),
        ("--instrument violn", "try violin"),
        ("--port x --synth builtin", "cannot be used together"),
        ("--json", "goes with --list or --check"),
        ("- --watch", "not with standard input"),
    ],
)
def test_wrong_usage(cli, options, message):
    outcome = cli(BOOK, *options.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion(cli, shell):
    script = cli("--completion", shell).out
    assert "count-in" in script and "fluidsynth" in script
