"""Where staves break, and the text that stands between and around them."""

import pytest
from read_back import played, read_back
from staff import piece_of, score, texts, written

WALTZ = "M:3/4\nL:1/4"


def lines(root):
    """The top part's notes, with a `|` for each line that is drawn and a `/` for each break."""
    found = ""
    for bar in root.find("part"):
        found += "/" * len(bar.xpath("print[@new-system]")) + texts(bar, ".//step").replace(" ", "")
        found += "|" * (bar.findtext("barline[@location='right']/bar-style") != "none")
    return found


def credits(root):
    return {c.findtext("credit-type"): c.findtext("credit-words") for c in root.iter("credit")}


@pytest.mark.parametrize(
    ("body", "drawn"),
    [
        ("D|G2 A|G2\nB|d2 B|A2\nD|G3|]", "D|GA|G/B|DB|A/D|G|"),
        ("D3|G3::\nB3|G3:|", "D|G|/B|G|"),
        ("C3|\nD3|\nE3|F3|", "C|/D|/E|F|"),
        ("C2\\\nD|E3|", "CD|E|"),
        ("C3\\\n||\nD3|", "C|/D|"),
        ("C2 $ D|E3|", "C/D|E|"),
        ("C2\n{g}D|E3|", "C/GD|E|"),
        ("C2-\nC|E3|", "C/C|E|"),
        ("C (3DE\nF|G3|", "CDEF|/G|"),
        ("(3CDE\nF|G3|", "CDE/F|G|"),
        ("|:C3|1 D2\nE:|2 F2\nG|]", "C|D/E|F/G|"),
        ("V:1\nC2\nD|E3|\nV:2\nF3|G3|A3|\nB3|", "C/D|E||/|"),
        ("V:1\nC3|D3|\nV:2\nF3|\nG3|A3|", "C|/D||"),
    ],
)
def test_staves_break_where_the_lines_do(body, drawn):
    assert lines(score(body, WALTZ)) == drawn
    piece = piece_of(body, WALTZ)
    assert read_back(written(piece)) == played(piece)


def test_a_bar_that_a_line_cuts_keeps_its_number_its_words_and_its_accidentals():
    root = score("C3|^F2\nw:one two\nF|G3|\nw:three four", WALTZ)
    assert texts(root, "//measure/@number") == "1 2 2 3"
    assert texts(root, "//measure[@implicit]//*[self::text or self::accidental]") == "sharp three"


@pytest.mark.parametrize(
    ("body", "bar"),
    [
        ('C4|D4 "here"y|]\nT:Trio\nE4|', "2"),
        ('C4|D4 "here"y2 y|E4|', "2"),
        ('C4|D4 "here"|E4|', "2"),
        ('C4|D4|]"here"\nE4|', "2"),
        ('C4|D4|"here":|E4|', "2"),
        ('C4|D4|"here"\\\nE4|', "3"),
        ('C4|D4|"here"y E4|', "3"),
        ('C4|D4|\n"here"|E4|', "3"),
        ('C4|D4|"here"|:E4:|', "3"),
        ('C4|D4 "G7"|"C"E4|', "2"),
        ('C4|D4 "G7"y|E4|', "2"),
        ('C4|D4|"G7"\nE4|', "3"),
        ("C4|D4 !p!y|E4|", "2"),
    ],
)
def test_words_and_chords_stay_in_their_own_bar(body, bar):
    path = "//measure[.//words='here' or .//root-step='G' or .//dynamics]/@number"
    assert texts(score(body), path) == bar


def test_origins_and_text_stand_around_the_music():
    tune = "X:1\nT:One\nO:Here\nO:There\n%%text Before\nK:C\n%%text it\nC|\n"
    found = credits(score(f"{tune}%%begintext\nHands across\n%%and back\n%%endtext\n"))
    assert found == {
        "title": "One",
        "origin": "Here\nThere",
        "preface": "Before\nit",
        "text": "Hands across\nand back",
    }


def test_words_stand_under_their_own_section():
    root = score("C4|\nW:First verse\n%%text Then\nT:Trio\nD4|\nW:Last verse\n")
    assert texts(root, "//measure[print]//words/text()") == "First verse Then Trio"
    assert credits(root)["words"] == "Last verse"


def test_a_line_of_text_that_comes_again_in_one_voice_is_drawn_again():
    voice = "C4|\n%%text Turn\n%%text Swing\n%%text Turn\nD4|\n"
    root = score(f"V:1\n{voice}V:2\n{voice}")
    assert texts(root, "//measure[print]//words/text()") == "Turn Swing Turn"


def test_text_in_the_music_starts_a_line_and_is_drawn_once():
    voice = "C4|\\\n%%text Figure\n%%center Turn\nD4|\n"
    root = score(f"V:1\n{voice}V:2\n{voice}")
    words = root.xpath("//measure[print]//words[@enclosure='none']")
    assert [(each.text, each.get("justify")) for each in words] == [
        ("Figure", "left"),
        ("Turn", "center"),
    ]
