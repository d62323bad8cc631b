"""Files that hold sets, tunes that sound together, and charts."""

import json
from pathlib import Path

import pytest
from support.music import Heard

import abcplay


def tune(number, notes, more=""):
    return f"X:{number}\nT:Tune {number}\n{more}M:4/4\nL:1/4\nQ:1/4=60\nK:C\n{notes}|\n\n"


@pytest.fixture(autouse=True)
def book(cli):
    first = "%%abcplay:set Reels\n\n" + tune(1, "C4", "%%abcplay:times 2\n") + tune(2, '"Dm"D4')
    Path("sets.abc").write_text(f"{first}%%abcplay:set\n\n{tune(3, 'E4')}")
    Path("one.abc").write_text(first)


def pitches(path):
    return [note.pitch for note in Heard(Path(path).read_bytes()).notes]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("", [60, 60, 62]),
        ("--times 1", [60, 62]),
        ("--times 3", [60] * 3 + [62] * 3),
        ("-t 1", [60]),
        ("-t 2 -t 1 --set", [62, 60, 60]),
    ],
)
def test_a_file_plays_as_its_set_with_no_flag(cli, words, expected):
    assert cli("one.abc", *words.split(), "--plain", "-o", "a.mid").status == 0
    assert pitches("a.mid") == expected


def test_a_folder_gets_a_file_for_each_set_and_each_other_tune(cli):
    cli("sets.abc", "--plain", "-o", "out/")
    assert {path.name: pitches(path) for path in Path("out").iterdir()} == {
        "sets-0001-tune-1.set.mid": [60, 60, 62],
        "sets-0003-tune-3.mid": [64],
    }
    assert "Reels: a set of 2 tunes, 0:12 long" in cli("sets.abc", "--list").out
    rows = [*map(json.loads, cli("sets.abc", "--list", "--json").out.splitlines())]
    assert [row["seconds"] for row in rows] == [8, 4, 4]


def test_the_library_keeps_a_files_times(tmp_path):
    assert abcplay.perform(abcplay.read("one.abc")).seconds == 12


def test_tunes_sound_together_and_their_file_is_guarded(cli):
    assert cli("sets.abc", "-t1", "-t3", "--together", "--plain", "-o", "a.mid").status == 0
    assert [(n.pitch, n.start) for n in Heard(Path("a.mid").read_bytes()).notes] == [
        (60, 0),
        (64, 0),
    ]
    pieces = abcplay.read("one.abc")[:1] + abcplay.read("sets.abc")[2:]
    assert abcplay.perform(pieces, together=True).seconds == 4
    with pytest.raises(abcplay.AbcplayError, match="it is an input file"):
        abcplay.write(pieces, "sets.abc", together=True, overwrite=True)


def test_a_chart_follows_the_key_and_names_a_tune_with_no_chords(cli):
    status, out, err = cli("one.abc", "--chart", "--transpose", "2")
    assert status == 1 and out.startswith("Reels\n=====\n") and " Em " in out
    assert err == "abcplay: one.abc:1 (Tune 1): it has no chords; --auto-chords suggests some\n"
    status, out, _ = cli("one.abc", "--chart", "--auto-chords")
    assert status == 0 and "(twice)" in out


def test_a_ramp_does_not_add_to_the_tunes_of_a_set(cli):
    Path("two.abc").write_text("X:1\nT:One\nK:C\nCDEF|\n\nX:2\nT:Two\nK:G\nGABc|\n")
    assert "A set of 2 tunes" in cli("two.abc", "--set", "--ramp", "50:100:50", "--list").out
