"""Chord symbols in letters, in Do Re Mi and in German."""

import pytest
from support.music import problems, score_of

from abcplay.notation.fields.clefs import Interval
from abcplay.score.words.annotations import transposed_text


def chords(symbols):
    score = score_of("".join(f'"{symbol}"C4|' for symbol in symbols.split()))
    return " ".join(text for bar in score.voices[0].bars for _, text, _ in bar.chords)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Do Fa Sol7 Do", "C F G7 C"),
        ("Do Do7", "C C7"),
        ("Dom Fam Lab Sib7 Fa#dim Mibmaj7", "Cm Fm Ab Bb7 F#dim Ebmaj7"),
        ("DO SOL7 LAm RE/FA#", "C G7 Am D/F#"),
        ("lam rem mi7 do", "Am Dm E7 C"),
        ("R\u00e9m La- Ut Si\u266d Do/Mi", "Dm A- C Bb C/E"),
        ("Do Sol Lam Fadd9", "C G Am Fadd9"),
        ("C Do G7 Do7", "C Do G7 Do7"),
        ("C G7 Am F La", "C G7 Am F"),
        ("do re mi S\u0131 m\u0131", ""),
        ("F B H7 Bm Bb G/H C/B", "F Bb B7 Bbm Bb G/B C/Bb"),
        ("F B C7", "F B C7"),
        ("E H B", "E B B"),
        ("E H7 H7 B", "E B7 B7 Bb"),
        ("G Bm H B7", "G Bm B7"),
        ("D hm h b", "D Bm b bb"),
        ("Fism Es As7 Des Esus Asus4 Cissm B", "F#m Eb Ab7 Db Esus Asus4 C#m B"),
        ("dm f#m7 bbm g7 am/c f#", "Dm F#m7 Bbm G7 Am/C f#"),
        ("d/f# cadd9 a-moll G-Dur Emoll7", "D/F# Cadd9 A-moll G-Dur Emoll7"),
        ("go ah a2 as e- a/k", ""),
        ("Bbbm F##7 Bbb9 C/Bbb", "Bbbm F##7 Bbb9 C/Bbb"),
    ],
)
def test_a_tune_has_one_naming(written, read):
    assert chords(written) == read


def test_the_naming_is_judged_from_every_voice_and_beside_a_jump():
    score = score_of('V:1\n"Do"C4|"Do"C4|\nV:2\nE4|"Sol7 D.C."E4|')
    assert (score.naming, score.diagnostics) == ("solfege", ())


def test_a_syllable_among_letters_is_named():
    assert problems('"C"C4|"G7"G4|"F"F4|"Lam"A4|') == ["unplayed-chord"]


@pytest.mark.parametrize(
    ("text", "naming", "move", "moved"),
    [
        ("D7/F#", "letters", (1, 1), "Eb7/G"),
        ("Am(C)", "letters", (1, 2), "Bm(D)"),
        ("(Em)", "letters", (1, 2), "(F#m)"),
        ("(C) [D7] {Em}", "letters", (1, 2), "(D) [E7] {F#m}"),
        ("(e d+ d)", "letters", (1, 2), "(f# f e)"),
        ("G|C", "letters", (1, 2), "A|D"),
        ("or Em", "letters", (1, 2), "or F#m"),
        ("(C7(b9) G)", "letters", (1, 2), "(D7(b9) A)"),
        ("(G)(D7)", "letters", (1, 2), "(A)(E7)"),
        ("G...D", "letters", (1, 2), "A...E"),
        ("C-D-G", "letters", (1, 2), "D-E-A"),
        ("/@>.5A7", "letters", (1, 2), "/@>.5B7"),
        ("$1B\\bm$0/F", "letters", (3, 5), "$1E\\bm$0/B\\b"),
        ("F&#9839;m", "letters", (2, 3), "Am"),
        ("B\\u266d7", "letters", (3, 5), "E\\u266d7"),
        ("Ab/Cb", "letters", (0, 0), "Ab/Cb"),
        ("Am/C", "letters", (0, -1), "Abm/Cb"),
        ("F#/A#", "letters", (3, 6), "C/E"),
        ("G, Em", "letters", (1, 2), "A, F#m"),
        ("C7(b9)", "letters", (1, 2), "D7(b9)"),
        ("C Aug", "letters", (1, 2), "D Aug"),
        ("G\\nEm", "letters", (1, 2), "A\\nF#m"),
        ("f+", "letters", (1, 2), "g#"),
        ("D/f+", "letters", (1, 2), "E/g#"),
        ("am", "letters", (1, 1), "bbm"),
        ("B\u266d", "letters", (3, 5), "E\u266d"),
        ("F##", "letters", (1, 2), "A"),
        ("A#", "letters", (1, 2), "C"),
        ("Cxyz7", "letters", (1, 2), "Cxyz7"),
        ("C7xyz", "letters", (1, 2), "D7xyz"),
        ("G7 D.C. al Fine", "letters", (1, 2), "A7 D.C. al Fine"),
        ("D.C. G7", "letters", (1, 2), "D.C. A7"),
        ("Sol7", "solfege", (2, 3), "Sib7"),
        ("LAm/DO", "solfege", (1, 2), "SIm/RE"),
        ("Do", "solfege", (-1, -1), "Si"),
        ("A7", "german", (1, 2), "H7"),
        ("B", "german", (1, 2), "C"),
        ("Hm", "german", (0, -1), "Bbm"),
        ("Fism", "german", (1, 2), "G#m"),
    ],
)
def test_only_the_names_move(text, naming, move, moved):
    assert transposed_text(text, naming, Interval(*move)) == moved


@pytest.mark.parametrize(
    "text",
    ["^A", "^Em", "_(D7)", "Bass A", "Fine", "D.C.", "N.C.", "A tempo", "break", "^f", "Bass"],
)
def test_other_text_stays(text):
    assert transposed_text(text, "letters", Interval(1, 2)) == text
