"""Folders, titles, filters and melodies, through the command."""

import json
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support.process import run

from abcplay.workers import process

JIG = "GAG GAB|ABA ABd|edd gdd|edB dBA|GAG GAB|ABA ABd|edd gdB|AGF G3:|"
REEL = "A|:d2fd Adfa|bagf edcB|AFDF Adfd|e2ce dBAF:|\n|:fa~a2 bafa|g2eg fdec|dBAF DFAd|fgec d4:|"
SLIP = "B2E E2F G2A|B2e edB AFA|B2E E2F G2B|AFD DEF AGF|"
TUNES = {
    "t/a.abc": [
        ("The Kesh", "R:Jig\nM:6/8\nK:G", JIG),
        ("St. Anne's Welcome", "R:reel\nM:C|\nK:D major", REEL),
    ],
    "t/More/b.ABC": [
        ("The Blarney Pilgrim", "R:slip jig\nM:9/8\nK:E dorian", SLIP),
        ("Pilgarlic", "M:C\nK:Em", "EEEE BBBB|"),
        ("Saint Anne's Fair", "R:Reel\nM:2/2\nK:Dmix", "DDDD cccc|"),
    ],
}


@pytest.fixture(autouse=True)
def collection(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name, tunes in TUNES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        texts = (f"X:{n}\nT:{t}\nL:1/8\n{h}\n{m}\n\n" for n, (t, h, m) in enumerate(tunes, 1))
        Path(name).write_text("".join(texts))
    Path("t/style.abc").write_text("% fonts\n%%scale 0.8\n%%beginps\n/a{b c}def\n%%endps\n")


@pytest.fixture
def listed(cli):
    """The last word of each title."""

    def listed(*words):
        outcome = cli(*words, "--list", "--json")
        assert (outcome.status, outcome.err) == (0, "")
        return [json.loads(line)["title"].split()[-1] for line in outcome.out.splitlines()]

    return listed


def test_a_folder_is_every_tune_below_it(cli, listed):
    assert listed("t") == ["Kesh", "Welcome", "Pilgrim", "Pilgarlic", "Fair"]
    assert listed("t/More", "t", "t/a.abc") == ["Pilgrim", "Pilgarlic", "Fair", "Kesh", "Welcome"]
    assert "\nt/More/b.ABC\nX  Title" in cli("t", "--list").out
    assert "score" not in cli("t", "--list", "--json").out


def test_a_file_of_layout_is_passed_over_only_in_a_folder(cli):
    assert "no music" in cli("t/style.abc", "--check").err
    os.renames("t/style.abc", "styles/style.abc")
    assert cli("styles", "--check") == (1, "", "abcplay: there is no tune in styles\n")
    os.mkdir("empty")
    assert cli("empty") == (
        1,
        "",
        "abcplay: empty: there is no .abc file in this folder, and no MusicXML\n",
    )


@pytest.mark.parametrize("words", [[], ["-t", "kesh"], ["--key", "G"], ["--find", "GAGGABABAABd"]])
def test_a_file_that_cannot_be_read_is_named_every_time(cli, words):
    Path("t/0.abc").write_bytes(b"%PDF-1.4")
    for _ in range(2):
        status, out, err = cli("t", "--list", *words)
        assert status == 1
        assert err.startswith("abcplay: t/0.abc: this is a PDF document, not ABC text; ")
        assert "Kesh" in out


def test_books_of_one_name_in_two_folders_are_written_apart(cli):
    Path("t/More/a.abc").write_text(Path("t/a.abc").read_text())
    assert cli("t", "-t", "kesh", "-o", "t/").status == 0
    names = sorted(path.name for path in Path("t").glob("*.mid"))
    assert names == ["a-0001-the-kesh-2.mid", "a-0001-the-kesh.mid"]


@pytest.mark.parametrize(
    ("words", "titles"),
    [
        ("--rhythm jig", ["Kesh"]),
        ("--rhythm slip-jig --rhythm jigs", ["Kesh", "Pilgrim"]),
        ("--key edor", ["Pilgrim"]),
        ("--key D", ["Welcome"]),
        ("--meter 2/2", ["Welcome", "Fair"]),
        ("--meter 4/4", ["Pilgarlic"]),
        ("--meter C| --key Dmixolydian --rhythm reel", ["Fair"]),
        ("-t fair -t kesh -t welcome --rhythm reel", ["Fair", "Welcome"]),
        ("-t 2 -t pilg", ["Welcome", "Pilgarlic", "Pilgrim"]),
        ("--find GAGGABABAABd --rhythm jig -t the", ["Kesh"]),
    ],
)
def test_filters_combine(listed, words, titles):
    assert listed("t", *words.split()) == listed("t", *words.split()) == titles


@pytest.mark.parametrize("selector", ["saint anne", "St Anne's", "st. anne", "annes saint"])
@pytest.mark.parametrize("path", ["t", "all.abc"])
def test_saint_and_st_are_one_word(listed, path, selector):
    Path("all.abc").write_text("".join(Path(name).read_text() for name in TUNES))
    assert listed(path, "-t", selector) == ["Welcome", "Fair"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-t", "pilgram"], "did you mean `The Blarney Pilgrim`?"),
        (["-t", "saint anns welcom"], "did you mean `St. Anne's Welcome`?"),
        (["-t", "blarnypilgrim"], "did you mean `The Blarney Pilgrim`?"),
        (["-t", "zzz"], "--list shows the 5 tunes"),
        (["-t", "?"], "--list shows the 5 tunes"),
        (["--rhythm", "waltz"], "no tune has the rhythm `waltz`; try Jig, Reel, slip jig"),
        (["--rhythm", "reel", "--key", "a"], "the rhythm `reel` and the key `A`; try D, DMix"),
        (["-t", "pilgarlic", "--rhythm", "reel"], "none names its rhythm"),
        (["--find", "CFBEADGCFBEADGCFBEADG"], "no tune has a melody like that"),
    ],
)
def test_where_nothing_matches_there_is_advice(cli, words, message):
    outcome = cli("t", *words)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert message in outcome.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--key", "H"], "`H` is not a key"),
        (["--meter", "6"], "`6` is not a meter"),
        (["--find", "GAB"], "too few notes"),
        (["--find", "the kesh"], "`t` is not a note"),
        (["--find", "GABGABGAB", "--shuffle"], "cannot be used together"),
    ],
)
def test_wrong_usage(cli, words, message):
    outcome = cli("t", *words)
    assert outcome.status == 2 and message in outcome.err


