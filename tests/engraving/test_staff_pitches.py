import pytest
from staff import each_note, names, score, tags, texts


@pytest.mark.parametrize(
    ("key", "transpose", "written"),
    [
        ("Ador", 0, "1"),
        ("F#m", 0, "3 minor"),
        ("C#", 0, "7 major"),
        ("C#", 12, "7 major"),
        ("G#", 0, "-4 major"),
        ("C", 1, "-5 major"),
        ("E", 1, "-1 major"),
        ("Bb", -2, "-4 major"),
        ("Dmix", 2, "3"),
        ("none", 3, "0"),
        ("D =c", 0, "1"),
        ("Dphr ^f", 0, "B -1 flat E -1 flat F 1 sharp"),
        ("Dphr ^f", 2, "G 1 sharp"),
        ("Hp", 0, "F 1 sharp C 1 sharp G 0 natural"),
    ],
)
def test_keys(key, transpose, written):
    assert texts(score("C", key=key, transpose=transpose), "//key/*") == written


def test_transposing_respells_notes_and_chords():
    root = score('"D"D "A7/c#"^G "(Bm)"=c "F#m(A)"F | "^A"^^F "e"B2', key="D", transpose=1)
    assert names(root) == "Eb4 A4 Db5 G4 G#4 C5"
    assert texts(root, "//root/* | //bass/* | //kind/@text") == "E -1  B -1 7 D G m(B\u266d)"
    assert texts(root, "//words") == "(Cm) A f"


def test_a_transposed_chord_is_not_spelled_on_a_white_key():
    assert texts(score('"Bb"C', transpose=1), "//root/*") == "B"


@pytest.mark.parametrize(
    ("body", "shown"),
    [
        ("^F F =F F | F", "sharp - natural - -"),
        ("^F f F f", "sharp sharp - -"),
        ("^F4- | F F", "sharp - natural"),
        ("^F4- | F4 | F", "sharp - -"),
        ("=C =C", "natural natural"),
        ("{^f}g f", "sharp - natural"),
        ("^f {f}g {=f}g f", "sharp - - natural - sharp"),
        ("^/c _3/2d", "quarter-sharp three-quarters-flat"),
        ("^F F [P:B] F F", "sharp - sharp -"),
    ],
)
def test_accidentals_are_shown_wherever_the_staff_needs_them(body, shown):
    assert each_note(score(body), "accidental") == shown


def test_another_octave_gets_a_natural_where_the_sharp_does_not_reach_it():
    assert each_note(score("^F f", accidentals="octave"), "accidental") == "sharp natural"


def test_voices_on_one_staff_each_show_their_own_accidentals():
    root = score("V:1\n^F2 z2|\nV:2\nz F ^G z|", "%%score (1 2)\nM:4/4\nL:1/4")
    assert each_note(root, "accidental") == "sharp - - natural sharp -"


def test_graces_have_the_pitches_that_are_played():
    assert names(score("^c {c_e}d {e}d e{^g}|{g}z {f}z", key="G")).split() == [
        *("C#5", "C#5", "Eb5", "D5", "Eb5", "D5", "E5", "G#5", "G5", "F#5")
    ]


def test_a_pipe_tune_has_no_signature_stems_down_and_graces_up():
    root = score("{gcd}c {g}f", key="HP")
    assert texts(root, "//key/@print-object") == "no"
    assert names(root) == "G5 C#5 D5 C#5 G5 F#5"
    assert each_note(root, "stem") == "up up up down up down"
    assert texts(root, "//note[grace]/type") == "32nd 32nd 32nd 32nd"
    assert not root.xpath("//accidental")


@pytest.mark.parametrize(
    ("properties", "key", "note", "sounds"),
    [
        ("transpose=-2", "0", "C4", "-1 -2"),
        ("instrument=_B/c", "2", "D4", "-1 -2"),
        ("shift=CD", "2", "D4", ""),
        ("transpose=-14", "0", "C4", "-1 -2 -1"),
        ("octave=-1", "0", "C3", ""),
    ],
)
def test_transposing_instruments(properties, key, note, sounds):
    root = score(f"V:1 {properties}\nC")
    assert (texts(root, "//fifths"), names(root)) == (key, note)
    assert texts(root, "//transpose/*") == sounds


@pytest.mark.parametrize(
    ("body", "clefs"),
    [
        ("G, C E G", "G 2"),
        ("C,, G,, C, G,", "F 4"),
        ("[K:clef=treble] C, G,", "G 2"),
        ("[K:alto] C [K:tenor] C | [K:bass3] C", "C 3 C 4 F 3"),
        ("[K:treble-8] c", "G 2 -1"),
        ("[K:clef=bass middle=d] B d f", "F 4 2"),
        ("C,, G,, C,, G,, | e f z2 | z4 | C,, G,, C,, G,, | C,, G,, C,, G,,", "F 4 G 2 F 4"),
    ],
)
def test_clefs(body, clefs):
    assert texts(score(body), "//clef/*") == clefs


def test_drums_are_unpitched_and_do_not_transpose():
    root = score("V:1 clef=perc\n%%MIDI drummap F 36\nF D,,", transpose=3)
    assert tags(root, "//note/*[1]") == "unpitched unpitched"
    assert texts(root, "//clef/sign | //fifths") == "0 percussion"
    drums = [f"//midi-instrument[@id='{id}']/*" for id in root.xpath("//note/instrument/@id")]
    assert [texts(root, path) for path in drums] == ["10 37", "10 39"]


def test_low_notes_on_the_drum_channel_are_brought_onto_the_staff():
    assert texts(score("%%MIDI channel 10\nC,, D,,"), "//unpitched/*") == "C 4 D 4"


@pytest.mark.parametrize(
    ("grouping", "lower", "clefs"),
    [
        ("%%staves {1 2}", "G,DCD B,DF,D|A,ECD G,B,DB,|", "G F"),
        ("%%score {1 | 2}", "CDEC A,B,CD|", "G F"),
        ("%%score {1 2}", "z8|", "G F"),
        ("%%score {1 2}", "FAce GBdB|", "G G"),
        ("%%score {1 2}", "[K:clef=treble]G,DCD B,DF,D|", "G G"),
        ("%%score [1 2]", "G,DCD B,DF,D|", "G F"),
        ("%%score [1 2]", "DEFG A,DFA|", "G G"),
        ("%%score [2 1]", "G,DCD B,DF,D|", "G G"),
    ],
)
def test_a_left_hand_around_middle_c_is_in_the_bass_clef(grouping, lower, clefs):
    root = score(f"V:1\nB8|\nV:2\n{lower}", f"{grouping}\nM:4/4\nL:1/8")
    assert texts(root, "//clef/sign") == clefs
