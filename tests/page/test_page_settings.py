"""What the Practice panel offers for a tune, and what its controls ask for."""

import pytest

from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.page.controls import changes_for, controls_for, menus
from abcplay.score.transposition import transposition
from abcplay.setlist.preparing import score_of
from abcplay.setlist.settings import Settings


def score(body):
    return score_of(Book(Source(f"X:1\nT:Tune\nL:1/4\n{body}\n")).tunes[0], Settings())


@pytest.mark.parametrize(
    ("key", "offered"),
    [
        ("G", "C D♭ D E♭ E F F♯ G A♭ A B♭ B"),
        ("Em", "Cm C♯m Dm D♯m Em Fm F♯m Gm G♯m Am B♭m Bm"),
    ],
)
def test_each_key_is_offered_with_its_mode_and_the_fewer_signs(key, offered):
    own, *others = controls_for(Settings(), score(f"K:{key}\nCDEF|"))["keys"]
    assert own == ("", f"As written: {key}")
    assert [name for _, name in others] == offered.split()


@pytest.mark.parametrize("key", ["Bb", "F#m", "EDor", "AMix", "BLoc", "FLyd", "HP", "none", "C#"])
def test_the_key_that_is_shown_is_the_one_that_is_heard(key):
    tune = score(f"K:{key}\nCDEF|")
    for semitones in range(1, 12):
        tonic = controls_for(Settings().changed(transpose=semitones), tune)["tonic"]
        changes = changes_for("tonic", tonic)
        assert (
            transposition(tune, changes["transpose"], changes["tonic"]).semitones % 12 == semitones
        )


def test_verses_and_parts_are_the_tunes_own_and_a_passage_of_bars_can_be_left():
    tune = score("K:C\nP:A\nCDEF|\nw:a b c d\nw:e f g h\nP:B\nGABc|")
    shown = controls_for(Settings().changed(bars=(2, None)), tune)
    assert shown["verses"] == 2
    assert [name for _, name in shown["passages"]][1:] == ["Part A", "Part B", "Bars 2 to the end"]
    assert changes_for("passage", "part B") == {"bars": None, "part": "B"}
    assert changes_for("passage", "") == {"bars": None, "part": None}


def test_a_ramp_comes_back_as_it_was_set():
    changes = changes_for("ramp", [60, 100, 15])
    assert changes == {"ramp": (60, 75, 90, 100)}
    assert controls_for(Settings().changed(**changes), None)["ramp"] == [60, 100, 15]


def test_every_instrument_is_offered_once():
    assert sorted(program for program, _ in menus()["instruments"]) == [*range(128)]
