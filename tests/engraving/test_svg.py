import re

import pytest
from lxml import etree
from support.drawings import groups, musicxml, text_of
from support.process import SAMPLES

import abcplay
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.engraving.svg import svg_of_each
from abcplay.score.score import make_score
from abcplay.workers import pool

SCALE = musicxml("C D E F |")


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.abc")), ids=lambda path: path.stem)
def test_every_note_of_a_sample_is_drawn_in_a_bar_under_its_id(engraver, path):
    for piece in abcplay.read(path):
        document = musicxml_bytes(make_score(piece))
        page = etree.fromstring(engraver.svg(document))
        drawn = [note.get("id") for bar in groups(page, "measure") for note in groups(bar, "note")]
        assert sorted(drawn) == sorted(etree.fromstring(document).xpath("//note[not(rest)]/@id"))
        assert piece.title in text_of(groups(page, "pgHead")[0])


def test_a_page_scales_takes_the_text_colour_and_loads_nothing(engraver):
    text = engraver.svg(musicxml('"Bb"C', "Q:1/4=90"), 600)
    page = etree.fromstring(text)
    assert (page.get("width"), page.get("fill")) == ("600", "currentColor")
    assert page.get("viewBox")
    assert "black" not in page.xpath("//@*")
    assert set(re.findall('href="([^"]*)', text)) <= {f"#{id}" for id in page.xpath("//@id")}
    assert "url(" not in text


def test_the_same_tune_is_the_same_drawing(engraver):
    first = engraver.svg(SCALE)
    engraver.svg(musicxml("{g}AB", key="HP"), 300)
    assert engraver.svg(SCALE) == first


def test_a_syllable_is_inside_its_note_and_has_its_verse(draw):
    first, *others = groups(draw("[CEG]\nw:one\nw:two"), "note")
    verses = [(verse.get("data-n"), text_of(verse)) for verse in groups(first, "verse")]
    assert verses == [("1", "one"), ("2", "two")]
    assert len(others) == 2


def test_each_staff_changes_to_its_own_key(draw):
    page = draw("V:1\nC4|C4|[K:F]C4|\nV:2\nC4|[K:A]C4|C4|")
    signs = [
        [len(groups(staff, "keyAccid")) for staff in groups(bar, "staff")]
        for bar in groups(page, "measure")
    ]
    assert signs == [[0, 0], [0, 3], [1, 0]]


def test_half_ties_are_drawn_at_endings(draw):
    page = draw("C4- |1 C4- :|2 C4 |")
    assert [len(tie) for tie in groups(page, "tie") + groups(page, "lv")] == [1, 1, 1]


def test_several_voices_may_go_over_to_free_meter(draw):
    assert len(groups(draw("V:1\nC4|[M:none]D|\nV:2\nE4|[M:none]F|"), "note")) == 4


@pytest.mark.parametrize("text", ["<script>a()</script>", "]]>", "a&b", "<!--", "x' onload='a()"])
def test_text_stays_text(draw, text):
    sung = text.replace(" ", "~").replace("-", "\\-")
    page = draw(
        f'X:1\nT:{text}\\u0001\nC:by {text}\nV:1 name="{text}"\nQ:"{text}"\nK:C\n'
        f'P:{text}\n"^{text}"C "G;{text}"D|\nw:{sung}\nW:{text}\n'
    )
    assert text_of(page).count(text) == 9
    assert not page.xpath("//*[local-name()='script'] | //@onload | //comment()")


def test_many_tunes_come_in_order_and_one_failure_stops_none(monkeypatch, engraver):
    monkeypatch.setattr(pool, "_cores", lambda: 2)
    tunes = [musicxml("C4|" * bars) for bars in range(12, 0, -1)]
    pictures = list(svg_of_each([b"", b"<score-partwise/>", *tunes]))
    assert pictures[0] == ""
    assert "no music" in str(pictures[1]) and isinstance(pictures[1], abcplay.AbcplayError)
    assert pictures[2:] == [engraver.svg(tune) for tune in tunes]


def test_a_zoomed_picture_is_as_wide_and_has_more_lines(engraver):
    tune = musicxml("X:1\nL:1/8\nK:C\n" + ("CDEF GABc|" * 4 + "\n") * 2)
    usual, large = (engraver.svg(tune, zoom=zoom) for zoom in (1, 2))
    assert ' width="900"' in usual and ' width="900"' in large
    assert (usual.count('class="system"'), large.count('class="system"')) == (2, 4)
