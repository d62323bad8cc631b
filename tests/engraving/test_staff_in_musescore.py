"""MuseScore 3 opens the MusicXML with no complaint, and plays it in abcplay's order."""

import pytest
from musescore import PROGRAM, opened
from read_back import played_in_order
from staff import piece_of, score, written

TUNES = [
    "C4|SDEFG|A4 O|B4 !D.S.alcoda!||O c4|]",
    'C4 S|D4|OE4|F4 "D.S."||\nO|G4|]',
    'C4|D4 "To Coda"|E4 "D.C. al Coda"||"Coda"F4|]',
    "C2 SD2|E2 !fine!F2|G4 !D.S.!|]",
    '|:C4|1 D4:|2 E4 "Fine"||:F4 "Da Capo senza rep.":|',
    'C4|D3 H||E|F4 "D.C."|]',
    "G4|SC4|!fine!D4||E4 S|]",
    '"C Fine"C4||"G7 D.C. al Fine"G4|]',
    "C4|D4 !D.S.!|E4|]",
    "C4|D4 !D.C.!|]\nT:Another\nR:reel\nK:C\nE4|]",
    "V:1\nc4|d4|e4|]\nV:2\nC4 !fine!|D4|E4 !D.C.!|]",
    "|:C4|1,2 D4:|3 E4|]",
    "|:C4|1,3 D4:|2 E4:|4 F4|]",
    "|:C2 [1 D2:|[2 E2:|F4|]",
    "C4:|D4||E4::F4|1 G2\nA2:|2 B4|]",
    "|::C4::|D4|]",
    "%%score {1 2}\nV:1\n(cdef)|!<(!(gab!<)!c')|]\nV:2\n(C,D,E,F,)|!<(!(G,A,B,!<)!C)|]",
    "(3:2:2A2B (3:2:2c2d|(3A/B/c/ (5CDEFG z|]",
    '[K:Ador]"Am"A4 "G"y|B4 "Em"|.(AB) A.-A|]',
]


def _piece(body):
    grouping, _, music = body.partition("\n") if body.startswith("%%") else ("", "", body)
    return piece_of(music, f"{grouping}\nM:4/4\nL:1/4".strip())


@pytest.mark.skipif(not PROGRAM, reason="MuseScore 3 is not installed")
def test_musescore_has_no_complaint_and_plays_the_same_notes():
    pieces = [_piece(body) for body in TUNES]
    faulty = written(pieces[-1]).replace(b'number="1" line-type', b'number="9" line-type')
    *results, (complaints, _) = opened([*map(written, pieces), faulty])
    assert complaints
    wanted = {body: ([], played_in_order(piece)) for body, piece in zip(TUNES, pieces, strict=True)}
    assert dict(zip(TUNES, results, strict=True)) == wanted


def test_lines_that_overlap_have_different_numbers_and_none_above_six():
    voices = "".join(f"V:{n}\n((C4|D4))|\n" for n in range(1, 5))
    root = score(voices, "%%score {(1 2) (3 4)}\nM:4/4\nL:1/4")
    assert root.xpath("//slur[@type='start']/@number") == [*"123456"]
    assert sorted(root.xpath("//slur[@type='stop']/@number")) == [*"123456"]
