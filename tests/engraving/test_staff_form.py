import pytest
from staff import each_note, score, tags, texts


def bar_lines(root):
    return [texts(bar, "barline/bar-style | barline/*/@*") for bar in root.find("part")]


def test_bar_numbers_are_those_of_the_bars_option():
    root = score("C |: D4 | E3 :| F | G4 |")
    assert texts(root, "//measure/@number") == "0 1 2 2 3"
    assert texts(root, "//measure[@implicit='yes']/@number") == "0 2"


def test_bar_line_shapes():
    assert bar_lines(score("C4 | C4 || C4 [| C2 .| C2 [|] C4 |] C4")) == [
        *("", "light-light", "heavy-light", "dotted", "none", "light-heavy", "light-heavy")
    ]


def test_endings():
    assert bar_lines(score("|: C4 |1,2 D4 | D4 :|3 E4 | E4 | F4 |]")) == [
        "heavy-light forward",
        "regular 1, 2 start",
        "light-heavy 1, 2 stop backward 3",
        "regular 3 start",
        "",
        "light-heavy 3 discontinue",
    ]


def test_an_ending_in_mid_bar_has_no_bar_line_before_it():
    root = score("C2 [1 D2 :|[2 E2 |]")
    assert bar_lines(root)[0] == "none"
    assert texts(root, "//ending[@type='start']") == "1. 2."


def test_endings_in_words():
    assert (
        texts(score('C4 |["first" D4 :|["last" E4 |]'), "//ending[@type='start']") == "first last"
    )
    assert texts(score('C4 |["Chorus" D4 |'), "//words | //ending") == "Chorus"


def test_a_repeat_shows_where_it_goes_back_to():
    assert (
        texts(score("C4 :| D4 || E4 :|"), "//repeat/@direction/ancestor::measure/@number") == "1 3"
    )
    assert bar_lines(score("C4 :| D4 || E4 :|"))[2] == "heavy-light forward light-heavy backward"


def test_a_repeat_of_three_passes_says_so():
    root = score("|:: C4 ::|")
    assert texts(root, "//words | //repeat/@times") == "3\u00d7 3"


def test_jumps():
    root = score('S C4 | D4 O| E2 !fine!E2 | F4 !D.S.alcoda!|| O G4 | "D.C."A4 |')
    found = [(m.get("number"), *s.attrib) for m in root.iter("measure") for s in m.iter("sound")]
    assert found == [
        *(("1", "segno"), ("2", "tocoda"), ("3", "fine")),
        *(("4", "dalsegno"), ("5", "coda"), ("6", "dacapo")),
    ]
    assert texts(root, "//words") == "To Coda Fine D.S. al Coda D.C. al Coda"


def test_a_sign_after_the_last_bar_line_of_a_line_belongs_to_that_line():
    assert texts(score('C4 |]"Fine"\nD4 |'), "//measure[1]//words") == "Fine"


def test_labels_tempos_and_jumps_are_drawn_once():
    root = score("P:A\nV:1\nC4|[Q:3/8=60]!D.C.!C4|\nV:2\nC4|[Q:3/8=60]!D.C.!C4|", 'Q:"Slow" 1/2=40')
    assert tags(root, "part[1]//direction-type/*") == "rehearsal words metronome metronome words"
    assert texts(root, "//sound/@tempo") == "80 90"
    assert not root.xpath("part[2]//direction")


def test_meters():
    root = score("C4 |[M:C|] C4 |[M:2+3/8] C5/2 |[M:none] C |", "M:C\nL:1/4")
    assert texts(root, "//time/@symbol | //time/*") == "common 4 4 cut 2 2 2+3 8 "


def test_a_key_in_mid_bar_stands_at_its_place():
    root = score("C D [K:D] E F |")
    assert [texts(bar, ".//fifths | .//step") for bar in root.find("part")] == ["0 C D", "2 E F"]
    assert bar_lines(root)[0] == "none"


@pytest.mark.parametrize(
    ("header", "starts"), [("", "2 4 5"), ("I:linebreak $\n", "5"), ("%%continueall\n", "")]
)
def test_lines_break_as_in_the_source(header, starts):
    root = score("C4 |\nC4 |\\ % on\nC4 |\nC4 |$ C4 |", f"{header}M:4/4\nL:1/4")
    assert texts(root, "//measure[print/@new-system]/@number") == starts


def test_music_with_no_bar_lines_can_be_broken_into_lines():
    root = score("CD EF GA Bc " * 4, "M:none\nL:1/8")
    assert bar_lines(root) == ["none", "none", "none", "light-heavy"]


def test_a_title_in_the_music_starts_a_line():
    root = score("C4 |\\\nT:Trio\nD4 |")
    assert texts(root, "//measure[print]//words") == "Trio"


VOICES = "V:S name=Soprano\nc4|\nV:A\nG4|\nV:T\nC4|\nV:B\nC,4|"


