"""Spellings that must not change the notes, and shorthand that must."""

import pytest
from support.music import hear, letters, problems, tune, written

import abcplay


@pytest.mark.parametrize(
    "body",
    [
        "C D % comment | G\nE F|",
        "CD\\\nEF|",
        "CD\\ % comment\n%%vskip 10\nEF|",
        "CD!EF|",
        "I:linebreak !\nC!DE!F|",
        'I:linebreak !\nC!"^x"vD!EF|',
        "[U:W=!trill!]WCDEF|",
        "X:1\nT:t\nH:It was\nadded 1850.\nL:1/4\nK:C\nCDEF|",
        "CD$EF|",
        "C`D``E F|",
        '"^above"C "_G|:"D "@1,2 x"E F|',
        "!upbow!C +downbow+D !thumb!E uF|",
        "C[r:remark]D[N:note]E F|",
        "N:a remark\n%%scale 0.8\nCDEF|",
        "%%begintext\nabc def\n%%endtext\nCDEF|",
        "[|(C.(D)E)F|]",
        "CDEF.|",
        "CDEF[|]",
        "U:W=!trill!\nWCDEF|",
        "CDEF|\nW:Words after the tune\nW::|| and a dance figure",
        "CDEF|\n\nFree text about a cabbage.",
    ],
)
def test_valid_spellings(body):
    assert (written(body), problems(body)) == ("60@0+1 62@1+1 64@2+1 65@3+1", [])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("m:~G2=GAG\n~G2 G", "GAGG"),
        ("m:~n2=(3onm\n~D2 ~c2", "EDCdcB"),
        ("m:Wc=cUd\nm:Ud=de\nWc", "cde"),
        ("m:~=G = =GAG\n~=G", "GAG"),
        ("[m:~G=GAG]~G", "GAG"),
        ("+CE+ G", "CEG"),
    ],
)
def test_macros_and_old_chords(body, expected):
    assert letters(body) == expected


def test_a_symbol_line_decorates_the_notes_above():
    heard = hear('C2 D2|\ns:"Am" !staccato!')
    assert heard.track("1")[1].length == 1 and heard.track("Bass")[0].pitch % 12 == 9


def test_a_redefined_symbol_means_something_else():
    assert (len(hear("U:T=!nil!\nTC4").notes), len(hear("TC4").notes) > 8) == (1, True)


def test_a_file_header_holds_for_every_tune():
    book = "L:1/2\n%%MIDI program 21\n\n"
    book += "X:1\nT:A\nK:C\nC\n\nX:2\nT:B\nL:1/4\nK:C\nC\n\nX:3\nT:C\nK:C\nC"
    files = [abcplay.perform(piece, tempo=60) for piece in abcplay.parse(book)]
    assert [performance.seconds for performance in files] == [2, 1, 2]
    assert [m.program for m in files[2].to_midi() if m.type == "program_change"] == [21]


@pytest.mark.parametrize(
    ("field", "title"),
    [
        (r"Caf\'e \"uber \cca \ss", "Café über ça ß"),
        (r"&eacute;t\u00e9 &#233; 100\% % comment", "été é 100%"),
        ("Long\n+:er", "Long er"),
    ],
)
def test_titles(field, title):
    assert abcplay.parse(f"X:1\nT:{field}\nK:C\nC")[0].title == title


@pytest.mark.parametrize(
    ("body", "sung"),
    [
        ("CDEF|\nw:a-b c d", "a@0 b@1 c@2 d@3"),
        ("CDEF|\nw:a_ * d", "a@0 d@3"),
        ("CDEF|\nw:of~the x\\-ray", "of the@0 x-ray@1"),
        ("CDEF|GABc|\nw:a | b", "a@0 b@4"),
        ("Cz{g}[CE]F|\nw:a b c", "a@0 b@2 c@3"),
        ("CDEF|\nw:a b\n+:c d", "a@0 b@1 c@2 d@3"),
        ("C4|\nD4|\nw:a\n%%vskip 3\n+:b", "a@0 b@4"),
        ("C4|z4|D4|\nw:a | | b", "a@0 b@8"),
        ("z4|z4|D4|\nw:| | b", "b@8"),
        ("C4|D4|\nw:| b", "b@4"),
        ("|C4|D4|\nw:| a | b |", "a@0 b@4"),
        ("|:C4:|\nw:one\nw:two", "one@0 two@4"),
        ("|:C4|1D4:|2E4|]\nw:a b\nw:c * d", "a@0 b@4 c@8 d@12"),
        ("C4|\nw:&ntilde;u\nD4|\nw:b", "ñu@0 b@4"),
    ],
)
def test_lyrics(body, sung):
    assert (hear(body).lyrics(), problems(body)) == (sung, [])


def test_each_voice_has_its_own_key_unit_and_track():
    text = tune("V:1\n[K:G][L:1/2]F\nV:2\nFF\nV:1\nF|\nV:2\nFF|", "M:4/4\nL:1/4\nV:1 name=Top\nV:2")
    heard = hear(text, plain=True)
    assert [str(note) for note in heard.track("Top")] == ["66@0+2", "66@2+2"]
    assert [note.pitch for note in heard.track("2")] == [65] * 4
