"""Habits and slips that real tunebooks have."""

import pytest
from support.music import diagnostics, hear, letters, pitches, problems, tune, written

import abcplay
from abcplay.notation.ast import Mark
from abcplay.notation.diagnostics import excerpt


def quoted(text):
    bars = abcplay.parse(tune(text))[0].voices[0].bars
    return [e.text for bar in bars for e in bar.layers[0] if type(e) is Mark and e.kind == "text"]


@pytest.mark.parametrize(
    ("first", "second", "played"),
    [
        ("1.3 ", "2.4 ", "CDCECDCE"),
        ("[1.3.", "[2.4.", "CDCECDCE"),
        ("1. 3. ", "2. 4. ", "CDCECDCE"),
        ("1.2. ", "3. ", "CDCDCE"),
        ("1.-3. ", "4.\n", "CDCDCDCE"),
        ("1.2,3 ", "4 ", "CDCDCDCE"),
        ("1&2 ", "3 ", "CDCDCE"),
    ],
)
def test_endings_with_full_stops(first, second, played):
    last = ":|" if "4" in second and "2" in second else "|]"
    text = f"|:C4|{first}D4:|{second}E4{last}"
    assert (letters(text), problems(text)) == (played, [])
    assert {note.length for note in hear(text).notes if note.pitch == 62} == {
        note.length for note in hear(text).notes if note.pitch == 60
    }  # no full stop is a staccato


@pytest.mark.parametrize("stray", ["240", "[1789 ", "45 ", "1-999 ", "9" * 5000])
def test_a_number_too_large_for_an_ending_is_a_stray(stray):
    text = f"|:C4|{stray}D4:|E4|]"
    assert (letters(text), problems(text)) == ("CDCDE", ["stray-character"])


def test_an_ending_may_follow_on_from_many():
    assert letters("|:C4|1-20 D4:|21 E4|]") == "CD" * 20 + "CE"


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("[zC3] [xE2] G2|", "60@0+3 64@1+2 67@2+2"),
        ("[z/C]2 E|", "60@0+2 64@1+1"),
        ("[C2z] [Ez2G] C|", "60@0+2 64@2+1 67@2+1 60@3+1"),
        ("[z2] C2|", "60@2+2"),
        ("(3[zC2]DE|", "60@0+4/3 62@2/3+2/3 64@4/3+2/3"),
    ],
)
def test_a_rest_in_a_chord_counts_only_as_its_first_member(text, notes):
    assert (written(text), problems(text)) == (notes, ["chord-content"])


@pytest.mark.parametrize(
    "header",
    [
        "S:see volume\nB, page 12\nM:4/4",
        "M:4/4\nA. Cage\n1790",
        "N:bar 3 is\nAB|cd ef|",
        "M:4/4\nAB|cd\nL:1/4",
    ],
)
def test_a_stray_line_above_the_key_is_never_music(header):
    text = tune("DF|", header, "D")
    assert (pitches(text), set(problems(text))) == ([62, 66], {"stray-text"})


@pytest.mark.parametrize(
    "music", ["CF|\nK:G\nF|", "[K:C]CF\nM:3/4\nK:G\nF|", "CF^F\nK:G", "CF|\nw:a b\nK:G\nF|"]
)
def test_music_is_still_played_where_the_header_has_no_key(music):
    assert pitches(f"X:1\nT:t\nL:1/4\n{music}\n") == [60, 65, 66]


@pytest.mark.parametrize(
    ("unit", "length"),
    [("18", "1/2"), ("116", "1/4"), ("14", "1"), ("132", "1/8"), ("1\\4", "1"), ("16", "1/4")],
)
def test_a_unit_length_with_no_slash(unit, length):
    for text in tune("C", f"L:{unit}"), f"[L:{unit}]C":
        assert (written(text), problems(text)) == (f"60@0+{length}", ["bad-unit-length"])


def test_a_meter_with_no_slash():
    (found,) = diagnostics(tune("CDE FGA|c6|c6|", "M:68"))
    assert (found.name, found.help) == ("bad-meter", "played as M:6/8")


