import pytest
from support.music import hear, letters, problems, tune, written


@pytest.mark.parametrize(
    ("body", "played"),
    [
        ('|:C4|["1."D4:|["2."E4|]', "CDCE"),
        ('|:C2["first time"D2:|["Second time"E2]|F4|]', "CDCEF"),
        ('|:C4|["1st and 2nd time"D4:|["last time"E4|]', "CDCDCE"),
        ('|:C4|[1D4:|["2nd"E4|]', "CDCE"),
        ('["Am"CE]4|', "CE"),
        ("|:C4|[1., 2. D4:|[3. E4|]", "CDCDCE"),
        ("|:C4|[1+2D4:|[3E4|]", "CDCDCE"),
        ("|:C4|1D4::2E4|F4:|", "CDCEFEF"),
        ("|:C4::|D4|]", "CCD"),
        ("|::C4::|D4|]", "CCCD"),
        ('|:C4H:|D4"D.C."|]', "CCDC"),
        ('C4|D4!fermata!||E4!fine!||F4"D.C."|]', "CDEFCDE"),
        ('C4H|D4|E4"D.C."|]', "CDECDE"),
        ('C4|HD4||E4"D.C."|]', "CDECDE"),
        ("C4H||D4|]", "CD"),
        ("C.|D.|E2|F4|", "CDEF"),
        ("C4.|D4|", "CD"),
    ],
)
def test_form(body, played):
    assert (letters(body), problems(body)) == (played, [])


@pytest.mark.parametrize(
    ("body", "played"),
    [('|:C4|["1st time"D4:|E4|]', "CDCDE"), ('|:C2["1st"D["2nd"E|F4:|', "CDEFCDEF")],
)
def test_words_that_do_not_pair_up_are_played_through(body, played):
    assert (letters(body), set(problems(body))) == (played, {"bad-ending"})


def test_endings_of_the_top_voice_hold_for_those_that_line_up():
    heard = hear("V:1\n|:c2[1d2:|[2e2|]\nV:2\nC2D2:|E2|]\nV:3\n|:G,2:|A,2B,2|]", plain=True)
    assert [note.pitch for note in heard.track("2")] == [60, 62, 60, 64]
    assert [note.pitch for note in heard.track("3")] == [55, 55, 57, 59]


@pytest.mark.parametrize(
    ("below", "played"),
    [
        ("|:C4|1D4:|2E4||F4|G4:|A4|]", "CDCEFGFA"),
        ("|:C4|D4:|E4|F4|G4:|A3|]", "CDCEFGFA"),
        ("|:C4|D4:|F4|G4:|", "CDCDFGFG"),
    ],
)
def test_a_voice_borrows_the_endings_that_it_lacks(below, played):
    assert letters(f"V:1\n|:z4|1z4:|2z4||z4|1z4:|2z4|]\nV:2\n{below}") == played


def test_closed_brackets_with_figures_are_no_chords():
    body = '|:C2["1"D]["2"E]|F4:|'
    assert (letters(body), set(problems(body))) == ("CDEFCDEF", {"bad-ending"})


def test_a_fermata_that_is_the_fine_is_no_pause():
    assert len(hear('C4H||D4"D.C."|]').tempos()) == 1


@pytest.mark.parametrize("body", ['!segno!C4|"D.S."Z2|]', "C4|!D.C.!X2|]"])
def test_a_jump_waits_for_the_end_of_a_long_rest(body):
    assert written(body) == "60@0+4 60@12+4"


def test_an_accidental_crosses_a_dotted_bar_line():
    assert written("^C2.|C2|C4") == "61@0+2 61@2+2 60@4+4"


@pytest.mark.parametrize(
    ("body", "notes"),
    [
        ("c2(&d2|e2&F2|G2&)f2|", "72@0+2 65@2+2 74@2+2 67@4+2 76@4+2 77@6+2"),
        ("(&c4|d4|&E4|F4|&G4|A4|&)", "64@0+4 67@0+4 72@0+4 65@4+4 69@4+4 74@4+4"),
        ("|:(&c4&E4:|&)", "64@0+4 72@0+4 64@4+4 72@4+4"),
    ],
)
def test_overlays_in_brackets(body, notes):
    assert (written(body), problems(body)) == (notes, [])


@pytest.mark.parametrize(
    ("text", "bars"),
    [
        (tune("|:G|c4|d3:|"), "0 1 5 9 13"),
        (tune("c4|d3|e4|f5|g4"), "0 4 7 11 16"),
        (tune("c4||G|c4|"), "0 4 5"),
        (tune("G/|c3|[M:2/2]d8|", "M:3/8\nL:1/8"), "0 1/4 7/4"),
        (tune("CDE|FGABc|C", "M:none\nL:1/4"), "0 3 8"),
    ],
)
def test_a_midi_file_has_the_bar_lines_of_the_tune(text, bars):
    assert hear(text, plain=True).bar_lines() == bars


def test_a_count_in_and_more_passes_keep_the_grid():
    assert hear("G|c4|d2|]", count_in=True, times=2).bar_lines() == "0 4 8 12 16"


def test_a_marker_for_each_playing_of_a_part():
    text = tune("P:A\n|:C4:|\nP:B\nD4|", "M:4/4\nL:1/4\nP:AAB")
    assert hear(text).markers() == "A@0 A@8 B@16"
