"""`-o x.abc --transpose`: the text that comes out, and that it plays as `--transpose` does."""

import pytest
from support.music import hear, tune
from support.process import ROOT

from abcplay.errors import AbcplayError
from abcplay.export.abc import abc_of
from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.setlist.settings import Settings


def heard(text, **options):
    """The backing keeps to one register, so its octaves depend on the key that is written."""
    return sorted(
        (note.track, note.start, note.length, note.pitch % 12 if is_backing else note.pitch)
        for note in hear(text, **options).notes
        for is_backing in [note.track.lower() in ("bass", "chords")]
    )


def moved(text, way, accidentals="pitch"):
    options = {"tonic" if isinstance(way, str) else "transpose": way, "accidentals": accidentals}
    result = abc_of(Book(Source(text)).tunes[0], Settings().changed(**options))
    assert heard(result, accidentals=accidentals) == heard(text, **options)
    return result


CASES = [
    # notes
    ("G\nG,A b'2 | ^c/=f _B3/2 c", 2, "A\nA,B c''2 | ^d/=g =c3/2 d"),
    ("D\n{/^ga}[D=F]2- [DF]>T(3abc % abc", -2, "C\n{/^fg}[C_E]2- [CE]>T(3gaB % abc"),
    ("C\n^F-|FF ^/C _3/2E ^^G __B", 1, "Db\n=G-|GG _/D _3/2F ^A __c"),
    ("C\nc F#2 +CE+ !fade!c", 12, "C\nc' ^f2 +ce+ !fade!c'"),
    ("C\n__B A ^^F2 & B4", 1, "Db\n__c B ^G2 & c4"),
    ("C\n^^E F E F", 2, "D\n^G =G ^G =G"),
    ("C\n\u201c^slow\u201dC\u00a0D % it\u2019s", 2, "D\n\u201c^slow\u201dD\u00a0E % it\u2019s"),
    # keys
    ("G\nG[K:Em]E\nK:B flat minor % dark\nB", 3, "Bb\nB[K:Gm]G\nK:C# minor % dark\nc"),
    ("A dorian clef=bass\nA,[K:treble]A", -2, "G dorian clef=bass\nG,[K:treble]G"),
    ("D Phr ^f\nDEF", 2, "E Phr ^g\nEFG"),
    ("D exp _b _e ^f\nCDEFGAB", 2, "E exp =c =f ^g\nDEFGABc"),
    ("D exp _b\nCDEFGAB", 2, "E exp =c ^f\nDEFGABc"),
    ("C^f^a\nFAB", 2, "D^g^b\nGBc"),
    ("none\nTDE^F", 2, "none ^f ^c\nTEF^G"),
    ("bass\nC,[K:^f]F,", 2, "D bass\nD,[K:^g]G,"),
    ("fis-moll\nF", 1, "G moll\nG"),
    ("Hm\nBF", -2, "Am\nAE"),
    ("A-minor\nAF", 1, "Bb minor\nBG"),
    ("G\nGB", "D", "D\nDF"),
    ("Em\nGB", "Bb", "Bbm\nDF"),
    ("C\nC", "F#", "F#\nF,"),
    ("F#\nF", "Gb", "Gb\nG"),
    # chord symbols and annotations
    ('G\n"G/dim"G"D7/f#"A"Em(C)"B"N.C."c', 2, 'A\n"A/dim"A"E7/g#"B"F#m(D)"c"N.C."d'),
    ('G\n"^A"G"_Am"A"Ending"B"G7 Fine"c', 2, 'A\n"^A"A"_Am"B"Ending"c"A7 Fine"d'),
    ('C\n"Do"C"Sol7"G"Lam/Mi"A', 2, 'D\n"Re"D"La7"A"Sim/Fa#"B'),
    ('Em\n"Em"E"H7"B"B"_B', -5, 'Bm\n"Bm"B,"F#7"F"F#"=F'),
    ('C\n"C"C"p"D"f"E', 2, 'D\n"D"D"p"E"f"F'),
    ('C\n"C"C"f"D"g"E', 2, 'D\n"D"D"g"E"a"F'),
    ('C\n"A1"C"G"D"A2"E"(a)"F', 2, 'D\n"A1"D"A"E"A2"F"(b)"G'),
    ('C\n"(a)"C"(b)"D', 2, 'D\n"(a)"D"(b)"E'),
    ('C\n"G"G2 "^A|B"A2|"|G"G2 "A|c"B2|', 2, 'D\n"A"A2 "^A|B"B2|"|A"A2 "B|d"c2|'),
    ('C\n"G G4|"C c4|', 2, 'D\n"A A4|"D d4|'),
    ('C\n"f"C', 2, 'D\n"f"D'),
    ('C\nU:h="Am"\nhAB\ns:* "G7"', 2, 'D\nU:h="Bm"\nhBc\ns:* "A7"'),
    ('C\n"Em EF G2|', 2, 'D\n"F#m FG A2|'),
    # macros
    ("G\nm:~G3=G{A}G{F}G\n~G3 ~F3", 2, "A\nm:~A3=A{B}A{G}A\n~A3 ~G3"),
    ("G\nm:~n2 = (3o/n/m/ n\n~B2~c2", 2, "A\nm:~n2 = (3o/n/m/ n\n~c2~d2"),
    ("G\nm:Mn=n/=m/\nMG", 3, "Bb\n%m:Mn=n/=m/\nB/_A/"),
    # drums and drones
    ("C\nC\nV:2 clef=perc\nK:none\n{F}F", 2, "D\nD\nV:2 clef=perc\nK:none\n{F}F"),
    (
        "C\nV:1\nCF\nV:2\n%%MIDI channel 10\nF,,G,,",
        2,
        "D\nV:1\nDG\nV:2\n%%MIDI channel 10\n=F,,G,,",
    ),
    (
        "C\n%%MIDI drone 70 48 36 80 80\n%%MIDI droneon\nC",
        2,
        "D\n%%MIDI drone 70 50 38 80 80\n%%MIDI droneon\nD",
    ),
]