@pytest.mark.parametrize(
    ("text", "chords", "played", "unclosed"),
    [
        ('"G"G4|"Em EF G2|', ["G", "Em"], "GEFG", ['"Em']),
        ('"Em EF G2|"G"G4|"D7"A4|', ["Em", "G", "D7"], "EFGGA", ['"Em']),
        ('"G"GA "D7/F# EF "G"|G4|', ["G", "D7/F#", "G"], "GAEFG", ['"D7/F#']),
        ('"Em EF G2|"Am A4|', ["Em", "Am"], "EFGA", ['"Em', '"Am']),
        ('"EmE2F2|"C"G4| % a "disc"', ["Em", "C"], "EFG", ['"Em']),
        ('"^slowly C4|"G"D4|', ["G"], "D", ['"^slowly C4']),
        ('C4|"A fine air|D4|', [], "CD", ['"A fine air']),
        ('C4"|"G2"|"G2D2|', ["|", "|"], "CGGD", []),
        ('"^or AB|cd"G4|', ["^or AB|cd"], "G", []),
        ("\u201cG7\u2033C2\u2033Am\u201dD2|", ["G7", "Am"], "CD", []),
        ("&#8220;G7&#8243;C4|", ["G7"], "C", []),
    ],
)
def test_an_unclosed_chord_symbol_ends_at_the_first_space(text, chords, played, unclosed):
    assert (quoted(text), letters(text)) == (chords, played)
    assert [excerpt(d)[1] for d in diagnostics(text) if d.name == "unclosed-quote"] == unclosed


def test_an_inch_mark_in_a_title_is_one():
    assert abcplay.parse("X:1\nT:The 12\u2033 Reel\nK:C\nC")[0].title == "The 12\u2033 Reel"


@pytest.mark.parametrize(
    ("words", "sung"),
    [
        ("of\u00a0a far day", "of a@0 far@1 day@2"),
        ("\u00e0\u202f\u00e9 far\n+:a\u00a0b c", "\u00e0 \u00e9@0 far@1 a b@2 c@3"),
        (" of\u00a0a\u00a0far", "of@0 a@1 far@2"),
        ("of,\u00a0a \u00a0far", "of,@0 a@1 far@2"),
    ],
)
def test_a_no_break_space_joins_words_among_ordinary_spaces(words, sung):
    assert hear(f"CDEF|\nw:{words}").lyrics() == sung


@pytest.mark.parametrize(
    ("key", "usual"),
    [
        *(("H", "B"), ("Hm", "Bm"), ("H-dur", "B"), ("Hmoll", "Bm"), ("H dorian", "BDor")),
        *(("Hphr", "BPhr"), ("Es", "Eb"), ("Fism", "F#m"), ("Sol", "G"), ("Sibm", "Bbm")),
        *(
            ("h-moll", "Bm"),
            ("fis-moll", "F#m"),
            ("Hp", "Hp"),
            ("Faeo", "Fm"),
            ("Dion", "D"),
            ("Ddor", "DDor"),
        ),
    ],
)
def test_keys_by_their_names_in_other_countries(key, usual):
    (piece,) = abcplay.parse(tune("C", key=key))
    assert (piece.header.key.name, piece.diagnostics) == (usual, ())


@pytest.mark.parametrize(
    ("typed", "meant"), [("F#2", "^F2"), ("c'#/", "^c'/"), ("B\u266d", "_B"), ("[DF#]", "[D^F]")]
)
def test_an_accidental_after_its_note_is_played_and_explained(typed, meant):
    (found,) = diagnostics(typed)
    assert written(typed) == written(meant)
    assert found.name == "malformed-note" and found.help.split()[-1] in meant


@pytest.mark.parametrize(
    "text", ["I: ^C4 I C4 :I", "l:^C4 l C4:l", "|:^C4I C4:|", "^C4lC4l^C4lC4ll"]
)
def test_a_letter_for_a_bar_line_is_played_and_explained(text):
    assert pitches(text) == [61, 60, 61, 60]
    assert {(d.name, "type |" in d.help) for d in diagnostics(text)} == {("stray-character", True)}


def test_a_letter_that_may_be_a_decoration_is_no_bar_line():
    assert pitches("|^C2 IC2|") == [61, 61] and "|" in diagnostics("|^C2 IC2|")[0].help
    assert problems("U:I=!accent!\nC2 I C2") == []


def test_a_voice_named_just_above_the_key_starts_the_music():
    text = tune("c4|]\nV:2\nC4|]", "L:1/4\nV:1")
    assert (written(text), problems(text)) == ("60@0+4 72@0+4", [])


def test_a_key_below_a_new_title_is_for_every_voice():
    voices = "V:1\nF4|\nV:2\nF,4|\n"
    assert pitches(f"{voices}T:Trio\nK:G\n{voices}") == [53, 65, 54, 66]
    assert pitches(f"{voices}K:G\n{voices}") == [53, 65, 54, 65]


def test_a_tilde_in_words():
    assert hear("CDE\nw:a~b \\~ ni\\~no").lyrics() == "a b@0 ~@1 ni\u00f1o@2"
