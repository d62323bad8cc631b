"""Habits of writing that the standard leaves open. The answers are model-worked."""

import pytest
from support.music import diagnostics, hear, letters, problems, score_of, tune

from abcplay.score.words.rhythms import NO_RHYTHM, RHYTHMS, find_rhythm


@pytest.mark.parametrize(
    ("header", "quarters"),
    [
        ("M:3/4\nL:1/16\nQ:108", 108),
        ("M:3/4\nQ:108\nL:1/16\nR:Sl\u00e4ngpolska", 108),
        ("M:4/4\nL:1/8\nQ:88", 88),
        ("M:4/4\nL:1/8\nQ:90", 45),
        ("M:3/8\nL:1/16\nQ:240", 60),
        ("M:4/4\nL:1/32\nQ:320", 40),
        ("M:4/4\nL:1/4\nQ:40", 40),
        ("M:2/2\nL:1/2\nQ:20", 40),
        ("R:reel\nM:4/4\nL:1/8\nQ:220", 220),
        ("R:reel\nM:4/4\nL:1/8\nQ:400", 200),
        ("R:jig\nM:6/8\nL:1/8\nQ:160", 160),
        ("R:jig\nM:6/8\nL:1/8\nQ:300", 150),
        ("R:polska\nM:3/4\nL:1/16\nQ:280", 70),
        ("R:air\nM:3/4\nL:1/8\nQ:90", 45),
        ("M:4/4\nL:1/16\nQ:1/16=120", 30),
    ],
)
def test_what_a_bare_tempo_counts(header, quarters):
    assert hear(tune("C4|", header)).tempos() == [(0, quarters)]


def test_the_first_bare_tempo_decides_for_the_rest():
    assert hear(tune("C8|[Q:200]C8|", "L:1/8\nQ:80")).tempos() == [(0, 80), (4, 200)]
    assert hear(tune("C8|[Q:80]C8|", "L:1/8\nQ:200")).tempos() == [(0, 100), (4, 40)]


def test_the_note_says_which_was_taken():
    assert "quarter notes" in diagnostics(tune("C", "L:1/16\nQ:108"))[0].message
    assert "unit notes" in diagnostics(tune("C", "L:1/8\nQ:108"))[0].message


@pytest.mark.parametrize(
    ("body", "played", "found"),
    [
        ("!segno!C4|D4!fine!||E4|F4!segno!||", "CDEFCD", []),
        ('G|:SC4|"^Fine"D3:|E|:F4|SG4:|', "GCDCDEFGFGCD", []),
        ("SC4|!fine!D4||E4|]S", "CDECD", []),
        ("V:1\nSC4|!fine!D4||E4S|]\nV:2\nc4|d4||e4|]", "CcDdEeCcDd", []),
        ("SC4|D4||E4S|]", "CDE", ["unplayed-decoration"]),
        ("!fine!C4|SD4||E4S|]", "CDE", ["unplayed-decoration"]),
        ("SC4|!fine!D4||E4S!D.C.!|]", "CDECD", []),
        ("SC4|D4|]", "CD", []),
        ("SC4|D4H||E4S|]", "CDECD", []),
        ("SC4|HD4|E4S|]", "CDE", ["unplayed-decoration"]),
        ('|:C4|1"Fine"D4:|2E4||F4!D.C.!|]', "CDCEFCD", []),
        ('|:C4|1"Fine"D4:|2"Fine"E4||F4!D.C.!|]', "CDCEFCE", []),
        ('|:C4|1D4"To Coda":|2E4!D.C.!||!coda!F4|]', "CDCECDF", []),
        ('C4|"^Fine"D4||"Am;D.C."E4|]', "CDECD", []),
        ('C4|"G segno"D4||"D.S. Am"E4|]', "CDEDE", []),
    ],
)
def test_the_way_back(body, played, found):
    assert (letters(body), problems(body)) == (played, found)


def test_a_chord_and_a_tempo_word_both_count():
    heard = hear('"C"C4|"G7 slower"D4|')
    assert heard.tempos() == [(0, 100), (4, 85)]
    assert heard.track("Bass")[2].pitch % 12 == 7
    assert score_of('"A tempo"C4|').voices[0].bars[0].chords == []


@pytest.mark.parametrize(
    ("body", "changes"),
    [
        ('"C"g3 "F"y "G"y z|', [(0, "C"), (1, "F"), (2, "G")]),
        ('"C"g4 y "G"y y|', [(0, "C"), (2, "G")]),
        ('"C"[eg]2 "F"y "G"z2 "Am"y|', [(0, "C"), (1, "F"), (2, "G"), (3, "Am")]),
        ('c4|"G"y g4|', [(0, "G")]),
        ('g2 y"G"g2|', [(2, "G")]),
    ],
)
def test_spacers_share_out_the_note_before(body, changes):
    bar = score_of(body).voices[0].bars[-1]
    assert [(at / 480, text) for at, text, _ in bar.chords] == changes


