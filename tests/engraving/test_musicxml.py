from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from read_back import played, read_back, schema_errors
from staff import each_note, piece_of, score, texts, written
from support.music import tune

import abcplay

SAMPLES = sorted((Path(__file__).parents[2] / "samples").glob("*.abc"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_sample_is_valid_and_reads_back_as_it_is_played(path):
    for piece in abcplay.read(path):
        musicxml = written(piece)
        assert schema_errors(musicxml) == []
        assert read_back(musicxml) == played(piece)


def test_the_schema_check_finds_a_fault():
    musicxml = written(piece_of("C"))
    assert schema_errors(musicxml.replace(b"<step>C", b"<step>H"))


@pytest.mark.parametrize("transpose", [0, 1, -6])
@pytest.mark.parametrize(
    "body",
    [
        "^F f F, =F | F ^F2- F- | F4- | F F __B ^^G |",
        "C5/2 D3/2 | (3CDE (5:4C/D/E/F/G/ | C/3D/3E/3 (3(3C/D/E/FG z |",
        "[CE2G4] D E F | G4 & C2 D2 | (& E F & G2 &) z2 |",
        "[K:G#] G A B c | [K:D exp ^f _b] F B c [K:none] F | [K:HP] c f g {g}a |",
        "[K:treble-8] C D [K:bass octave=-2] c d | [K:transpose=-2] c4 | [K:shift=CD] c4 |",
        "C4 |\n%%MIDI transpose 3\nC2\n%%MIDI rtranspose -14\nC2 |",
        "V:1 instrument=_B/c\nC D E F |\nV:2 instrument=_E\nC D E F |",
        "V:1\nC D E | F G A B | c4 |\nV:2\nC2 D2 | E2 F2 | G4 |",
        "P:A\nV:1\nC4 |\nP:B\nV:1\nD4 |\nV:2\nE4 |",
        "[M:6/4] z4 | C6 | Z2 | [M:none] C D E F G |",
        "(3C/D/E65/128 F G A | C D E65/64 F | G4 |",
        "!8va(! c' d' !8va)! e' f' | C2 !trem2! E2 |",
    ],
)
def test_music21_finds_the_notes_that_are_played(body, transpose):
    piece = piece_of(body)
    assert read_back(written(piece, transpose)) == played(piece, transpose=transpose)


@pytest.mark.parametrize("reach", ["pitch", "octave", "not"])
def test_accidentals_reach_as_far_as_in_playing(reach):
    piece = piece_of("^F F f ^G- | G4 |")
    assert read_back(written(piece, 0, reach)) == played(piece, accidentals=reach)


def test_ids_are_offsets_in_the_source():
    text = tune("{g}A [ce] z | B5/2 x3/2 | Z2 | ~d |", "M:4/4\nL:1/4\nm:~n=n/o/")
    at = {sign: f"n{text.rindex(sign)}" for sign in ("g}", "A ", "ce", "e]", "z", "B5", "x", "Z")}
    at["~"] = f"n{text.rindex('~')}"
    assert each_note(score(text), "@id").split() == [
        *(at[sign] for sign in ("g}", "A ", "ce", "e]", "z", "B5")),
        *(at["B5"] + "-2", at["x"], at["Z"], at["Z"] + "-2", at["~"], at["~"] + "-2"),
    ]


def test_headings_and_words():
    root = score("X:1\nT:One\nT:Two\nC:Me\nC:You\nR:reel\nP:A2\nK:C\nP:A\nC|\nW:a\n+:b\nW:\nW:c\n")
    assert root.findtext("work/work-title") == "One"
    assert root.findtext("identification/creator[@type='composer']") == "Me\nYou"
    credits = {c.findtext("credit-type"): c.findtext("credit-words") for c in root.iter("credit")}
    assert credits == {
        "title": "One",
        "subtitle": "Two",
        "composer": "Me\nYou",
        "remarks": "Reel\nA2",
        "words": "a b\n\nc",
    }


def test_text_stays_text():
    root = score('X:1\nT:<a>&]]>\\u0001\\uffff\nK:C\n"^<b>\x02"C|\nw:</text>\n')
    assert root.findtext("work/work-title") == "<a>&]]>\ufffd\ufffd"
    assert texts(root, "//words | //lyric/text") == "<b>\ufffd </text>"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("", "no music"),
        ("Z99999", "past a limit"),
        (" ".join(f"C/{n}" for n in range(1, 40)), "too many different denominators"),
        (("{" + "g" * 120 + "}C") * 900, "100,000 notes"),
        ("[" + "C" * 200 + "]-C", "notes tied at once"),
    ],
    ids=["empty", "long rest", "odd lengths", "many graces", "many ties"],
)
def test_what_cannot_be_written_is_refused(body, message):
    with pytest.raises(abcplay.AbcplayError, match=message):
        written(piece_of(body))


SIGNS = """A ^F2 c/ e5 f/3 _/B z x3 Z2 [CEG] [C2e] - > | | |: :| |] .| [1 [2 (3 (5:4 ( ) & (& &) {g}
y !trill(! !trill)! !8va(! !8va)! !<(! !<)! !trem2! H S !D.C.! "Am" "^a" [K:G#] [K:HP] [K:bass]
[K:perc] [K:transpose=3] [M:6/8] [M:none] [P:A] [V:1] [V:2] [Q:1/4=60] $ O !fine! !D.S.! .- {(ab)}
[zC] "G7"y "Sol;H" "C/(Em)" """


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([*SIGNS.split(), " ", "\n", "\nw:a-b_ c\n"]), max_size=30))
def test_any_run_of_signs_is_valid(signs):
    piece = piece_of("C" + "".join(signs), "%%score (1 2)\nM:4/4\nL:1/4")
    musicxml = written(piece)
    assert schema_errors(musicxml) == []  # which covers unique ids
