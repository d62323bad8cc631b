"""Tunes for books, and reading a PDF back with poppler."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="it needs poppler")

LINE = '"D"FAdf "G"ecAG|' * 4
REEL = f'|:{LINE}\n{LINE[:-16]}1 "A"ABcd e2fe:|2 "D"ABcd d4||\n' * 2


def reel(title, body=REEL, more=""):
    return f"X:1\nT:{title}\n{more}R:reel\nM:4/4\nL:1/8\nK:D\n{body}\n"


def sung(title, lines, more=""):
    """Each line has a word that says which it is."""
    return reel(title, "".join(f'"D"D8|D8|\nw:line{n}\n' for n in range(lines)), more)


def printed(cli, text, *flags, says=""):
    """The pages of a file's book, which is left in `book.pdf`."""
    Path("book.abc").write_text(text, "utf-8")
    status, _, err = cli("book.abc", "--paper", "a4", *flags, "-o", "book.pdf")
    assert status == 0 and (re.search(says, err) if says else not err), err
    return pages_of("book.pdf")


def poppler(*command):
    return subprocess.run([*map(str, command)], capture_output=True, check=True).stdout


def pages_of(path):
    return poppler("pdftotext", "-layout", path, "-").decode().split("\f")[:-1]


def listed(page):
    """The titles and page numbers of the contents or the index."""
    return [(title, int(n)) for title, n in re.findall(r"(\w[\w ,']+?) ?(?:\. ?)+ *(\d+)", page)]


def boxes(path):
    """The left, top, right and bottom of each word, in millimetres."""
    words = etree.fromstring(poppler("pdftotext", "-bbox", path, "-")).iter("{*}word")
    sides = "xMin", "yMin", "xMax", "yMax"
    return {word.text: [float(word.get(side)) * 25.4 / 72 for side in sides] for word in words}


def inked_rows(path, page):
    """For each millimetre down the page, whether it has ink."""
    pgm = poppler("pdftoppm", "-gray", "-r", 25.4, "-f", page, "-l", page, path)
    _, size, _, pixels = pgm.split(b"\n", 3)
    width = int(size.split()[0])
    return [min(pixels[at : at + width]) < 250 for at in range(0, len(pixels), width)]
