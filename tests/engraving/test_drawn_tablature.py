import re

import pytest
from lxml import etree
from read_back import schema_errors
from support.drawings import groups, musicxml, on_page, place, places, text_of

from abcplay.engraving.tablature.instruments import KINDS

SONG = '"G"{A}!1!G2 [DB]2-|[DB] A,,, z ud|\nw:one two three\nw:un deux trois'
DUET = "%%score {1 2}\nV:1 transpose=-2\nGABc|\nV:2 clef=bass transpose=-2\nC,4|"


@pytest.mark.parametrize("kind", [*KINDS, "Eb2,A2,F#3"])
def test_the_musicxml_is_valid_and_each_note_has_its_mark_inside_it_and_under_it(engraver, kind):
    document = musicxml(SONG, tab=kind)
    assert schema_errors(document) == schema_errors(musicxml(DUET, tab=kind)) == []
    page = etree.fromstring(engraver.svg(document))
    marked = [note for note in groups(page, "note") if groups(note, "tab")]
    assert len(marked) == (6 if kind == "whistle" else 8)
    assert sorted(map(text_of, groups(page, "verse"))) == sorted(
        SONG[SONG.index("one") :].replace("w:", "").split()
    )
    for note in marked:
        first = groups(note, "tab")[0][0]
        x, y, _ = on_page(first, float(first.get("x", 0)), float(first.get("y", 0)))
        assert 0 < x - on_page(groups(note, "notehead")[0][0])[0] < 230
        assert place(page, "deux").y + 150 < y < float(page.get("viewBox").split()[3])
    assert ("\u00d7" in map(text_of, groups(page, "tab"))) == (kind not in ("names", "solfa"))


def test_a_fret_stands_on_its_string(draw):
    page = draw("E, B, f", tab="guitar")
    names = places(groups(page, "tablature")[0])
    assert [name.text for name in names] == [*"EBGDAE"]
    for text, string in ("0", 6), ("2", 5), ("1", 1):
        assert place(page, text).y == pytest.approx(names[string - 1].y, abs=40)


def test_a_whistle_has_six_holes_and_a_plus_for_the_second_octave(draw):
    low, high = groups(draw("^G e", tab="whistle"), "tab")
    holes = [link.removeprefix("#hole-") for link in low.xpath("*/@*[local-name()='href']")]
    assert holes == ["yes", "yes", "half", "no", "no", "no"]
    assert (text_of(low), text_of(high)) == ("", "+")


def test_the_line_is_between_the_melody_and_the_next_staff(draw):
    page = draw(DUET, tab="guitar")
    strings = [name.y for name in places(groups(page, "tablature")[0])]
    tops = [on_page(s[0], 0, float(s[0].get("d").split()[1]))[1] for s in groups(page, "staff")]
    assert tops[0] + 720 < min(strings) < max(strings) < tops[1] - 150


@pytest.mark.parametrize("kind", ["solfa", "whistle", "mandolin"])
def test_graces_inside_a_beam_have_their_marks(draw, kind):
    page = draw("AB{g}cd A{gde}B|", "M:3/4\nL:1/8", tab=kind)
    assert len(groups(page, "tab")) == 10
    assert not re.search("[0-9]{8}", etree.tostring(groups(page, "system")[0], encoding="unicode"))
