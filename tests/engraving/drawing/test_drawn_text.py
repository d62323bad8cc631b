import re
import shutil
import subprocess
from io import BytesIO
from itertools import pairwise

import pytest
from lxml import etree
from support.drawings import groups, on_page, place, places, text_of

needs_rsvg = pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="it needs rsvg-convert")


def ink(page, element):
    """The pixels that rsvg-convert darkens for one text or sign of a page."""
    index = [*page.iter()].index(element)
    alone = etree.fromstring(etree.tostring(page))
    alone.set("visibility", "hidden")
    [*alone.iter()][index].set("visibility", "visible")
    command = ["rsvg-convert", "-b", "white"]
    png = subprocess.run(command, input=etree.tostring(alone), capture_output=True, check=True)
    from PIL import Image, ImageOps

    return ImageOps.invert(Image.open(BytesIO(png.stdout)).convert("L")).getbbox()


def test_flats_and_sharps_are_letters_that_any_font_has(draw):
    page = draw('"Bb"C "F#m7b5"D "C/Eb"E [Q:3/4=40]F|', "L:1/4\nQ:1/4=80")
    chords = ["".join(chord.itertext()) for chord in groups(page, "harm")]
    assert chords == ["B\u266d", "F\u266fm7\u266d5", "C/E\u266d"]
    assert not re.search("[\ue000-\uf8ff]|font-face", etree.tostring(page, encoding="unicode"))


def test_the_note_of_a_tempo_is_an_outline_before_its_rate(draw):
    page = draw("C4|[Q:3/4=40]C4|", 'M:4/4\nL:1/4\nQ:"Lively" 1/4=80')
    for name, signs, rate in (
        ("pgHead", ["#ECA5"], "= 80"),
        ("tempo", ["#ECA3", "#ECB7"], "=\xa040"),
    ):
        uses = list(groups(page, name)[0].iter("{*}use"))
        assert [use.xpath("@*[local-name()='href']")[0] for use in uses] == signs
        assert on_page(uses[-1])[0] < place(page, rate).x
    assert place(page, "Lively").y == place(page, "= 80").y


def test_chords_on_one_note_stand_in_their_order_and_the_first_ones_in_a_row(draw):
    page = draw('"D""Bm"d f a f|"E7""G""F"e d "A7"c A|')
    d, bm, e7, g, f, a7 = (place(page, name) for name in ["D", "Bm", "E7", "G", "F", "A7"])
    assert d.y == e7.y == a7.y
    assert all(a.size < b.y - a.y < 1.5 * a.size for a, b in [(d, bm), (e7, g), (g, f)])


def test_stacked_chords_stand_under_an_ending_and_on_any_staff(draw):
    page = draw('V:1\n|:C4|1 "D""Bm"C4:|2 C4|]\nV:2\n|:"E""G"C4|1 C4:|2 C4|]')
    d, bm, e, g, ending = (place(page, name) for name in ["D", "Bm", "E", "G", "1."])
    assert all(a.y + 0.9 * a.size < b.y for a, b in pairwise([ending, d, bm, e, g]))


def test_chords_are_sans_serif_and_on_one_level(draw):
    body = '"G"C "(D7)"c\'\' "Bb"C "f#"C|"Gmaj7"C4 "Am7"y "C#m7b5"y "D7"|1"Em"C4:|2"G"C4|'
    chords = groups(draw(body, width=1400), "harm")
    assert len(chords) == 10
    assert len({round(each.y) for chord in chords for each in places(chord)}) == 1
    assert all(chord.xpath(".//@font-family")[0].endswith("sans-serif") for chord in chords)


def test_a_part_name_at_the_start_of_a_line_leaves_the_chords_low(draw):
    def height(body):
        page = draw(body)
        return on_page(groups(page, "notehead")[0][0])[1] - place(page, "G").y

    assert height('P:A\n"G"GABc|') == pytest.approx(height('"G"GABc|'), abs=1)
    assert [text_of(name) for name in groups(draw("P:A\nC4|[P:B]C4|"), "reh")] == ["B", "A"]


@needs_rsvg
@pytest.mark.parametrize("width", [400, 900])
def test_no_text_lies_on_other_text_or_leaves_the_page(draw, width):
    page = draw(
        'P:Intro\n"^one"C"^two words"D "G7sus4"E"Am""C"F|"^first long remark"G2'
        '"^a remark that is rather long, at the end"A!D.C.!B|\nw:Жизнь Шшш~Щ\n',
        "T:A Rather Long Title for a Hymn, with More to Come\nR:slow air\nQ:1/4=50\nL:1/4\n"
        f"C:{'Somebody Longname, gjpqy. ' * 5}",
        width=width,
    )
    boxes = [ink(page, text) for text in page.iter("{*}text")]
    assert len(boxes) >= 15
    for index, (left, top, right, bottom) in enumerate(boxes):
        assert 0 < left < right < width
        for other in boxes[:index]:
            assert right <= other[0] or other[2] <= left or bottom <= other[1] or other[3] <= top


def test_long_credits_are_wrapped_and_stand_clear_of_the_title(draw):
    page = draw(f"X:1\nT:Air\nC:{'somebody ' * 40}\nQ:1/4=77\nK:C\nC|")
    lines = [line for line in places(groups(page, "pgHead")[0]) if line.text != "= 77"]
    assert " ".join(line.text for line in lines[1:]).split() == ["somebody"] * 40
    assert len(lines) > 3
    assert all(below.y - above.y > 1.2 * below.size for above, below in pairwise(lines))


def test_centered_text_is_centered_above_and_below_the_music(draw):
    page = draw("X:1\nT:Air\n%%center Above\nK:C\nC|\n%%center Below\n%%text Left\n")
    title, above, below, left = (place(page, text).x for text in ["Air", "Above", "Below", "Left"])
    assert left < title == above == below


def test_short_credits_stand_beside_the_title(draw):
    page = draw("X:1\nT:Air\nR:reel\nC:Trad.\nK:C\nC|")
    rhythm, title, composer = (place(page, text) for text in ["Reel", "Air", "Trad."])
    assert rhythm.y == pytest.approx(title.y, abs=1) == composer.y
    assert rhythm.x < title.x < composer.x


def test_a_word_longer_than_a_line_is_cut_and_not_lost(draw):
    lines = places(groups(draw(f"X:1\nT:{'m' * 150}\nK:C\nC|"), "pgHead")[0])
    assert "".join(line.text for line in lines) == "m" * 150
    assert max(len(line.text) for line in lines) < 45


@pytest.mark.parametrize(("line", "columns"), [("a short line", 2), ("a long line " * 7, 1)])
def test_verses_after_the_music_take_two_columns_where_they_fit(draw, line, columns):
    page = draw("X:1\nK:C\nC|\n" + "".join(f"W:{n} {line}\nW:{line}\nW:\n" for n in "1234"))
    firsts = [each for each in places(page) if each.text[0] in "1234"]
    assert len({first.x for first in firsts}) == columns
    assert [first.text[0] for first in sorted(firsts, key=lambda f: (f.x, f.y))] == [*"1234"]
