"""What `-o` does alike for PDF, ABC and HTML."""

import os
from pathlib import Path

import pytest
from support.process import SAMPLES

BOOK = SAMPLES / "tunebook.abc"


def test_an_abc_file_is_replaced_only_on_request(cli):
    Path("mine.abc").write_text("my life's work")
    outcome = cli(BOOK, "-o", "mine.abc")
    assert outcome.status == 1 and "--overwrite" in outcome.err
    assert Path("mine.abc").read_text() == "my life's work"
    assert cli(BOOK, "-o", "mine.abc", "--overwrite").status == 0
    assert Path("mine.abc").read_text().count("X:") == 3


def test_nothing_goes_into_a_folder_where_one_abc_file_would_be_replaced(cli):
    assert cli(f"{BOOK}:2", "-o", "out/", "--format", "abc").status == 0
    assert "--overwrite" in cli(BOOK, "-o", "out/", "--format", "abc").err
    assert len(os.listdir("out")) == 1


@pytest.mark.parametrize("source", ["t/a.abc", "t/a.abc:1", "t", "./t/../t/a.abc"])
@pytest.mark.parametrize("target", ["t/a.abc", "soft.abc", "hard.abc"])
def test_an_input_is_never_replaced(cli, source, target):
    os.mkdir("t")
    Path("t/a.abc").write_bytes(BOOK.read_bytes())
    os.symlink("t/a.abc", "soft.abc")
    os.link("t/a.abc", "hard.abc")
    outcome = cli(source, "--transpose", "2", "-o", target, "--overwrite")
    assert outcome.status == 1 and "it is an input file" in outcome.err
    assert Path(target).read_bytes() == BOOK.read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--overwrite", "--overwrite goes with -o"),
        ("--title Mine -t1 -o a.mid", "--title is for a .pdf or .html book"),
        ("--paper a5 -o a.pdf", "--paper"),
        ("--each-voice -o out/ --format pdf", "--each-voice is for MIDI and audio"),
        ("--set -o a.svg", "-o set.pdf prints a set"),
        ("-o a.svg", "make a book with -o x.pdf"),
        ("--transpose Em", "a tune keeps its mode"),
        ("--tab lute -o a.pdf", "whistle"),
        ("--sheet-port 8000", "--sheet-port goes with --sheet"),
        ("--sheet --sheet-port 70000", "not a port from 1 to 65535"),
        ("--input mic", "--input goes with --identify"),
        ("--listen -o a.mid", "--listen cannot go with -o"),
        ("--listen --wait", "cannot be used together"),
        ("--identify --find GABcdefg", "cannot be used together"),
    ],
)
def test_wrong_usage(cli, words, message):
    outcome = cli(BOOK, *words.split())
    assert outcome.status == 2 and message in outcome.err and not os.listdir()
