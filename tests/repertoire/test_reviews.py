"""`--review` and `--due`, with the clock moved."""

import json
import os
from pathlib import Path

import pytest
from support.music import Heard
from support.repertoire import KESH, SCALE, WALTZ, book

from abcplay.cli.repertoire.review import chart_of
from abcplay.repertoire.reviews import history


@pytest.fixture(autouse=True)
def tunes(cli, clock):
    return book("book.abc", KESH, SCALE, WALTZ)


@pytest.fixture
def due(cli):
    def rows(*words):
        status, out, _ = cli("--due", "--list", "--json", *words)
        assert status == 0
        return [*map(json.loads, out.splitlines())]

    return rows


def titles(rows):
    return [row["title"] for row in rows]


def test_good_answers_lengthen_the_wait_and_again_shortens_it(cli, clock, due):
    for answer, days in ("good", 2), ("good", 11), ("good", 46), ("good", 163), ("again", 5):
        assert f"The Kesh is next due in {days} days" in cli("book.abc:1", "--review", answer).out
        clock(days - 1)
        assert due() == []
        clock(1)
        assert titles(due()) == ["The Kesh"]


def test_a_tune_is_due_from_the_morning_of_its_day_and_the_longest_overdue_is_first(
    cli, clock, due
):
    cli("book.abc:1", "--review", "good")
    cli("book.abc:2", "--review", "again")
    assert "the next tune is due tomorrow" in cli("--due").err and cli("--due").status == 0
    clock(0, hours=3)
    assert titles(due()) == ["Scale"]
    clock(30)
    assert titles(due()) == ["Scale", "The Kesh"]
    assert titles(due("--rhythm", "jig")) == titles(due("-t", "kesh")) == ["The Kesh"]
    assert titles(due("book.abc:2", "book.abc:3")) == ["Scale"]
    assert cli("--due", "--set", "--plain", "-o", "a.mid").status == 0
    assert [note.pitch for note in Heard(Path("a.mid").read_bytes()).notes][15:17] == [62, 67]


def test_a_row_is_the_one_that_the_file_gives(cli, clock, due):
    cli("book.abc", "--review", "again")
    clock(1)
    for words in [], ["--speed", "50"]:
        plain = map(
            json.loads, cli(os.path.abspath("book.abc"), "-l", "--json", *words).out.splitlines()
        )
        assert due(*words) == [row | {"due": "2030-01-02"} for row in plain]


def test_a_tune_survives_a_move_renumbering_and_a_mended_note(cli, clock, due, store):
    cli("book.abc:1", "--review", "good", "--speed", "60")
    clock(2)
    mended = KESH.replace("ABA", "ABc").replace("The Kesh", "Kesh, The")
    book("book.abc", WALTZ, mended, first=20)
    assert [(row["position"], row["number"]) for row in due()] == [(2, 21)]
    os.remove("book.abc")
    (moved,) = book("new/moved.abc", mended)
    assert [row["file"] for row in due("new")] == [os.path.join("new", "moved.abc")]
    assert "in 11 days" in cli("new", "--review", "good", "--speed", "80").out
    reviews = history(store, moved)[1]
    assert chart_of(reviews)[0] == "  speed \u2585\u2587  60% to 80%, since 2030-01-01"


def test_a_tune_whose_file_has_gone_is_played_from_its_copy(cli, clock):
    cli("book.abc:1", "--plain", "-o", "before.mid")
    cli("book.abc:1", "--review", "good")
    os.remove("book.abc")
    clock(2)
    assert "no longer in its file" in cli("--due", "--plain", "-o", "after.mid").err
    assert Path("after.mid").read_bytes() == Path("before.mid").read_bytes()
    assert "--due -t 'The Kesh'" in cli("--due", "--list").out
    assert "out of the repertoire" in cli("--due", "-t", "The Kesh", "--review", "drop").out
    assert "your repertoire is empty" in cli("--due").err


def test_two_settings_and_two_tunes_of_one_title_are_kept_apart(cli, clock, due):
    book("book.abc", KESH, KESH.replace("ABA", "ABc"), SCALE.replace("Scale", "The Kesh"))
    cli("book.abc:1", "--review", "again")
    for other in "23":
        assert "in 8 days" in cli(f"book.abc:{other}", "--review", "easy").out
    clock(1)
    assert [row["position"] for row in due()] == [row["position"] for row in due("book.abc")] == [1]


def test_a_transposed_copy_is_the_same_tune(cli, clock):
    cli("book.abc:1", "--transpose", "A", "-o", "in-a.abc")
    cli("book.abc:1", "--review", "good")
    clock(2)
    assert "in 11 days" in cli("in-a.abc", "--review", "good").out


def test_a_tune_that_is_both_mended_and_transposed_is_the_same_tune(cli, clock):
    cli("book.abc:1", "--review", "good")
    book("book.abc", KESH.replace("ABA", "ABc"))
    cli("book.abc", "--transpose", "A", "-o", "in-a.abc")
    clock(2)
    assert "in 11 days" in cli("in-a.abc", "--review", "good").out


def test_a_copy_is_written_under_a_name_that_every_system_allows(cli, clock):
    cli("book.abc:1", "--review", "good")
    os.remove("book.abc")
    clock(2)
    cli("--due", "-o", "out/")
    assert os.listdir("out") == ["repertoire-0001-the-kesh.mid"]


def test_the_file_of_a_due_tune_that_is_not_chosen_is_an_input_too(cli, clock):
    book("other.abc", SCALE)
    before = Path("other.abc").read_bytes()
    cli("book.abc:1", "other.abc", "--review", "good")
    clock(2)
    status, _, err = cli("--due", "-t", "kesh", "-o", "other.abc", "--overwrite")
    assert status == 1 and "it is an input file" in err
    assert Path("other.abc").read_bytes() == before


def test_a_title_that_is_not_due_is_not_called_missing(cli, clock):
    cli("book.abc:1", "--review", "good")
    clock(2)
    status, _, err = cli("--due", "-t", "scale", "--list")
    assert status == 1 and "among the tunes that are due, no tune matches `scale`" in err


def test_a_review_needs_a_choice_of_tunes_and_music(cli):
    assert cli("--review", "good").status == 2
    Path("empty.abc").write_text("X:1\nT:Nothing\nK:C\n")
    assert cli("empty.abc", "--review", "good")[:2] == (1, "")


def test_a_copy_with_no_title_has_a_name_that_can_be_typed(cli, clock):
    Path("bare.abc").write_text("X:7\nK:C\nCDEF|\n")
    cli("bare.abc", "--review", "good")
    os.remove("bare.abc")
    clock(2)
    assert cli("--due", "--list").out.endswith("--due -t 7\n")
    assert "out of the repertoire" in cli("--due", "-t", "7", "--review", "drop").out
