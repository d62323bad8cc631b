"""Rests of many bars, and voices that are absent for a while."""

import pytest
from staff import piece_of, score, texts, written
from support.drawings import bars_on_each_line, groups, text_of
from support.music import hear

LATE = """%%staves {R L}
V:R
c4|d4|
V:L clef=bass
C,4|D,4|
%%staves S {R L}
V:S clef=alto
|:G4|
V:R
|:e4|
V:L
|:E,4|
%%staves {R L}
V:R
f4:|
V:L
F,4:|
"""


def counts(page):
    signs = (
        [use.values()[-1] for use in rest.iter("{*}use")] for rest in groups(page, "multiRest")
    )
    return [int("".join(sign[-1] for sign in own)) for own in signs]


@pytest.mark.parametrize(
    ("body", "drawn", "bars"),
    [
        ("C4|Z4|D4|", [4], 3),
        ("Z|z4|z4|", [], 3),
        ("|:Z2:|Z12|]", [2, 12], 2),
        ("V:1\nZ4|c4|\nV:2\nZ2|C4|Z2|", [2, 2], 4),
        ("V:1\nc4|Z3|\nV:2\nC4|", [3, 3], 2),
        ("V:1\nZ3|\nV:2\nC4-|C4-|C4|", [], 3),
        ("V:1\nZ2000|c4|\nV:2\nZ2000|C4|", [2000, 2000], 2),
    ],
)
def test_bars_in_which_all_rest_are_drawn_as_one(draw, body, drawn, bars):
    page = draw(body)
    assert (counts(page), bars_on_each_line(page)) == (drawn, [bars])


def test_a_long_rest_keeps_its_id_its_words_and_the_numbers_after_it(draw):
    page = draw('"^Solo"Z4 !fine!||\nC4 !D.C.!|]')
    assert groups(page, "mRest")[0].get("id").startswith("n")
    assert text_of(groups(page, "measure")[0]) == "Solo Fine"
    assert [*filter(None, map(text_of, groups(page, "mNum")))] == ["5"]


def test_a_score_editor_gets_each_bar_of_a_rest():
    root = score("C4|Z3|D4|")
    assert texts(root, "//measure[2]//multiple-rest | //measure[.//rest]/@number") == "2 3 3 4"


def test_an_absurd_rest_is_one_long_measure(draw):
    body = "C4|" + "Z9999|" * 2 + "D4|"
    root = score(body)
    assert texts(root, "//measure/@number") == "1 2 10001 20000"
    assert texts(root, "//words | //note[rest]/duration") == "9999 bars 39996 9999 bars 39996"
    assert len(written(piece_of(body))) < 5000
    assert counts(draw(body)) == [9999, 9999]


def test_a_late_voice_starts_at_its_directive_and_rests_through_a_repeat():
    root = score(LATE)
    assert texts(root, "part[1]/measure[note/pitch]/@number | part[1]//clef/sign") == "C 3"
    assert [note.start for note in hear(LATE, plain=True).notes if note.pitch == 67] == [8, 16]


def test_the_staff_of_an_absent_voice_is_left_off_its_lines(draw):
    systems = groups(draw(LATE), "system")
    assert [len(groups(groups(each, "measure")[0], "staff")) for each in systems] == [2, 3, 2]


def test_a_directive_between_the_blocks_of_its_voices_delays_none():
    assert len(score("V:1\nc4|\n%%score (1 2)\nV:2\nC4|").findall("part/measure")) == 1
