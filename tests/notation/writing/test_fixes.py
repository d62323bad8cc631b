"""`--fix`: what is mended, and that nothing else is touched."""

import pytest

from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.notation.writing.fixes import fixes_by_book, fixes_of, mended

HEAD = "X:1\nT:t\nK:C\n"


def mend(data):
    book = Book(Source.from_bytes(data, "book.abc"))
    fixes = fixes_by_book((tune, fixes_of(tune)) for tune in book.tunes)[book]
    return mended(book, fixes), fixes


@pytest.mark.parametrize(
    ("typed", "right"),
    [
        ("X:1\nT:t\nM: 68 % jig\nL:18\nK:C\nC", "X:1\nT:t\nM: 6/8 % jig\nL:1/8\nK:C\nC"),
        ("X:1 T:t M:3/4 L:18 K:C\nC", "X:1 T:t M:3/4 L:1/8 K:C\nC"),
        (f"L:116\n\n{HEAD}C\n\n{HEAD}D", f"L:1/16\n\n{HEAD}C\n\n{HEAD}D"),
        (HEAD + "C[L:14]D[K:ador]E", HEAD + "C[L:1/4]D[K:Ador]E"),
        (HEAD + 'CD I "I"EF l GA :II % I', HEAD + 'CD | "I"EF | GA :|| % I'),
        (HEAD + "F#2 c2' A-2A B\u266d", HEAD + "^F2 c'2 A2-A _B"),
        (HEAD + '"Em EF|"D"GA|', HEAD + '"Em" EF|"D"GA|'),
        (
            HEAD + "CD|\n\n \nP:B\nEF I GA|\n\nBc|\n\nEnd.\n",
            HEAD + "CD|\nP:B\nEF | GA|\nBc|\n\nEnd.\n",
        ),
        (
            "A tune:\n\nT:a\nK:C\nC\n\nT:b\nK:C\nD",
            "A tune:\n\nX:1\nT:a\nK:C\nC\n\nX:2\nT:b\nK:C\nD",
        ),
        ("\ufeffT:t\nX:1\nK:C\nC", f"\ufeff{HEAD}C"),
        ("X:1\nR:air\nT:t\n+:u\nK:C\nC", "X:1\nT:t\n+:u\nR:air\nK:C\nC"),
        ("X:1\nT:t\nK:C\nL:18\nC:me\nC", "X:1\nT:t\nL:1/8\nC:me\nK:C\nC"),
    ],
)
def test_a_slip_with_one_answer_is_mended(typed, right):
    book, _ = mend(typed.encode())
    assert book.source.data.decode() == right
    assert [found for tune in book.tunes for found in parse_tune(tune).diagnostics] == []


@pytest.mark.parametrize(
    "text",
    [
        "X:1\nT:t\nL:1/0\nM:2\nK:g\nC",
        HEAD + '^^^A A1//3 F_ [CE G (3AB| "slow C|',
        HEAD + "CD|\n\nT:Another\nK:G\nEF|",
        HEAD + "CD|\n%%begintext\n\n%%endtext\nEF|",
        HEAD + '"GABc|\nA "B|\nD7"A2 F2|',
        "K:G\nX:1\nT:t\nK:C\nC",
        HEAD + "CD| in F# minor |",
        HEAD + "m:T=F#\nT",
        "X:1\nT:t\nK:C\nQ:1/4=90\nw:la\nCD",
    ],
)
def test_a_slip_that_may_mean_something_else_is_left(text):
    assert mend(text.encode())[1] == []


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_every_other_byte_stays(encoding, line_end):
    text = (
        "% \u00a9 me\n\nX:1\nT:Sl\u00e4ng\u2019s\u00a0 \nL:{}\nK:C\n"
        "\t\u201c^tr\u00e8s\u201dC&gt;D {} EF|  \n{}GA|"
    ).replace("\n", line_end)
    book, fixes = mend(text.format("18", "I", " " + line_end).encode(encoding))
    assert book.source.data == text.format("1/8", "|", "").encode(encoding)
    assert [fix.message for fix in fixes] == [
        "changed `L:18` to `L:1/8`",
        "changed `I` to `|`",
        "took out the blank line that ended the tune",
    ]


def test_a_tune_from_a_web_page_is_mended_without_its_tags():
    book, _ = mend(b"X:1<br>T:t<br>L:18<br>K:C<br>CD|<br>")
    assert book.source.data == b"X:1\nT:t\nL:1/8\nK:C\nCD|"
