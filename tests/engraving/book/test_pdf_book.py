"""Books, as poppler reads them back."""

import re
import sys
from itertools import groupby

import pytest
from lxml import etree
from support.printing import (
    boxes,
    inked_rows,
    listed,
    needs_poppler,
    poppler,
    printed,
    reel,
    sung,
)

from abcplay.engraving.book.index import index_of
from abcplay.engraving.book.paper import local_paper
from abcplay.engraving.book.scripts import lift_text

pytestmark = needs_poppler

MARKUP = '#panic("no") *a* $b$ <c> @d ]] &x'


def test_a_full_book_has_a_title_page_contents_and_an_index_that_lead_to_the_tunes(cli):
    titles = [f"The {letter}ly Reel" for letter in "KJIHGFEDCB"]
    text = "".join(map(reel, titles[:-1])) + reel(titles[-1], more="T:Áine's\n")
    front, contents, *music, index = printed(cli, text, "--title", MARKUP)
    assert " ".join(front.split()) == MARKUP
    where = {title: n for n, page in enumerate(music, 3) for title in titles if title in page}
    assert all(re.search(rf"\b{n}\b", page.splitlines()[-1]) for n, page in enumerate(music, 3))

    assert listed(contents) == [(title, where[title]) for title in titles]
    by_alphabet = [(f"{title[4:]}, The", where[title]) for title in reversed(titles)]
    assert listed(index) == [("Áine's", where[titles[-1]]), *by_alphabet]

    xml = etree.fromstring(poppler("pdftohtml", "-xml", "-stdout", "-i", "book.pdf"))
    marks = [(item.text, int(item.get("page"))) for item in xml.iter("item")]
    assert marks == [("Contents", 2), *listed(contents), ("Index", len(music) + 3)]
    for page in 2, len(music) + 3:
        links = xml.xpath(f"page[@number={page}]//a/@href")
        assert {int(link.rpartition("#")[2]) for link in links} == set(where.values())


def test_nine_tunes_are_only_music_and_each_is_whole_on_a_page(cli):
    lengths = [3, 9, 4, 4, 10, 2, 7, 7, 1]
    pages = printed(cli, "".join(sung(f"Tune{n}", lines) for n, lines in enumerate(lengths)))
    whole = [re.findall(r"Tune\d|line\d+", page) for page in pages]
    assert all(page[0].startswith("Tune") for page in whole)
    assert sum(map(len, whole)) == sum(lengths) + len(lengths)
    assert len(pages) < 7


def test_a_tall_tune_goes_on_at_the_end_of_a_staff(cli):
    pages = printed(cli, sung("Long", 30))
    assert re.findall(r"line(\d+)", "".join(pages)) == [*map(str, range(30))]
    assert len(pages) == 3
    for number in 1, 2, 3:
        rows = inked_rows("book.pdf", number)
        assert not any(rows[:13] + rows[-9:])


def test_a_line_or_a_verse_taller_than_a_page_is_not_cropped(cli):
    voices = "".join(f"V:{number}\nC8|\nw:voice{number}\n" for number in range(30))
    words = "".join(f"W:words{number}\n" for number in range(90))
    text = "".join(printed(cli, reel("Band", voices + words)))
    assert (len(re.findall(r"voice\d+", text)), len(re.findall(r"words\d+", text))) == (30, 90)


@pytest.mark.parametrize(("paper", "size"), [("a4", "595.276 x 841.89"), ("letter", "612 x 792")])
def test_three_reels_of_a_set_share_a_page(cli, paper, size):
    more = "T:Another Name\nC:Somebody\nQ:1/2=100\n"
    text = "".join(reel(f"Reel {n}", more=more) for n in "123")
    (page,) = printed(cli, text, "--set", "--paper", paper)
    assert re.findall(r"Reel \d.*?(?=  |\n)", page) == ["Reel 1", "Reel 2", "Reel 3"]
    assert size in poppler("pdfinfo", "book.pdf").decode()
    assert sum(has_ink for has_ink, _ in groupby(inked_rows("book.pdf", 1))) >= 12  # none touch