@pytest.mark.parametrize(
    ("grouping", "parts", "groups"),
    [
        ("", ["C5", "G4", "C4", "C3"], ""),
        ("%%score [(S A) | (T B)]", ["C5 G4", "C4 C3"], "bracket yes"),
        ("%%staves [(S A) | (T B)]", ["C5 G4", "C4 C3"], "bracket no"),
        ("%%score [B {T A}] nobody", ["C3", "C4 G4", "C5"], "bracket no"),
        ("%%staves S A", ["C5", "G4", "C4", "C3"], "none yes"),
        ("%%score {(S | A) [T} ] )(", ["C5 G4 C4", "C3"], ""),
    ],
)
def test_groups(grouping, parts, groups):
    root = score(VOICES, f"{grouping}\nM:4/4\nL:1/4".strip())
    found = [
        [p.findtext("step") + p.findtext("octave") for p in part.iter("pitch")]
        for part in root.iter("part")
    ]
    assert [" ".join(part) for part in found] == parts
    assert texts(root, "//part-group/*") == groups


def test_a_brace_is_one_part_on_two_staves():
    root = score(VOICES, "%%score {(S A) | (T B)}\nM:4/4\nL:1/4")
    assert texts(root, "//part-name | //staves | //clef/sign") == "Soprano 2 G F"
    assert each_note(root, "voice | stem | staff") == "1+up+1 2+down+1 5+up+2 6+down+2"


def test_voices_that_transpose_differently_do_not_share_a_staff():
    assert len(score("V:1\nC|\nV:2 transpose=2\nC|", "%%score (1 2)").findall("part")) == 2


def test_a_voice_may_ask_to_merge_and_say_which_way_its_stems_go():
    root = score("V:1 down\nC|\nV:2 merge stem=up\nE|")
    assert len(root.findall("part")) == 1
    assert each_note(root, "stem") == "down up"


@pytest.mark.parametrize(
    ("body", "signs"),
    [
        ("G4|SC4|!fine!D4||E4 S|]", "2:segno 3:Fine 4:D.S. al Fine"),
        ("SC4|D4 S|\nE4|]", "1:segno 2:segno"),
        ("C4 S|D4 !D.S.!|]", "2:segno 2:D.S."),
        ('C4 H||D4 "Da Capo"y|]', "1:Fine 2:Da Capo al Fine"),
        ('C4 "Fine"|D4 "D.C. senza rep."|]', "1:Fine 2:D.C. al Fine 2:senza rep."),
        ("C4|OD4|E4 !D.C.!|OF4|]", "1:To Coda 3:D.C. al Coda 4:coda"),
    ],
)
def test_jumps_stand_where_they_are_taken_and_say_what_is_played(body, signs):
    found = [
        f"{bar.get('number')}:{sign.text or sign.tag}"
        for bar in score(body).iter("measure")
        for sign in bar.xpath("direction/direction-type/*")
    ]
    assert " ".join(found) == signs


def test_a_last_ending_has_no_repeat_sign_that_is_not_taken():
    assert bar_lines(score("|: C4 |1 D4 :|2 E4 :| F4 |]"))[2].endswith("light-light 2 discontinue")


def test_a_voice_may_have_a_short_name_for_later_staves():
    assert texts(score('V:1 name="Violin" snm="Vl."\nC|'), "//part-abbreviation") == "Vl."


@pytest.mark.parametrize(
    ("directive", "middle", "staves"),
    [
        ("staves {1 2 3}", "E", "1 1 2"),
        ("score {1 *2 3}", "E,", "1 2 2"),
        ("score {1 2 3}", "E", "1 2 3"),
    ],
)
def test_a_floating_voice_goes_on_the_nearer_staff(directive, middle, staves):
    root = score(f"V:1\nc4|\nV:2\n{middle}4|\nV:3\nC,4|", f"%%{directive}\nM:4/4\nL:1/4")
    assert texts(root, "//note/staff") == staves


@pytest.mark.parametrize(
    ("field", "clef"),
    [
        ("clef=bass middle=d octave=-2", "F 4"),
        ("alto m=A,", "C 4"),
        ("treble-8 middle=B", "G 2 -1"),
    ],
)
def test_the_middle_line_places_the_clef(field, clef):
    assert texts(score(f"V:1 {field}\nd4|"), "//clef/*") == clef


FOUR = "V:1\nc4|\n{}V:2\nG4|\nV:3\nC4|\nV:4\nC,4|"
TWO = "V:1\n[Gc]4|\n{}V:2\n[C,C]4|"


@pytest.mark.parametrize(
    ("body", "grouping", "names"),
    [
        (FOUR.format(""), "1 2 3 4", ["Soprano", "Alto", "Tenor", "Bass"]),
        (FOUR.format(""), "[(1 2) (3 4)]", ["Soprano\nAlto", "Tenor\nBass"]),
        (FOUR.format("w:la\n"), "{(1 2) (3 4)}", ["Soprano\nAlto", "Tenor\nBass"]),
        (TWO.format("w:la\n"), "{1 2}", ["Soprano\nAlto", "Tenor\nBass"]),
        (FOUR.format(""), "{(1 2) (3 4)}", []),
        ("V:1\nc4|\nV:2\nC4|", "1 2", []),
    ],
)
def test_the_parts_of_a_choir_are_named_but_not_those_of_a_keyboard(body, grouping, names):
    root = score(body, f"%%score {grouping}\nM:4/4\nL:1/4")
    assert root.xpath("//part-name[not(@print-object)]/text()") == names