def levels(staves, *voices):
    body = "\n".join(f"V:{number}\n{music}" for number, music in enumerate(voices, 1))
    score = score_of(tune(body, f"M:2/4\nL:1/4\n%%score {staves}"))
    return [[n.level for bar in voice.bars for n in bar.notes] for voice in score.voices]


def test_dynamics_hold_under_a_brace():
    assert levels("1 {2|3}", "cc|cc|", "CC|CC|", "!pp!C2|C!f!C|") == [
        [86] * 4,
        [45, 45, 45, 98],
        [45, 45, 98],
    ]
    assert levels("[1 2]", "!pp!c2|", "C2|") == [[45], [86]]


def test_the_voices_of_one_staff_share_their_dynamics():
    assert levels("[(1 2) 3]", "!pp!c2|", "G2|", "C2|") == [[45], [45], [86]]


def test_each_hand_follows_its_own_dynamics():
    found = levels("{(1 2)|(3 4)}", "!pp!c2|", "G2|", "!f!E2|", "C2|")
    assert found == [[45], [45], [98], [98]]


def test_a_hairpin_reaches_the_other_hand():
    upper, lower = levels("{1|2}", "!p!!<(!cd|e!<)!f|!ff!g2|", "CD|EF|G2|")
    assert lower == upper == sorted(set(upper))


@pytest.mark.parametrize(
    ("body", "options", "programs"),
    [
        ('%%MIDI program 42\n|:C2"_Pizz"D2:|', {}, [(0, 42), (2, 45), (4, 42), (6, 45)]),
        ('%%MIDI program 110\n!pizz!C4|"con arco"D4|', {}, [(0, 45), (4, 110)]),
        ('%%MIDI program 40\n"pizz."C4|[I:MIDI program 73]D4|', {}, [(0, 45), (4, 73)]),
        ('%%MIDI program 40\nC4|"pizz."D4|E4|', {"bars": (3, 3)}, [(0, 45)]),
        ('%%MIDI program 40\nC4|"pizz."D4|', {"times": 2}, [(0, 40), (4, 45), (8, 40), (12, 45)]),
        ('C4|"pizzicato"D4|', {"instruments": ((None, 41),)}, [(0, 41), (4, 45)]),
        ('C4|"pizz."D4|', {}, [(0, 0)]),
    ],
)
def test_pizzicato(body, options, programs):
    assert hear(body, **options).values("program_change", "program") == programs


def test_pizzicato_with_no_bow_is_named():
    assert problems('C4|"pizz."D4|') == ["unplayed-text"]
    assert problems('%%MIDI program 40\nC4|"pizz."D4|') == []


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("^F f F, z|", 2),
        ("[^Ff]4|", 1),
        ("^F ^f f F|", 0),
        ("=F f z2|", 0),
        ("^F z3|f4|", 0),
        ("=f ^F f z|", 1),
        ("%%propagate-accidentals pitch\n^F f z2|", 0),
    ],
)
def test_an_accidental_in_another_octave(body, count):
    assert problems(body) == ["octave-accidental"] * count
    assert score_of(body, "octave").diagnostics == ()


@pytest.mark.parametrize("body", ["(C2D2|\nE4)|", "(C4{DE)}|", "(3CDE F2|", "|:(C4|1D4):|2E4)|"])
def test_a_closed_slur_gets_no_note(body):
    assert problems(body) == []


def test_a_flat_typed_after_its_note_is_explained():
    (found,) = diagnostics("C4|F2 Bb A|C4|")
    assert (found.name, found.help) == ("long-bar", "`Bb` is two notes; B flat is written _B")
    assert diagnostics("C4|F2 B b A|C4|")[0].help.startswith("it has 5")
    assert problems("C4|F2 Bb|C4|") == []


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Sl\u00e4ngpolska", "slangpolska"),
        ("polon\u00e4s", "polonas"),
        ("Polonaise", "polonas"),
        ("G\u00e5ngl\u00e5t", "ganglat"),
        ("Engelska", "engelska"),
        ("hambo-polska", "hambo"),
        ("R\u00f8rospols", "pols"),
        ("Telespringar", "springar"),
        ("Reinl\u00e4nder", "schottische"),
        ("Bingsj\u00f6polska", "polska"),
        ("brudmarsch", "march"),
        ("brudvals", "waltz"),
        ("intervals", None),
    ],
)
def test_nordic_dances(written, name):
    assert find_rhythm(written) is RHYTHMS.get(name, NO_RHYTHM)


def test_a_springar_has_its_lilt_and_a_slangpolska_is_even():
    springar, even = (
        hear(tune("CDEFGA|", f"R:{name}\nM:3/4\nL:1/8")) for name in ("springar", "slangpolska")
    )
    assert (springar.tempos(), springar.notes[1].start * 3) == ([(0, 138)], 2)
    assert (even.tempos(), even.notes[1].start * 2) == ([(0, 108)], 1)


def test_a_hairpin_goes_by_time_through_an_overlay():
    (voice,) = score_of('"C"!<(!cdef & C4|').voices
    assert [note.level for note in voice.bars[0].notes] == [86, 86, 94, 102, 110]
