"""Tunes that are taken out of their files and put together again."""

import pytest
from support.music import Heard

from abcplay.export.abc import abc_of
from abcplay.export.midi.packing import midi_bytes
from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.notation.writing.tunebook import file_bytes, sets_bytes
from abcplay.performance.options import Options
from abcplay.performance.perform import build_sequence
from abcplay.score.rewriting.abc import tune_as_abc
from abcplay.score.score import make_score
from abcplay.setlist.settings import Settings


def tunes_in(data, folder=None):
    data = data.encode() if isinstance(data, str) else data
    return Book(Source.from_bytes(data, "book.abc", folder and str(folder))).tunes


def sound(tune):
    heard = Heard(midi_bytes(build_sequence(make_score(parse_tune(tune)), Options())[0]))
    return heard.notes, heard.tempos(), heard.lyrics(), heard.values("program_change", "program")


def copied(*tunes):
    """The new book, which must play the same with no file beside it."""
    data = sets_bytes([(None, [(tune, tune_as_abc(tune), None) for tune in tunes])])
    assert [*map(sound, tunes_in(data))] == [*map(sound, tunes)]
    return data.decode()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_tune_keeps_its_text(line_end):
    text = (
        "X: 007 % lucky\nT:O\u2019Neill\u2019s\u00a0 &amp; Co\u200b  \n%  a &lt; comment\nK:G\n"
        "  \u201cG\u201dGA\tB  c | % more\nw:of\u00a0a far off day\n\nPlayed slowly.\n"
    ).replace("\n", line_end)
    assert copied(*tunes_in("\ufeff" + text + line_end * 3)) == text


@pytest.mark.parametrize("encoding", ["latin-1", "utf-16"])
def test_any_encoding_becomes_utf_8(encoding):
    text = "X:1\nT:Sl\u00e4ngpolska\n%%abc-charset {}\nK:C\nCD\n"
    assert copied(*tunes_in(text.format(encoding).encode(encoding))) == text.format("utf-8")


def test_each_tune_gets_only_what_it_needs_of_the_file_header():
    first, second = tunes_in(
        "% a book\nL:1/4\nM:3/4\nK:D\n%%pagewidth 20cm\n%%MIDI program 73\nU:W=!trill!\n"
        "m:~n=o/n/\n%%deco dot 0 x 0 0 0\n\nX:1\nT:One\nT:Uno\nK:C\nWC~DF|\n\n"
        'X:2\nT:Two\nL:1/8\nM:2/4\nK:C\n"^W"!dot!CDEF|\n'
    )
    assert copied(second, first) == (
        "% a book\n%%pagewidth 20cm\n\n"
        "X:2\nT:Two\n%%MIDI program 73\n%%deco dot 0 x 0 0 0\nL:1/8\nM:2/4\nK:C\n"
        '"^W"!dot!CDEF|\n\n'
        "X:1\nT:One\nT:Uno\nL:1/4\nM:3/4\n%%MIDI program 73\nU:W=!trill!\nm:~n=o/n/\nK:C\nWC~DF|\n"
    )


def test_included_files_are_written_in(tmp_path):
    (tmp_path / "outer.abh").write_text("%%titlefont Times\nL:1/2\nI:abc-include inner.abh\n")
    (tmp_path / "inner.abh").write_text("%%MIDI program 40\nQ:1/4=77\n")
    (tmp_path / "quick.abh").write_text("L:1/16\n")
    by_book = tunes_in("I:abc-include outer.abh\n\nX:1\nT:t\nK:C\nCD\n", tmp_path)
    by_tune = tunes_in(
        "X:2\nT:t\n%%abc-include outer.abh\nK:C\nC[I:abc-include quick.abh]D\n", tmp_path
    )
    assert copied(*by_book, *by_tune) == (
        "X:1\nT:t\n%%titlefont Times\nL:1/2\n%%MIDI program 40\nK:C\nCD\n\n"
        "X:2\nT:t\n%%titlefont Times\nL:1/2\n%%MIDI program 40\nQ:1/4=77\nK:C\nC[L:1/16]D\n"
    )


def test_only_numbers_that_clash_change():
    books = [tunes_in(f"X: {number}\nT:t\nK:C\nC") for number in (3, 1, 3, 4, 1)]
    book = copied(*(tune for (tune,) in books))
    assert [tune.number for tune in tunes_in(book)] == [3, 1, 5, 4, 6]


