import pytest
from staff import each_note, names, score, texts, values

EIGHTHS = "M:4/4\nL:1/8"


@pytest.mark.parametrize(
    ("body", "meter", "shown"),
    [
        ("A>B A<<B", "4/4", "eighth. 16th 32nd eighth.."),
        ("A5", "4/4", "half~eighth"),
        ("A5", "6/8", "quarter.~quarter"),
        ("A9", "9/8", "half.~quarter."),
        ("A16", "4/2", "breve"),
        ("z6 | Z | z3", "3/4", "bar bar quarter."),
        ("z8 | A12", "3/2", "half half whole."),
    ],
)
def test_lengths(body, meter, shown):
    assert values(score(body, f"M:{meter}\nL:1/8")) == shown


def test_marks_go_to_the_right_one_of_tied_notes():
    root = score("(.B HA5) \nw:a b", EIGHTHS)
    assert each_note(root, "lyric/text") == "a b -"
    assert each_note(root, "notations/slur/@type") == "start - stop"
    assert each_note(root, "notations/fermata/@type") == "- - upright"


@pytest.mark.parametrize(
    ("body", "beams"),
    [
        ("ABc d", "begin continue end -"),
        ('A"G 7"B!p!c`d', "begin continue continue end"),
        ("AB2c", "- - -"),
        ("AzB zA", "begin - end - -"),
        ("A>B A<B", "begin end+backward+hook begin+forward+hook end"),
        ("A/B/c", "begin+begin continue+end end"),
        ("A{ga}B", "begin begin+begin end+end end"),
        ("A\\\nB|c", "- - -"),
        ("A(3Bc d", "- begin end -"),
        ("(3A/B/c/d", "begin+begin continue+continue continue+end end"),
    ],
)
def test_beams_follow_the_spaces(body, beams):
    assert each_note(score(body, EIGHTHS), "beam") == beams


@pytest.mark.parametrize(
    ("body", "figures", "ends"),
    [
        ("(3ABc(3def", "3+2 " * 6, "start - stop start - stop"),
        ("(3:2:2A2B c", "3+2+eighth 3+2+eighth - ", "start stop -"),
        ("(6:4ABcdef", "6+4 " * 6, "start - - - - stop"),
        ("A/3B/3c/3A/3B/3c/3", "3+2 " * 6, "start - stop start - stop"),
        ("(3AB|c", "3+2 " * 3, "start stop start+stop"),
    ],
)
def test_tuplets(body, figures, ends):
    root = score(body, EIGHTHS)
    assert each_note(root, "time-modification/*") == figures.strip()
    assert each_note(root, "notations/tuplet/@type") == ends


def test_graces():
    root = score("{/g}A {ab}A {g2}A A{Bc}|d")
    assert texts(root, "//note[grace]/type") == "eighth 16th 16th quarter 16th 16th"
    assert texts(root, "//grace/@slash") == "yes"
    assert names(root.find("part/measure[2]")) == "D5"


def test_a_tie_after_a_chord_is_for_the_notes_that_go_on():
    assert each_note(score("[CE]-[CF]"), "tie/@type") == "start - stop -"


def test_a_tie_to_another_pitch_is_a_slur():
    root = score("E-G")
    assert texts(root, "//slur/@type") == "start stop"
    assert not root.xpath("//tied")


def test_ties_at_endings_follow_the_playing():
    root = score("^F4- |1 F2 F2- :|2 F4 |")
    assert names(root) == "F#4 F#4 F4 F#4"
    assert each_note(root, "notations/tied/@type") == "start stop let-ring stop"
    assert each_note(root, "tie/@type") == "start stop - -"
    assert each_note(root, "accidental") == "sharp - natural sharp"


def test_an_overlay_is_a_second_voice_with_its_stems_the_other_way():
    root = score("C4 | C2 D2 & x2 g2 |")
    assert each_note(root, "voice") == "1 1 1 2 2"
    assert each_note(root, "stem") == "- down down - up"
    assert each_note(root, "@print-object") == "- - - no -"


def test_a_longer_note_of_a_chord_gets_its_own_stem():
    root = score("[Ce2] D")
    assert (names(root), values(root)) == ("C4 D4 E5", "quarter quarter half")


def test_a_voice_with_other_bar_lines_is_tied_over_those_of_the_longest():
    root = score("V:1\nC3 | D4 |\nV:2\nE4 | F4 | G4 |")
    assert values(root.find("part")) == "half. quarter~half. quarter bar"


def test_a_tuplet_of_unequal_notes_says_what_it_counts():
    root = score("(3:2:2A2B (3ABc (3A/B/c2 (3:2:2A3B3/2 |", "M:none\nL:1/8")
    assert each_note(root, "time-modification/normal-type") == (
        "eighth eighth - - - eighth eighth eighth eighth eighth"
    )
    assert len(root.xpath("//normal-dot")) == 2
