"""Books, as poppler reads them back."""

import re
import shutil
import subprocess
import sys
from itertools import groupby

import pytest
from lxml import etree
from support.drawings import musicxml

from abcplay import AbcplayError
from abcplay.engraving.book.index import index_of
from abcplay.engraving.book.paper import local_paper
from abcplay.engraving.book.pdf import make_book

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="it needs poppler")

LINE = '"D"FAdf "G"ecAG|' * 4
REEL = f'|:{LINE}\n{LINE[:-16]}1 "A"ABcd e2fe:|2 "D"ABcd d4||\n' * 2
MARKUP = '#panic("no") *a* $b$ <c> @d ]] &amp'


def reel(title, body=REEL, more=""):
    return musicxml(f"X:1\nT:{title}\n{more}R:reel\nM:4/4\nL:1/8\nK:D\n{body}")


def sung(title, lines):
    return reel(title, "".join(f"{LINE}\nw:line{number}\n" for number in range(lines)))


@pytest.fixture
def book(tmp_path):
    def book(*documents, paper="a4", **options):
        made = make_book(documents, paper=paper, **options)
        assert (made.failures, made.warnings) == ({}, [])
        (tmp_path / "book.pdf").write_bytes(made.pdf)
        return tmp_path / "book.pdf"

    return book


def poppler(*command):
    return subprocess.run([*map(str, command)], capture_output=True, check=True).stdout


def pages_of(path):
    return poppler("pdftotext", "-layout", path, "-").decode().split("\f")[:-1]


def inked_rows(path, page):
    """For each millimetre down the page, whether it has ink."""
    pgm = poppler("pdftoppm", "-gray", "-r", 25.4, "-f", page, "-l", page, path)
    _, size, _, pixels = pgm.split(b"\n", 3)
    width = int(size.split()[0])
    return [min(pixels[at : at + width]) < 250 for at in range(0, len(pixels), width)]


def test_a_full_book_has_a_title_page_contents_and_an_index_that_lead_to_the_tunes(book):
    titles = [f"The {letter}ly Reel" for letter in "KJIHGFEDCB"]
    path = book(*map(reel, titles[:-1]), reel(titles[-1], more="T:Áine's\n"), title=MARKUP)
    front, contents, *music, index = pages_of(path)
    assert " ".join(front.split()) == MARKUP
    where = {title: n for n, page in enumerate(music, 3) for title in titles if title in page}
    assert all(re.search(rf"\b{n}\b", page.splitlines()[-1]) for n, page in enumerate(music, 3))

    def listed(page):
        return [
            (title, int(n)) for title, n in re.findall(r"(\w[\w ,']+?) ?(?:\. ?)+ *(\d+)", page)
        ]

    assert listed(contents) == [(title, where[title]) for title in titles]
    by_alphabet = [(f"{title[4:]}, The", where[title]) for title in reversed(titles)]
    assert listed(index) == [("Áine's", where[titles[-1]]), *by_alphabet]

    xml = etree.fromstring(poppler("pdftohtml", "-xml", "-stdout", "-i", path))
    marks = [(item.text, int(item.get("page"))) for item in xml.iter("item")]
    assert marks == [("Contents", 2), *listed(contents), ("Index", len(music) + 3)]
    for page in 2, len(music) + 3:
        links = xml.xpath(f"page[@number={page}]//a/@href")
        assert {int(link.rpartition("#")[2]) for link in links} == set(where.values())


def test_nine_tunes_are_only_music_and_each_is_whole_on_a_page(book):
    lengths = [3, 9, 4, 4, 10, 2, 7, 7, 1]
    pages = pages_of(book(*(sung(f"Tune{n}", lines) for n, lines in enumerate(lengths))))
    whole = [re.findall(r"Tune\d|line\d+", page) for page in pages]
    assert all(page[0].startswith("Tune") for page in whole)
    assert sum(map(len, whole)) == sum(lengths) + len(lengths)
    assert len(pages) < 7


def test_a_tall_tune_goes_on_at_the_end_of_a_staff(book):
    path = book(sung("Long", 30))
    pages = pages_of(path)
    assert re.findall(r"line(\d+)", "".join(pages)) == [*map(str, range(30))]
    assert len(pages) == 3
    for number in 1, 2, 3:
        rows = inked_rows(path, number)
        assert not any(rows[:13] + rows[-9:])


def test_a_line_or_a_verse_taller_than_a_page_is_not_cropped(book):
    voices = "".join(f"V:{number}\nC8|\nw:voice{number}\n" for number in range(30))
    words = "".join(f"W:words{number}\n" for number in range(90))
    text = "".join(pages_of(book(reel("Band", voices + words))))
    assert (len(re.findall(r"voice\d+", text)), len(re.findall(r"words\d+", text))) == (30, 90)


@pytest.mark.parametrize(("paper", "size"), [("a4", "595.276 x 841.89"), ("letter", "612 x 792")])
def test_three_reels_of_a_set_share_a_page(book, paper, size):
    more = "T:Another Name\nC:Somebody\nQ:1/2=100\n"
    path = book(*(reel(f"Reel {n}", more=more) for n in "123"), paper=paper, is_set=True)
    (page,) = pages_of(path)
    assert re.findall(r"Reel \d", page) == ["Reel 1", "Reel 2", "Reel 3"]
    assert size in poppler("pdfinfo", path).decode()
    assert sum(has_ink for has_ink, _ in groupby(inked_rows(path, 1))) >= 12  # no two lines touch


def test_text_stays_text_and_can_be_searched(book):
    title = f"{MARKUP} office Пісня"
    (page,) = pages_of(book(reel(title, '"Bb"C8|\nw:fifty')))
    assert title in page
    assert {"B\u266d", "fifty"} <= set(page.split())


def test_a_letter_that_no_font_has_is_named():
    made = make_book([reel("Air \U00012f90 é Ж ש")], title="\U0001b2fb")
    assert re.findall(r"U\+(\w+)", made.warnings[0]) == ["12F90", "1B2FB"]
    assert made.pdf.startswith(b"%PDF")


def test_a_tune_that_cannot_be_drawn_is_named_and_left_out():
    done = []
    made = make_book([b"", b"<score-partwise/>", reel("Good")], show=done.append)
    assert (list(made.failures), done, made.pdf[:4]) == ([1], [1, 2, 3], b"%PDF")
    assert make_book([b""]).pdf == b""


def test_without_typst_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(AbcplayError, match=r'needs typst.*"\.\[all\]".*inject abcplay typst'):
        make_book([])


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
