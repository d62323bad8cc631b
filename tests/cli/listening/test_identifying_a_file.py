import json
import random
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.takes import RATE, made_up_book, sound_of, take_of, write_midi, write_sound

from abcplay.cli.listening.doctor import try_input
from abcplay.collection.finder import Finder
from abcplay.listening.identifying.melodies import end_to_end
from abcplay.listening.identifying.phrase import phrase_of
from abcplay.listening.identifying.search import rank_with
from abcplay.listening.identifying.warping import FINE, fine_fits
from abcplay.listening.notes import HeardNote

BOOK = made_up_book(25)
TAKE = take_of(BOOK[16])


@pytest.fixture
def identify(cli):
    def run(path, *more, tunes=BOOK[:24]):
        Path("book.abc").write_text("\n".join(tunes))
        return cli("book.abc", "--identify", "--input", path, *more)

    return run


def rows(outcome):
    return [*map(json.loads, outcome.out.splitlines())]


def excerpt(take, shift=0, pace=1, at=0):
    """From the middle."""
    notes = take[19:55]
    times = [[at + pace * (time - notes[0][0]) for time in note[:2]] for note in notes]
    return [(*pair, note[2] + shift) for pair, note in zip(times, notes, strict=True)]


@pytest.mark.parametrize(("shift", "pace"), [(0, 1), (-6.4, 0.6), (3, 1.5)])
def test_any_key_and_tempo_from_anywhere_in_the_tune(identify, shift, pace):
    outcome = identify(write_sound("a.wav", excerpt(TAKE, shift, pace)), "--list", "--json")
    first, *others = rows(outcome)
    assert (outcome.status, first["number"], outcome.err) == (0, 17, "")
    assert 1 >= first["score"] > 0.5 > max(row["score"] for row in others) >= 0


def test_another_setting_is_found(identify):
    chance = random.Random(1)
    varied = [(a, b, p + 2 * (n % 6 == 1)) for n, (a, b, p) in enumerate(excerpt(TAKE))]
    varied = [note for note in varied if chance.random() > 0.1]
    assert rows(identify(write_midi("a.mid", varied), "--list", "--json"))[0]["number"] == 17


def test_no_tune_gains_from_a_match_that_ends_just_before_it():
    right, other = bytes([2, 4, 6, 7, 9, 11, 1, 2, 9, 6, 4, 9] * 2), bytes([3, 8] * 12)
    phrase = phrase_of([HeardNote(n / 4, (n + 1) / 4, 60 + p) for n, p in enumerate(right)])

    def fits(*voices):
        cells = [bytes(pitch for pitch in voice for _ in range(FINE)) for voice in voices]
        return [*fine_fits(phrase, end_to_end(cells, np.zeros(len(cells), int)), 0.25)]

    assert fits(right, other) == fits(right) + fits(other) == fits(other, right)[::-1]


def test_the_melody_is_taken_from_over_a_left_hand_and_a_bass(identify):
    left_hand = [(at, at + 0.4, 50) for at in np.arange(0, 9, 0.5)]
    path = write_midi("a.mid", [(a, b, 38) for a, b, _ in left_hand], excerpt(TAKE) + left_hand)
    assert rows(identify(path, "--list", "--json"))[0]["number"] == 17


def test_it_chooses_the_tune_as_find_does(identify):
    path = write_midi("a.mid", excerpt(TAKE))
    assert identify(path, "-o", "found.abc").status == 0
    assert Path("found.abc").read_text().count("T:") == 1
    assert "T:Tune 17\n" in Path("found.abc").read_text()


def test_a_book_of_one_tune(identify):
    path = write_midi("a.mid", excerpt(TAKE))
    assert identify(path, "--list", tunes=BOOK[16:17]).status == 0
    assert identify(path, "--list", tunes=BOOK[3:4]).status == 1


def test_a_tune_that_is_not_in_the_book_is_not_named(identify):
    path = write_midi("a.mid", excerpt(take_of(BOOK[24])))
    outcome = identify(path, "-o", "found.abc")
    assert (outcome.status, Path("found.abc").exists()) == (1, False)
    assert outcome.err.startswith("abcplay: no tune stands out;")
    outcome = identify(path, "--list", "--json")
    assert outcome.err == "abcplay: no tune stands out, so these are only guesses\n"
    assert (outcome.status, rows(outcome)[0]["score"] < 0.5) == (1, True)


def test_noise_and_one_long_note_are_no_melody(identify):
    noise = np.random.default_rng(0).normal(0, 0.1, 6 * RATE)
    for sound in noise, sound_of([(0, 6, 69)]):
        soundfile.write("a.wav", sound, RATE)
        outcome = identify("a.wav", "--list")
        assert outcome[:2] == (1, "")
        assert outcome.err.startswith("abcplay: no melody was heard;")


def test_a_long_take_is_searched_in_several_places(identify):
    tuning_up = [(at, at + 0.5, (55, 62, 69, 76)[at % 4]) for at in range(100)]
    again = [note for at in range(200, 320, 10) for note in excerpt(TAKE, at=at)]
    outcome = identify(write_midi("a.mid", tuning_up + again), "--list", "--json")
    assert (outcome.status, rows(outcome)[0]["number"]) == (0, 17)


def test_the_doctor_counts_the_notes_of_a_file(cli):
    assert try_input(str(write_midi("a.mid", TAKE[:9]))) == "a.mid has 9 notes"


def test_the_page_s_first_search_by_ear_waits_for_the_index(tmp_path):
    (tmp_path / "book.abc").write_text("\n".join(made_up_book(200)))
    with closing(Finder([str(tmp_path / "book.abc")], None)) as finder:
        (first, score), *_ = rank_with(finder)(phrase_of([HeardNote(*n) for n in excerpt(TAKE)]))
    assert (first.title, score > 0.5) == ("Tune 17", True)
