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
    own, *others = controls_for(Settings(), [score(f"K:{key}\nCDEF|")])["keys"]
    assert own == ("", f"As written: {key}")
    assert [name for _, name in others] == offered.split()


@pytest.mark.parametrize("key", ["Bb", "F#m", "EDor", "AMix", "BLoc", "FLyd", "HP", "none", "C#"])
def test_the_key_that_is_shown_is_the_one_that_is_heard(key):
    tune = score(f"K:{key}\nCDEF|")
    for semitones in range(1, 12):
        tonic = controls_for(Settings().changed(transpose=semitones), [tune])["tonic"]
        changes = changes_for("tonic", tonic)
        assert (
            transposition(tune, changes["transpose"], changes["tonic"]).semitones % 12 == semitones
        )


def test_verses_and_parts_are_the_tunes_own_and_a_passage_of_bars_can_be_left():
    tune = score("K:C\nP:A\nCDEF|\nw:a b c d\nw:e f g h\nP:B\nGABc|")
    shown = controls_for(Settings().changed(bars=(2, None)), [tune])
    assert shown["verses"] == 2
    assert [name for _, name in shown["passages"]][1:] == ["Part A", "Part B", "Bars 2 to the end"]
    assert changes_for("passage", "part B") == {"bars": None, "part": "B"}
    assert changes_for("passage", "") == {"bars": None, "part": None}


def test_a_ramp_comes_back_as_it_was_set():
    changes = changes_for("ramp", [60, 100, 15])
    assert changes == {"ramp": (60, 75, 90, 100), "speed": 100}
    assert controls_for(Settings().changed(**changes), [])["ramp"] == [60, 100, 15]


def test_every_instrument_is_offered_once():
    assert sorted(program for program, _ in menus()["instruments"]) == [*range(128)]


def test_a_ramp_is_shown_and_set_in_true_speeds():
    slow = Settings().changed(speed=50, ramp=(60, 80, 100))
    assert controls_for(slow, [])["ramp"] == [30, 50, 10]
    ramped = slow.changed(**changes_for("ramp", [60, 100, 10]))
    assert controls_for(ramped, [])["ramp"] == [60, 100, 10]
    assert changes_for("ramp", []) == {"ramp": ()}


@pytest.mark.parametrize("index", [0, 1])
def test_a_chosen_key_is_shown_even_in_a_tune_that_is_written_in_it(index):
    scores = [score("K:G\nGABc|"), score("K:D\nDEFG|")]
    chosen = Settings().changed(**changes_for("tonic", "G"))
    assert controls_for(chosen, scores, index, True)["tonic"] == "G"
    assert controls_for(Settings(), scores, index, True)["tonic"] == ""


def test_a_control_that_would_do_nothing_has_a_reason():
    plain, parts = score("K:C\nCDEF|"), score("K:C\nP:A\nCDEF|\nP:B\nGABc|")
    hymn, backed = score("K:C\nV:1\ncdef|\nV:2\nCDEF|"), score('K:C\n"C"CDEF|')

    def idle(*scores):
        return [*controls_for(Settings(), scores, 0, len(scores) > 1)["idle"]]

    assert idle(plain) == idle(parts) == []
    assert idle(hymn) == idle(backed) == ["auto_chords"]
    assert idle(parts, parts) == idle(hymn, plain) == ["times"]
    assert idle(parts, plain) == ["times", "passage"]
