import re

import pytest
from support.drawings import groups, musicxml, on_page, place, text_of

from abcplay.engraving.drawing.draw import answer


def signs(element):
    return element.xpath(".//*[local-name()='use']/@*[local-name()='href']")


def outline(page, link):
    return page.xpath(f"//*[@id='{link[1:]}']")[0]


@pytest.mark.parametrize("body", ["A Jf", "A !slide!^e", "A J[DF]"])
def test_a_slide_is_a_scoop_into_the_head(draw, body):
    page = draw(body)
    plain, slid, *_ = groups(page, "note")
    assert ("#slide" in signs(plain), signs(slid)[-1]) == (False, "#slide")
    assert on_page(slid[-1]) == pytest.approx(on_page(groups(slid, "notehead")[0][0]))
    assert outline(page, "#slide").get("d").startswith("M-")


@pytest.mark.parametrize("body", ["!roll!d2", "~[df]2"])
def test_a_roll_is_an_arc_and_a_turn_is_still_a_turn(draw, body):
    page = draw(f"{body} !turn!d2")
    (roll,), (turn,) = groups(page, "mordent"), groups(page, "turn")
    assert outline(page, signs(roll)[0]).get("d").count("C") == 2
    assert signs(turn) == ["#E567"]


def test_a_dotted_tie_is_dashed_and_graces_have_their_slur(draw):
    page = draw("A.-A B-B|{(AB)}c4|")
    assert [bool(tie[0].get("stroke-dasharray")) for tie in groups(page, "tie")] == [True, False]
    assert len(groups(page, "slur")) == 1


def test_paper_gets_every_note_and_beam_that_a_screen_does():
    tune = musicxml("(3CDE F>G {c}[A^c]2 z2|", "M:4/4\nL:1/8").decode()
    screen, paper = (
        answer(tune, 20_000, for_print).strips[-1].markup for for_print in (False, True)
    )
    for shape in ("<use[^>]*>", "<ellipse[^>]*>", r"M\d+ \d+ L\d+ \d+", r"\d+,\d+"):
        assert sorted(re.findall(shape, paper)) == sorted(re.findall(shape, screen)) != []
    assert paper.count("<g") == 1


def test_a_chord_before_a_bar_line_ends_there(draw):
    page = draw('"C"C4 "G7"|"F"D4|')
    anchors = [chord[0].get("text-anchor") for chord in groups(page, "harm")]
    assert anchors == [None, "end", None]
    assert place(page, "G7").y == place(page, "F").y


def test_text_stands_where_it_was_typed(draw):
    page = draw("X:1\nT:Air\nO:Here\nK:C\n%%text before\nC8|\nT:Trio\nD8|\n%%text after\n")
    first, second = (on_page(head[0])[1] for head in groups(page, "notehead"))
    title, before, trio, after = (
        place(page, text).y for text in ("Air", "before", "Trio", "after")
    )
    assert title < before < first < trio < second < after
    assert place(page, "(Here)").y == pytest.approx(title, abs=1)


def test_two_voices_that_sing_at_once_on_one_staff_keep_their_words_apart(draw):
    page = draw("G2 A2 & E2 F2|\nw:one two three four")
    assert place(page, "three").y - place(page, "one").y > 350


@pytest.mark.parametrize(("line", "staves"), [("x4|", [2, 1]), ("z4|", [2, 2]), ('"G"x4|', [2, 2])])
def test_a_staff_with_nothing_to_show_is_left_out_of_a_line(draw, line, staves):
    page = draw(f"V:1\nC4|\nD4|\nV:2\nE4|\n{line}")
    assert [len(groups(bar, "staff")) for bar in groups(page, "measure")] == staves
    assert [text_of(chord) for chord in groups(page, "harm")] == ["G"] * ("G" in line)