@pytest.mark.parametrize(("before", "way", "after"), CASES)
def test_only_notes_keys_and_chord_symbols_change(before, way, after):
    head = "X:1\nT:A Bad Egg\nL:1/4\nK:"
    assert moved(head + before, way) == head + after


@pytest.mark.parametrize("accidentals", ["pitch", "octave"])
@pytest.mark.parametrize("text", [case[0] for case in CASES])
def test_every_case_plays_the_same_in_remote_keys(text, accidentals):
    for semitones in (-6, -1, 1, 4):
        moved(f"X:1\nT:t\nL:1/4\nK:{text}", semitones, accidentals)


def test_pipes_stay_pipes_and_their_drones_follow():
    assert moved("X:1\nT:t\nK:Hp\n{g}Acf\n", -2) == (
        "X:1\nT:t\n%%MIDI drone 109 55 43 40 44\nK:Hp =f =c\n{f}GBe\n"
    )


def test_a_tune_with_no_key_is_given_one():
    assert moved("X:1\nT:t\nCF\n", 2) == "X:1\nT:t\nK:D\nDG\n"


def test_a_tie_holds_where_the_new_keys_are_spelled_differently():
    moved(tune("^A4-|[K:B]A4-|[K:F]_B4-|[K:E]^A4|", key="G"), 2)


def test_the_macros_of_the_file_header_move_too():
    assert "m:~A=A/B/\n" in moved("m:~G=G/A/\n\nX:1\nT:t\nK:G\n~G", 2)


def test_a_tune_that_would_change_is_refused():
    with pytest.raises(AbcplayError, match="cannot be written"):
        moved(tune("+F+ C"), 12)  # `+f+` is a dynamic


@pytest.mark.parametrize("path", sorted((ROOT / "samples").glob("*.abc")), ids=lambda p: p.name)
def test_the_samples(path):
    moved(path.read_text("utf-8"), 3)
