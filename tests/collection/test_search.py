import random

import pytest

import abcplay
from abcplay.collection import search
from abcplay.collection.melody import melody_of, unpack
from abcplay.collection.phrase import read_phrase
from abcplay.collection.search import best_matches


def melody(music, header="M:4/4"):
    return melody_of(abcplay.parse(f"X:1\nT:t\nL:1/8\n{header}\nK:G\n{music}\n")[0]).codes


def spelled(codes):
    return "".join("CDEFGAB/"[unpack(code).letter] for code in codes)


def ranking(notes, *tunes):
    return [number for number, _ in best_matches(read_phrase(notes), [*map(melody, tunes)], 10)]


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        ("GAG gab", "GAGGAB"),
        ("G,A,B, c'd'e'", "GABCDE"),
        ("AB cd Bb", "ABCDBB"),
        ("F G A Bb C D", "FGABCD"),
        ("d, e, f#, g, a, b", "DEFGAB"),
        ("G-G-A-B-B-A", "GGABBA"),
        ("F G A A# C D", "FGABCD"),
        ("D E Gb G A B", "DEFGAB"),
        ("^c d =c B A G", "CDCBAG"),
        ('|:"Am"{g}A2 ~B>c (3def|[K:D]!trill!g4- | g2 z [DFA]2:|', "ABCDEFGA"),
    ],
)
def test_notes_as_people_type_them(text, letters):
    assert spelled(read_phrase(text)) == letters


def test_a_phrase_has_a_limit():
    with pytest.raises(abcplay.AbcplayError, match="more than 1,000 notes"):
        read_phrase("G" * 1001)
    melodies = [melody("CF" * 500), melody("GGGG")]
    assert best_matches(read_phrase("CF" * 500), melodies, 9) == [(0, 1)]


@pytest.mark.parametrize(
    ("music", "letters"),
    [
        ('"G"{a}G2 ~A z (3^Bcd e2', "/GABCDE"),
        ("G4- G2 A2-|A2 A2 B4", "/GAAB"),
        ("[CEG]2 [fA]2", "/GF"),
        ("c4 d4 & C2 D2 E2 F2|", "/CD"),
        ("|:G8|1 A8:|2 B8|]", "/GAGB"),
        ("V:1\nG8|\nV:2\nz8|\nV:3\nC8|", "/G/C"),
        ("G8|]\nT:Another\nC:Anon\nK:D\nD8|]", "/G/D"),
        ("z8|", "/"),
        ("C99999", "/"),
    ],
)
def test_the_melody_is_the_top_line_as_played(music, letters):
    assert spelled(melody(music)) == letters


def test_a_part_that_the_header_leaves_out_can_be_found():
    assert spelled(melody("P:A\nG8|\nP:B\nB8|", "M:4/4\nP:A")) == "/GB"


def test_notes_know_their_beat_length_and_part():
    notes = [unpack(code)[1:] for code in melody("D|GA/B/c d2e|f3 ed||B|c", "M:6/8")[1:]]
    beats, lengths, opens = ("".join(str(int(n)) for n in row) for row in zip(*notes, strict=True))
    assert (beats, lengths, opens) == ("020002022002", "110012131111", "110000000011")


def test_an_opening_comes_before_a_second_part_and_that_before_the_middle():
    phrase = "GBdB AcBA"
    tunes = f"EE{phrase}EE EEEE|", f"EEEE EEEE||{phrase}|", f"{phrase}|", f"D|{phrase}|"
    assert ranking(phrase, *tunes) == [2, 3, 1, 0]


def test_a_long_phrase_that_is_exact_beats_an_opening_that_is_not():
    phrase = "GBdB AcBA FDEG"
    assert ranking(phrase, "GBdBA AcBA FDEG", f"EEE {phrase}") == [1, 0]


def test_likely_differences_count_less():
    assert ranking("GBdB AcBA", "GBdB AfBA", "GBdB AdBA") == [1, 0]
    assert ranking("GBdB AcBA", "GBdB f4|AcBA", "GBdB/f/ AcBA") == [1, 0]


def test_a_phrase_does_not_run_from_one_tune_or_voice_into_the_next():
    halves = "GBdB AcBA", "FDEG CCgf"
    together = "V:1\n{}|\nV:2\n{}|".format(*halves)
    scores = best_matches(read_phrase("".join(halves)), [*map(melody, (*halves, together))], 10)
    assert all(score < 0.7 for _, score in scores)


def test_tunes_with_no_notes_are_never_found():
    assert ranking("GBdB AcBA", "z8") == []
    assert ranking("GBdB AcBA", "z8", "GBdB AcBA", "z8") == [1]


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    chance = random.Random(1)
    melodies = [melody("".join(chance.choices("CDEFGAB", k=40))) for _ in range(30)]
    phrase = read_phrase(spelled(melodies[17][9:19]))
    whole = best_matches(phrase, melodies, 30)
    monkeypatch.setattr(search, "_BATCH", 100)
    assert best_matches(phrase, melodies, 30) == whole and whole[0][0] == 17
