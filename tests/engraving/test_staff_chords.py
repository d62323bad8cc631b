"""Chord symbols: their names, their places and what shares their quotes."""

import pytest
from staff import piece_of, score, texts

from abcplay.engraving.musicxml import musicxml_tree
from abcplay.score.harmony.suggest import with_chords
from abcplay.score.score import make_score
from abcplay.score.transposition import transposition

_SIGNS = {"-2": "bb", "-1": "b", "1": "#", "2": "##", None: ""}


def symbols(root):
    """As they are read on the page."""

    def name(harmony, tag):
        step = harmony.find(f"{tag}/{tag}-step")
        return step.get("text") or step.text + _SIGNS[harmony.findtext(f"{tag}/{tag}-alter")]

    return " ".join(
        name(harmony, "root")
        + harmony.find("kind").get("text")
        + ("" if harmony.find("bass") is None else "/" + name(harmony, "bass"))
        for harmony in root.iter("harmony")
    )


@pytest.mark.parametrize(
    ("typed", "transpose", "drawn", "roots"),
    [
        ("Do Sol7 Lam Sib/Re", 0, "Do Sol7 Lam Si\u266d/Re", "C G A B -1"),
        ("Do Sol7 Mim", 2, "Re La7 Fa\u266fm", "D A F 1"),
        ("Em H7 H7 B Bb", 0, "Em H7 H7 B B", "E B B B -1 B -1"),
        ("Em H7 B Bb", 0, "Em H7 B Bb", "E B B B -1"),
        ("B/D#", 2, "C#/E#", "C 1"),
        ("Em H7 A", 1, "Fm C7 B", "F C B -1"),
        ("dm G7 Bbb F## Bbb9", 0, "Dm G7 Bbb F## Bbb9", "D G B -2 F 2 B -1"),
        ("Do G7", 0, "Do G7", "D G"),
        ("G(Em) C/E", 3, "Bb(Gm) Eb/G", "B -1 E -1"),
    ],
)
def test_chords_keep_the_naming_of_their_tune(typed, transpose, drawn, roots):
    root = score("".join(f'"{chord}"C' for chord in typed.split()), transpose=transpose)
    assert symbols(root) == drawn
    assert texts(root, "//root/*") == roots


@pytest.mark.parametrize("typed", ['"D""Bm"', '"D;Bm"', '"D\\nBm"', '"D"y"Bm"'])
def test_two_chords_on_one_note_are_both_there_in_order(typed):
    root = score(f"{typed}d4|")
    assert symbols(root) == "D Bm"
    assert not root.xpath("//offset | //note/following-sibling::harmony")


def test_an_alternative_to_a_chord_with_a_bass_moves_too():
    root = score('"G/B(Em)"C', transpose=1)
    assert (symbols(root), texts(root, "//words")) == ("Ab/C", "(Fm)")


@pytest.mark.parametrize(
    ("body", "quarters_back"),
    [('"C"g4 "G7"y2|e4|', [2]), ('"C"g3 "F"y "G7"y e|', [2, 1]), ('c3 "C"g "G7"y|', [0.5])],
)
def test_chords_on_spacers_stand_where_they_are_heard(body, quarters_back):
    first = score(body).find("part/measure")
    divisions = int(first.findtext("attributes/divisions"))
    assert [-int(o.text) / divisions for o in first.findall("harmony/offset")] == quarters_back


def test_a_chord_and_a_jump_or_a_tempo_in_one_quote_are_both_drawn():
    root = score('"C Fine"C4||"F rit."F4|"G7 D.C. al Fine"G4|]', transpose=2)
    assert symbols(root) == "D G A7"
    assert texts(root, "//words") == "Fine rit. D.C. al Fine"


@pytest.mark.parametrize(
    ("tonic", "key", "chords"), [("Gb", "-6", "Gb Db7"), ("F#", "6", "F# C#7"), ("D", "2", "D A7")]
)
def test_a_tonic_that_is_named_is_spelled_as_asked(tonic, key, chords):
    root = score('"G"G "D7"F', key="G", tonic=tonic)
    assert (texts(root, "//fifths"), symbols(root)) == (key, chords)
    assert texts(root, "(//pitch/step)[1]") == tonic[0]


def test_suggested_chords_are_in_italics_and_named_as_such():
    def drawn(body):
        scored = with_chords(make_score(piece_of(body, key="G")))
        return musicxml_tree(scored, transposition(scored, 2))

    suggested, own = drawn("GBdB|AFDF|G4|]"), drawn('"G"GBdB|AFDF|G4|]')
    assert symbols(suggested).startswith("A E")
    assert {each.get("font-style") for each in suggested.iter("harmony")} == {"italic"}
    assert suggested.findtext("credit[credit-type='remarks']/credit-words") == "Suggested chords"
    assert [each.attrib for each in own.iter("harmony")] == [{}]
    assert own.find("credit[credit-type='remarks']") is None