def test_text_stays_text_and_can_be_searched(cli):
    title = f"{MARKUP} office Пісня"
    (page,) = printed(cli, f"%%text {MARKUP} \u2192\n\n" + reel(title, '"Bb"C8|\nw:fifty'))
    assert title in page and f"{MARKUP} \u2192" in page
    assert {"B\u266d", "fifty"} <= set(page.split())


def test_a_book_has_no_date_and_is_always_the_same_bytes(cli, tmp_path):
    def made():
        printed(cli, reel("Air \u2603", "C8|"), "--title", "Book")
        return (tmp_path / "book.pdf").read_bytes()

    assert made() == made()
    assert b"Date" not in poppler("pdfinfo", "book.pdf")


def test_a_letter_that_no_font_has_is_named(cli):
    says = r"system has . \(U\+31349\), . \(U\+3134A\), so"
    printed(cli, reel("Air \U00031349 é Ж ש"), "--title", "\U0003134a", says=says)


def test_text_in_two_fonts_is_set_by_typst_where_it_stood(cli):
    words = "A fiddle \u2603 first"  # the ligatures change the count of glyphs
    (page,) = printed(cli, reel(words, "C8|") + reel("A fiddle o first", "C8|"), "--zoom", 150)
    assert words in page
    assert len(poppler("pdffonts", "book.pdf").splitlines()) > 4  # the snowman has a font
    left, top, right, bottom = boxes("book.pdf")["\u2603"]
    assert 95 < left < right < 120 and 10 < top < bottom < 28


def test_lifted_text_keeps_its_place_size_and_direction():
    text = '<text x="720" y="1440" text-anchor="end" font-size="360">\u05e9\u05d9\u05e8 2</text>'
    inner = f'<g transform="translate(720 0) scale(2)">{text}<text>Plain</text></g>'
    picture, (line,) = lift_text(f'<svg font-family="A, B" font-weight="bold">{inner}</svg>')
    assert "Plain" in picture and picture.isascii()
    assert line[:3] == pytest.approx((18.9, 25.2, 1)) and line.is_right_to_left
    assert line.spans == [("\u05e9\u05d9\u05e8 2", pytest.approx(6.3), False, True)]


def test_a_page_number_stays_at_the_right_of_a_title_that_is_read_from_the_right(cli):
    printed(cli, reel("\u05e9\u05d9\u05e8", "C8|") * 10)
    first = etree.fromstring(poppler("pdftotext", "-l", 1, "-bbox", "book.pdf", "-"))
    words = [(word.text, float(word.get("xMax"))) for word in first.iter("{*}word")]
    assert sum(text.endswith("2") and right > 450 for text, right in words) >= 5


def test_without_typst_the_message_says_how_to_install_it(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "typst", None)
    (tmp_path / "a.abc").write_text(reel("A"))
    assert re.search(
        r'needs typst.*"\.\[all\]".*inject abcplay typst', cli("a.abc", "-o", "a.pdf")[2]
    )


@pytest.mark.parametrize(
    ("variables", "paper"),
    [
        ({"LANG": "en_US.UTF-8"}, "letter"),
        ({"LANG": "fr_CA"}, "letter"),
        ({"LANG": "en_US.UTF-8", "LC_PAPER": "en_IE.UTF-8"}, "a4"),
        ({"LC_ALL": "es_MX.UTF-8", "LC_PAPER": "es_ES"}, "letter"),
        ({"LANG": "ca_ES"}, "a4"),
        ({"LANG": "C.UTF-8"}, "a4"),
    ],
)
def test_the_paper_follows_the_locale(monkeypatch, variables, paper):
    for name in "LC_ALL", "LC_PAPER", "LANG":
        monkeypatch.setenv(name, variables.get(name, ""))
    assert local_paper() == paper


def test_the_index_ignores_articles_case_accents_and_punctuation():
    titles = [["Jig 10"], ["the ash grove", "Ølen"], ["Jig 9"], ["'Tis"], ["42nd"], ["Été"], []]
    index = [(initial, [entry.title for entry in group]) for initial, group in index_of(titles)]
    assert index == [
        ("", ["42nd"]),
        ("A", ["Ash grove, the"]),
        ("E", ["Été"]),
        ("J", ["Jig 9", "Jig 10"]),
        ("O", ["Ølen"]),
        ("T", ["'Tis"]),
    ]
