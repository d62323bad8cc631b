import pytest
from support.music import sequence_of, tune

from abcplay.listening.notes import pitch_name
from abcplay.listening.part import Lesson, followed_voice

HEADER = "M:4/4\nL:1/4\nQ:1/4=60"


def notes_of(body, transpose_live=0, **options):
    sequence = sequence_of(tune(body, HEADER), **options)
    return [note[:4] for note in Lesson(sequence, 0, transpose=transpose_live).notes]


def test_ties_are_one_note_and_a_chord_is_one_and_repeats_are_played():
    once = [(0, 2, (60, 64), 1), (2, 5, (62,), 1), (6, 8, (65,), 2)]
    again = [(start + 8, end + 8, *rest) for start, end, *rest in once]
    assert notes_of("|:[EC]2 {g}D2-|D z F2:|", plain=True) == once + again


def test_both_kinds_of_transposition_count():
    assert notes_of("C4|", 1, transpose=2, plain=True) == [(0, 4, (63,), 1)]


def test_an_echo_s_notes_lie_in_its_gaps():
    starts = [start for start, *_ in notes_of("G|C3 D|E3|", echo=1, plain=True)]
    assert starts == [4, 5, 12, 13]


@pytest.mark.parametrize(
    ("solo", "mute", "voice"),
    [((), (), 0), (("B",), (), 1), ((), ("chords", "3"), 2), (("B",), ("3",), 1)],
)
def test_the_voice_that_is_followed(solo, mute, voice):
    sequence = sequence_of(tune('V:A\n"C"c4|\nV:B\nE4|\nV:C\nC4|'))
    assert followed_voice(sequence, solo, mute) == voice


def test_pitches_are_spelled_for_the_key():
    names = [pitch_name(66, -2), pitch_name(70, -2), pitch_name(70, 4), pitch_name(71, -7)]
    assert names == ["F#4", "Bb4", "A#4", "Cb5"]
