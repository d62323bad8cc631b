"""What the tree keeps for the eye alone."""

from itertools import pairwise

import pytest
from support.music import tune

import abcplay
from abcplay.notation.ast import Change, Chord, Graces, Note, Rest, Syllable, Tuplet
from abcplay.notation.fields.clefs import Clef


def parse(text):
    return abcplay.parse(tune(text))[0]


def nodes(piece, kinds):
    return [e for bar in piece.voices[0].bars for e in bar.layers[0] if isinstance(e, kinds)]


@pytest.mark.parametrize(
    ("text", "gaps"),
    [
        ('A"a b"B`c d[C E]z', "--_--"),
        ("A$B!c\nd\\\ne % $\nf", "/-/_/"),
        ("I:linebreak !\nA$B!c\nd", "-/_"),
        ("%%continueall\nA$B\nc", "-_"),
        ("V:1\nA\\\nV:2\nC\nV:1\nB\nV:2\nD\nV:1\nc", "_/"),
        ("m:~n=o n\n~AB", "--"),
    ],
)
def test_beams_and_line_breaks(text, gaps):
    piece = parse(text)
    between = [(a.end, b.start) for a, b in pairwise(nodes(piece, Note | Chord | Rest))]
    spacing = piece.spacing
    found = ["/" if spacing.breaks_line(*g) else "-" if spacing.joins(*g) else "_" for g in between]
    assert "".join(found) == gaps


def test_bar_styles_rests_tuplets_and_ties():
    piece = parse("z|x.|(6:4:1A||X[|]A.-[|A-|]A")
    styles = [bar.closing.style for bar in piece.voices[0].bars[:-1]]
    assert styles == ["regular", "dotted", "light-light", "none", "heavy-light", "light-heavy"]
    assert [rest.invisible for rest in nodes(piece, Rest)] == [False, True, True]
    assert [tuplet.number for tuplet in nodes(piece, Tuplet)] == [6]
    assert [note.tied for note in nodes(piece, Note)] == ["dotted", True, False]


def test_stems_held_syllables_and_slurs_among_graces():
    piece = parse("V:1 stem=down merge snm=Vl\n{(AB)(3cde}cde[K:C up]f\nw:a_ _ b")
    clefs = [change.value for change in nodes(piece, Change) if isinstance(change.value, Clef)]
    assert [(clef.stem, clef.merges) for clef in clefs[1:]] == [("down", True), ("up", False)]
    assert [syllable.held for syllable in nodes(piece, Syllable)] == [2, 0]
    (graces,) = nodes(piece, Graces)
    assert [piece.source.text[slur.start : slur.end] for slur in graces.slurs] == ["(", ")"]
    assert piece.voices[0].subname == "Vl"


def test_headings():
    headings = parse(
        "X:1\nT:One\nT:Tw\\'o\nC:A\n+:B\nO:Mull\nP:A2\n%%center Slowly\nK:C\nP:A\nC|\nT:Trio\nD|\n"
        "%%begintext\n%%Hands\\tacross\n% not this\nand back\n%%endtext\nW:\nW:La\nW:\nW:la\n"
    ).headings
    assert headings[:4] == (("Tw\u00f3",), ("A B",), ("Mull",), "A2")
    assert [title for _, title in headings.sections] == ["Trio"]
    assert headings.words == ("La", "", "la")
    assert [paragraph[1:] for paragraph in headings.paragraphs] == [
        (("Slowly",), True),
        (("Hands across", "and back"), False),
    ]
