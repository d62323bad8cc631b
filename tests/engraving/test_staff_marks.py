import pytest
from staff import each_note, score, tags, texts


@pytest.mark.parametrize(
    ("written", "kind"),
    [
        ("Am", "minor"),
        ("G7", "dominant"),
        ("Cmaj7", "major-seventh"),
        ("Bm7b5", "half-diminished"),
        ("C7#9", "dominant 9 1 add"),
        ("D7sus4", "suspended-fourth 7 0 add"),
        ("N.C.", "none"),
    ],
)
def test_chord_symbols(written, kind):
    root = score(f'"{written}"C')
    assert texts(root, "//kind | //degree/*") == kind
    assert written.endswith(texts(root, "//kind/@text"))


@pytest.mark.parametrize(
    ("written", "drawn"),
    [
        (".", "staccato"),
        ("T", "trill-mark"),
        ('"tr"', "trill-mark"),
        ("~", "turn other-ornament"),
        ("M", "mordent"),
        ("P", "inverted-mordent"),
        ("u!3!", "up-bow fingering"),
        ("!>!!tenuto!", "accent tenuto"),
        ("!//!", "tremolo"),
        ("!unheard-of!", ""),
    ],
)
def test_decorations(written, drawn):
    assert tags(score(f"{written}{{g}}C"), "//note[not(grace)]/notations/*/*") == drawn


def test_a_fermata_on_a_bar_line_and_in_a_lower_voice():
    assert tags(score("C4 H|| D4"), "//fermata/..") == "barline"
    assert texts(score("Hc4 & HC4"), "//fermata/@type") == "upright inverted"


@pytest.mark.parametrize(
    ("body", "slurs"),
    [
        ("(C D) E", "start stop -"),
        ("(C (D) E)", "start stop+start stop"),
        ("((C D) E)", "start+start stop stop"),
        ("C (| D E |) F", "- start stop -"),
        ("({d}C) D", "start stop -"),
        ("[(CE] [D)F] G", "start - stop - -"),
        ("C) (D) (E", "- - -"),
    ],
)
def test_slurs(body, slurs):
    assert each_note(score(body), "notations/slur/@type") == slurs


def test_dynamics_and_hairpins():
    root = score("!p!!<(!C D !<)!!sfz!E !cresc!F | !>(!G4 |")
    assert tags(root, "//dynamics/*") == "p sfz"
    assert texts(root, "//wedge/@type | //words") == "crescendo stop cresc. dim."
    assert set(root.xpath("//direction/@placement")) == {"below"}


def test_dynamics_keep_clear_of_the_words():
    assert texts(score("!f!C\nw:la"), "//direction/@placement") == "above"


def test_lines_over_several_notes():
    root = score("!ped!!trill(!C !trill)!D !8va(!c' !8va)!d' !ped-up!|")
    assert each_note(root, ".//wavy-line/@type") == "start stop - -"
    assert texts(root, "//pedal/@type | //octave-shift/@type") == "start down stop stop"


def test_an_ottava_is_left_out_on_a_shared_staff():
    assert not score("!8va(!c'2 !8va)!d'2 & C4 & !8vb(!").xpath("//octave-shift")


def test_annotations():
    root = score('"^up\\nhere"C "_down"D "@1,2rit."E ""F')
    assert [words.text for words in root.iter("words")] == ["up\nhere", "down", "rit."]
    assert texts(root, "//direction/@placement") == "above below above"


def test_every_verse_is_there_with_its_hyphens_and_held_syllables():
    root = score("C D E z | [FA] G A B |\nw:Glo-ri-a, oh__ my\nw:* two")
    first = "lyric[@number=1]"
    assert each_note(root, f"{first}/text") == "Glo ri a, - oh - - - my"
    assert each_note(root, f"{first}/syllabic") == "begin middle end - single - - - single"
    assert each_note(root, f"{first}/extend/@type") == "- - - - start - - stop -"
    assert texts(root, "//lyric[@number=2]/text") == "two"


def test_two_singers_on_one_staff_have_words_above_and_below():
    root = score("V:1\nc4|\nw:up\nV:2\nC4|\nw:down", "%%score (1 2)")
    assert each_note(root, "lyric/@placement") == "above -"


@pytest.mark.parametrize(
    ("body", "slurs"),
    [
        ("{(AB)}c4", "start stop -"),
        ("{(AB}c4)", "start - stop"),
        ("{A(Bc)}d (ef)", "- start stop - start stop"),
        ("(c {(AB)}d)", "start start stop stop"),
    ],
)
def test_slurs_in_graces(body, slurs):
    assert each_note(score(body), "notations/slur/@type") == slurs


def test_a_slide_is_a_scoop_and_a_roll_is_no_mere_turn():
    root = score("A Jf !slide!e ~d | !roll!d2 !turn!d2 |")
    assert each_note(root, ".//scoop/../../../type") == "- quarter quarter - - -"
    assert each_note(root, ".//other-ornament") == "- - - roll roll -"


@pytest.mark.parametrize(
    ("body", "styles"),
    [
        ("A.-A A-A", "dashed - - -"),
        ("A5/2.-A", "- dashed -"),
        ("A.-B", "dashed -"),
        ("[A.-c][Ac]", "dashed - - -"),
        (".(cB)", "dashed -"),
    ],
)
def test_dotted_ties_and_slurs(body, styles):
    assert each_note(score(body), "notations/*/@line-type") == styles


def test_brackets_typed_beside_a_note_stand_around_its_head():
    root = score('"<("">)"C D')
    assert each_note(root, "notehead/@parentheses") == "yes -"
    assert not root.xpath("//words")


def test_pizzicato_and_arco_are_words():
    assert texts(score('"^pizz."C !arco!D'), "//words") == "pizz. arco"


def test_several_annotations_on_one_note_read_from_the_top_down():
    root = score('"^one""^two""_low"C "^three"D')
    assert [words.text for words in root.iter("words")] == ["one\ntwo", "low", "three"]