def test_shuffle_keeps_every_tune(listed):
    random.seed(1)
    orders = {tuple(listed("t", "--shuffle")) for _ in range(5)}
    assert len(orders) > 1 and all(sorted(order) == sorted(listed("t")) for order in orders)


@pytest.mark.parametrize(
    ("notes", "title"),
    [
        ("GAG GAB ABA ABd", "Kesh"),
        ("ded def efe efa", "Kesh"),  # in another key
        ("G A B A B D E D G D E D B", "Kesh"),  # long notes for short
        ("gdB AGF G GAG GAB", "Kesh"),  # over the repeat
        ("DFD ADFA BAGF EDCB", "Welcome"),  # without its pickup
        ("faaga bafa geg fdec", "Welcome"),  # the second part, with its roll spelled out
        ("BEEFGA BEFDB AFA", "Pilgrim"),  # a wrong note
    ],
)
def test_a_tune_is_found_as_it_is_remembered(listed, notes, title):
    assert listed("t", "--find", notes)[0] == title


def test_the_best_ten_are_listed_with_scores_and_the_best_is_written(cli):
    near = JIG.replace("ABA", "AcA")
    Path("t/0.abc").write_text("".join(f"X:{n}\nT:Near\nK:G\n{near}\n\n" for n in range(12)))
    find = "t", "--find", "GAG GAB ABA ABd"
    rows = [json.loads(line) for line in cli(*find, "-l", "--json").out.splitlines()]
    assert [row["title"] for row in rows] == ["The Kesh"] + ["Near"] * 9
    assert 1 == rows[0]["score"] > rows[1]["score"] > 0.9
    assert cli(*find, "-l").out.splitlines()[:2] == [
        "Score  X  Title     Key  Meter  Rhythm  Time  Name",
        " 1.00  1  The Kesh  G    6/8    Jig     0:17  t/a.abc:1",
    ]
    assert cli(*find, "-o", "found.mid").status == cli("t", "-tkesh", "-o", "kesh.mid").status == 0
    assert Path("found.mid").read_bytes() == Path("kesh.mid").read_bytes()


def test_standard_input_is_searched_and_not_kept():
    outcome = run("-", "--find", "GAGGABABAABd", "-l", input=Path("t/a.abc").read_text())
    assert "Kesh" in outcome.out and "stdin" not in outcome.out
    assert not os.path.exists("cache/abcplay/index.sqlite")


def test_spawned_workers_build_the_index(listed, monkeypatch):
    monkeypatch.setattr(process, "can_fork", lambda: False)
    Path("t/many.abc").write_text("".join(f"X:{n}\nT:{n}\nK:A\nA\n\n" for n in range(150)))
    assert listed("t", "--find", "GAGGABABAABd") == ["Kesh"]


def test_runs_at_once_all_get_the_answer():
    Path("t/many.abc").write_text("".join(f"X:{n}\nK:A\n{SLIP}\n\n" for n in range(150)))
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(run, "t", "--key", "G", "-l") for _ in range(3)]
    outcomes = {job.result() for job in runs} | {run("t", "--key", "G", "-l")}
    assert [(status, "Kesh" in out, err) for status, out, err in outcomes] == [(0, True, "")]
