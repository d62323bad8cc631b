"""Naming one tune of one file, and listing a set."""

import json
import shlex
from pathlib import Path

import pytest


def tune(number, title, fields="M:6/8\nK:G"):
    return f"X:{number}\nT:{title}\nL:1/8\nQ:3/8=120\n{fields}\nGAG GAB|ABA ABd|\n\n"


@pytest.fixture(autouse=True)
def books(cli):
    Path("t").mkdir()
    titles = {7: "The Kesh", 31: "Kesh Jig", 32: "Morrison's: no. 2", 33: "Swallowtail"}
    Path("t/jigs.abc").write_text("".join(tune(*one) for one in titles.items()))
    Path("t/my book.abc").write_text(tune(1, "Kesh") + tune(1, "Banish") + tune("", "Cliffs"))


@pytest.fixture
def titles(cli):
    def titles(*words):
        outcome = cli(*words, "--list", "--json")
        assert (outcome.status, outcome.err) == (0, "")
        return [json.loads(line)["title"] for line in outcome.out.splitlines()]

    return titles


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("t/jigs.abc:31", ["Kesh Jig"]),
        ("t/jigs.abc:33 't/my book.abc:ban' t/jigs.abc:7", ["Swallowtail", "Banish", "The Kesh"]),
        ("t/jigs.abc:7 t/jigs.abc:7", ["The Kesh", "The Kesh"]),
        ("'t/jigs.abc:son'\\''s: no'", ["Morrison's: no. 2"]),
        ("t/jigs.abc:31-40 -t kesh", ["Kesh Jig"]),
        ("t/jigs.abc:33 t/jigs.abc:7 --key G", ["Swallowtail", "The Kesh"]),
        ("t/jigs.abc:33 --find GAGGABABAABd", ["Swallowtail"]),
        ("t/jigs.abc:@2 't/my book.abc' -t kesh", ["Kesh Jig", "Kesh"]),
    ],
)
def test_a_name_takes_tunes_of_one_file(titles, words, expected):
    assert titles(*shlex.split(words)) == expected


def test_a_tune_may_be_named_beside_its_folder(titles):
    assert titles("t/jigs.abc:33", "t") == ["Swallowtail", *titles("t")]


def test_a_file_with_the_whole_name_wins(titles):
    Path("t/jigs.abc:31").write_text(tune(1, "Colon"))
    assert titles("t/jigs.abc:31") == titles("t/jigs.abc:31:1") == ["Colon"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("t/jigs.abc:8", "t/jigs.abc: no tune matches `8`; the X: numbers run from 7 to 33"),
        ("t/jigs.abc:swalowtail", "did you mean `Swallowtail`?"),
        ("t/jig.abc:31", "t/jig.abc: No such file"),
    ],
)
def test_a_name_that_takes_nothing_is_explained(cli, name, message):
    outcome = cli(name, "t/jigs.abc:7", "--list")
    assert outcome.status == 1 and message in outcome.err and "The Kesh" in outcome.out


def test_each_row_has_a_name_that_takes_it_alone(cli, titles):
    rows = [line for line in cli("t", "--list").out.splitlines() if "6/8" in line]
    names = [shlex.split(row.rpartition("  ")[2])[0] for row in rows]
    assert names[1::3] == ["t/jigs.abc:31", "t/my book.abc:@1"]
    assert [titles(name) for name in names] == [[title] for title in titles("t")]


def test_a_set_is_listed_in_order_with_its_length(cli):
    names = "t/jigs.abc:33", "t/my book.abc:@3", "t/jigs.abc:7"
    status, out, err = cli(*names, "--set", "--times", "3", "--list")
    assert (status, err) == (0, "")
    assert [line.split()[1] for line in out.splitlines()[1:4]] == ["Swallowtail", "Cliffs", "The"]
    assert out.count("0:06") == 3 and out.endswith("A set of 3 tunes, 0:18 long\n")


def test_a_voice_need_be_in_only_one_tune_of_a_listed_set(cli):
    Path("duet.abc").write_text(tune(1, "Duet", "M:6/8\nK:G\nV:alto"))
    assert cli("duet.abc", "t/jigs.abc:7", "--set", "--mute", "alto", "--list")[::2] == (0, "")


def test_a_title_that_puts_several_tunes_into_a_set_is_mentioned(cli):
    status, _, err = cli("t", "-t", "kesh", "-t", "swallow", "--set", "-o", "set.mid")
    assert status == 0 and err.count("\n") == 1
    assert "`kesh` puts 3 tunes" in err and "t/jigs.abc:31, 't/my book.abc:@1'" in err
    assert "`1` puts 2 tunes" in cli("t/my book.abc:1", "--set", "-o", "set.mid").err
    assert cli("t/jigs.abc:31-33", "--set", "-o", "set.mid").err == ""
    assert cli("t", "-t", "kesh", "-o", "each/").err == ""


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("--rhythm jig", "8 of the 10 tunes have no R: field to name their rhythm; --meter 6/8 in"),
        ("--rhythm reel", "; --meter 4/4 --meter 2/2 in place of --rhythm takes 1 of them"),
        ("--rhythm jig --key G", "takes 7 of them"),
        ("--rhythm fandango", "; --meter may find them"),
    ],
)
def test_a_meter_is_offered_for_tunes_with_no_rhythm(cli, words, hint):
    more = ("R:jig\nM:6/8\nK:G", "R:fandango\nM:6/8\nK:G", "M:C|\nK:D")
    Path("t/more.abc").write_text("".join(tune(1, "More", fields) for fields in more))
    assert hint in cli("t", *words.split(), "--list").err
    assert "R: field" not in cli("t", *words.split(), "--list", "-q").err
