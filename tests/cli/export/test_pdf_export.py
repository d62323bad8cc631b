import shutil
import subprocess

import pytest
from support.process import SAMPLES

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="it needs poppler")

BOOK = SAMPLES / "tunebook.abc"
TITLES = ["Kettle on the Hob", "The Harbour Steps", "Lamplighter's Waltz"]


def pages_of(path):
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"]).decode()
    return text.split("\f")[:-1]


def test_a_set_with_a_title_goes_on_one_page_of_the_paper_named(cli, monkeypatch):
    monkeypatch.setenv("LC_ALL", "en_IE.UTF-8")
    done = cli(BOOK, "--set", "--title", "Our Set", "--paper", "letter", "-o", "set.pdf")
    assert done == (0, "Wrote set.pdf\n", "")
    (music,) = pages_of("set.pdf")
    assert music.strip().startswith("Our Set")
    assert sorted(TITLES, key=music.index) == TITLES
    assert b"(letter)" in subprocess.check_output(["pdfinfo", "set.pdf"])


def test_a_folder_gets_a_book_for_each_tune(cli, tmp_path):
    assert cli(BOOK, "-o", "out/", "--format", "pdf").status == 0
    books = [pages_of(path) for path in sorted((tmp_path / "out").iterdir())]
    assert [[title for title in TITLES if title in page] for (page,) in books] == [
        [title] for title in TITLES
    ]


def test_the_book_has_the_key_and_the_tablature_and_problems_are_told(cli, tmp_path):
    good = 'X:1\nT:Good \U00012f90\nK:C\n"C"C,2 c2 c\'2|\n\n'
    (tmp_path / "in.abc").write_text(f"{good}X:2\nT:Empty\nK:C\n", "utf-8")
    status, _, err = cli("in.abc", "--transpose", "Bb", "--tab", "whistle", "-o", "x.pdf")
    (page,) = pages_of("x.pdf")
    assert status == 1
    assert "B\u266d" in page and "Whistle in D" in page and "Empty" not in page
    assert "out of reach of a D whistle" in err and "U+12F90" in err and "in.abc:" in err
