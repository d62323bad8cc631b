"""`--transpose D`."""

import pytest
from support.music import options_for, pitches, score_of, tune

from abcplay.errors import AbcplayError
from abcplay.performance.options import Options
from abcplay.performance.perform import build_sequence, build_set
from abcplay.performance.practice.sets import SetPlan
from abcplay.score.transposition import transposition


@pytest.mark.parametrize(
    ("key", "tonic", "interval"),
    [
        ("G", "D", (-3, -5)),
        ("A", "D", (3, 5)),
        ("Em", "D", (-1, -2)),
        ("Bb", "d", (2, 4)),
        ("C", "F#", (-4, -6)),
        ("C", "Gb", (-3, -6)),
        ("F#", "Gb", (1, 0)),
        ("C", "C#", (0, 1)),
        ("C", "Cb", (0, -1)),
        ("B", "C", (1, 1)),
        ("C", "D#", (2, 3)),  # no signature has nine sharps
        ("HP", "B\u266d", (1, 1)),
        ("none", "D", (1, 2)),
    ],
)
def test_the_shorter_way_and_downward_on_a_tie(key, tonic, interval):
    score = score_of(tune("CDEF|", key=key))
    assert transposition(score, tonic=tonic).for_key(score.opening.key) == interval


def test_a_number_takes_the_key_with_fewer_signs():
    score = score_of("C4|")
    assert transposition(score, 1).for_key(score.opening.key) == (1, 1)


def test_semitones_go_on_from_the_tonic():
    assert pitches(tune("G4|", key="G"), tonic="D", transpose=1) == [63]


def test_the_tonic_is_that_of_a_voice_at_concert_pitch():
    text = "V:1 transpose=-2\nK:D\nD4|\nV:2\nC,4|"
    assert sorted(pitches(text, tonic="D")) == [50, 62]


def test_each_tune_of_a_set_moves_by_its_own_interval():
    scores = [score_of(tune(f"{key}4|", key=key)) for key in "GAC"]
    plan = SetPlan(scores)
    sequences = [build_sequence(s, options_for(s, tonic="D"), plan)[0] for s in scores]
    joined = build_set(sequences, Options(), plan)
    assert [note[3] for note in joined.tracks[0].notes] == [62, 74, 62]
    assert joined.tune_at(4 * 480).transposition.semitones == 5


def test_a_mode_is_refused():
    with pytest.raises(AbcplayError, match="`Em` is not a tonic"):
        pitches("C4|", tonic="Em")