@pytest.mark.parametrize(
    "text",
    [
        "Here is a tune\n\nT:Bare\nK:G\nGF",
        "GABc|",
        "T:Above\nL:1/2\nX:8\nK:G\nGF",
        "L:1/2\n\nX:8 T:One line M:2/4 K:G GF|",
        "> X:8\n> T:Mailed\n> K:G\n> G>F|\n",
        "<pre>X:8<br>T:Pasted<br>K:G<br>G&gt;F|</pre>",
    ],
)
def test_an_untidy_tune_stays_one_tune_among_others(text):
    (plain,), (untidy,) = tunes_in("X:5\nT:Plain\nK:C\nC"), tunes_in(text)
    book = copied(plain, untidy, plain)
    assert [tune.title for tune in tunes_in(book)] == ["Plain", untidy.title, "Plain"]


def test_each_tune_keeps_the_version_of_its_file():
    text = "X:1\nT:t\nK:C\nCD|\nEF|\nw:la la\n"
    (old,), (strict,) = tunes_in(text), tunes_in("%abc-2.1\n" + text)
    assert sound(old) != sound(strict)
    assert copied(strict) == "%abc-2.1\n\n" + text
    assert copied(strict, old).count("I:abc-version 2.1") == 1


def test_sets_are_written_in_place_of_the_old_ones_and_a_name_stays_text():
    first, second = tunes_in(
        "%%abcplay:set Old\nX:1\nT:a\n%%abcplay:times 9\nK:C\nC\n\n"
        "I:abcplay:set Older\nX:2\nT:b\nK:C\nD"
    )
    name = "100% &amp; $1 \\'e\nX:3"
    a, b = (first, tune_as_abc(first)), (second, tune_as_abc(second))
    data = sets_bytes([(name, [(*b, 2), (*a, None)]), (None, [(*a, None)]), ("Last", [(*b, 3)])])
    assert [(tune.title, tune.set and tune.set.name, tune.times) for tune in tunes_in(data)] == [
        ("b", name.replace("\n", " "), 2),
        ("a", name.replace("\n", " "), None),
        ("a", None, None),
        ("b", "Last", 3),
    ]
    assert b"Old" not in data
    assert [parse_tune(tune).diagnostics for tune in tunes_in(data)] == [()] * 4


BOOK = """%abc-2.1
% \u00a9 The \u201cBand\u201d
C:Ann
+:Smith
Z:Bob
%%scale 0.7
%%center Our Tunes
%%postscript /st {moveto} def
%%beginps
/nd {moveto} def

%%endps
%%deco intro 6 st 6 0 0
L:1/4
m:~G=G/A/
U:h="Am"

A preface.

X:7
T:One
K:G
!intro!h~G ~F|

%%newpage
About the next.

X:7
T:Only words
W:la


X:3
T:Two
C:Cy
K:D
DF|"""


def rewritten(text, **options):
    tunes, is_transposed = tunes_in(text), "transpose" in options
    texts = [
        (tune, abc_of(tune, Settings().changed(**options), stays_in_file=True)) for tune in tunes
    ]
    return file_bytes(texts, is_transposed).decode()


@pytest.mark.parametrize(
    "text", [BOOK, BOOK.replace("\n", "\r\n"), "Hi\n\nT:a\nK:C\nC\n\nT:b\nK:D\nD"]
)
def test_a_whole_file_keeps_all_that_it_had(text):
    assert rewritten(text) == text


def test_in_another_key_each_tune_has_its_own_macros_and_chord_letters():
    assert rewritten(BOOK, transpose=2) == (
        BOOK.replace("m:~G", "%m:~G")
        .replace("K:G\n!intro!h~G ~F", 'm:~A=A/B/\nU:h="Bm"\nK:A\n!intro!h~A ~G')
        .replace("K:D\nDF", "K:E\nEG")
    )


def test_a_tune_that_is_taken_out_carries_its_credits_and_what_draws_its_decorations():
    one, _, two = tunes_in(BOOK)
    top = "%abc-2.1\n% \u00a9 The \u201cBand\u201d\n%%scale 0.7\n\n"
    assert copied(two) == top + "X:3\nT:Two\nZ:Bob\nL:1/4\nC:Cy\nK:D\nDF|\n"
    assert copied(one).startswith(
        top + "X:7\nT:One\nC:Ann Smith\nZ:Bob\n%%postscript /st {moveto} def\n"
        "%%beginps\n/nd {moveto} def\n%%endps\n%%deco intro 6 st 6 0 0\n"
    )


def test_among_other_files_a_header_gives_its_comments_once_and_none_of_its_layout():
    (other,), (one, _, two) = tunes_in("%% MIDI program 9\n\nX:1\nT:t\nK:C\nC"), tunes_in(BOOK)
    book = copied(other, two, one)
    assert (book.count("\u00a9"), book.count("scale"), book.count("MIDI")) == (1, 0, 1)
