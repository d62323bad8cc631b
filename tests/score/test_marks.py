import pytest
from support.music import hear, problems, tune


def struck(body):
    return [note.pitch for note in hear(body).track("1")]


@pytest.mark.parametrize(
    ("body", "pitches"),
    [
        ("!///!C", [60] * 8),
        ("!/!C/", [60] * 2),
        ("!/![CE]", [60, 64] * 2),
        ("C!trem2!E", [60, 64] * 4),
        ("[PCG]", [60, 67, 62, 60]),
        ("P[CG]", [60, 67, 69, 67]),
        ("[{d}CE]", [74, 60, 64]),
        ("c2{Bc}z", [72, 71, 72]),
        ("|:c4{B}:|d", [72, 71, 72, 71, 74]),
        ("c-c{B}", [72, 71]),
        ("c2-{d}c2", [72, 74, 72]),
        ("^c4-|Pc", [73, 73, 74, 73]),
        ('"^tr"C/4', [60, 62, 60]),
    ],
)
def test_ornaments(body, pitches):
    assert (struck(body), problems(body)) == (pitches, [])


def test_graces_leave_a_tie_whole_in_the_plain_form():
    assert [str(note) for note in hear("c2-{d}c2", plain=True).notes] == ["72@0+4"]


def test_the_pedal_is_changed_at_each_mark_and_let_up_at_the_end():
    assert hear("|:!ped!C2!ped!D2:|").controls(64) == "127@0 0@2 127@2 0@4 127@4 0@6 127@6 0@8"
    assert hear('"_Ped."C2"_*"D2|E4|').controls(64) == "127@0 0@2"
    assert hear("!ped!C4", plain=True).controls(64) == ""


def test_the_staves_of_a_piano_share_the_pedal():
    heard = hear(tune("V:S\nc4|\nV:R\nE4|\nV:L\n!ped!C,4|", "L:1/4\n%%score S {R | L}"))
    pedalled = {name for _, name, m in heard.events if m.is_cc(64)}
    assert pedalled == {"R", "L"}


def test_controls_keep_their_order_and_a_bank_precedes_its_program():
    lines = [
        "program 5",
        "control 0 1",
        "control 101 0",
        "control 6 2",
        "control 101 1",
        "control 6 9",
    ]
    heard = hear("".join(f"%%MIDI {line}\n" for line in lines) + "C|\n%%MIDI voice bank=3\nD|")
    sent = [m.bytes()[1:] for _, _, m in heard.events if m.type.endswith("_change")]
    assert sent == [[7, 100], [0, 1], [5], [101, 0], [6, 2], [101, 1], [6, 9], [0, 2], [5]]


@pytest.mark.parametrize(
    ("symbol", "classes"),
    [
        ("C^", {0, 4, 7, 11}),
        ("Cm^7", {0, 3, 7, 11}),
        ("C\u25b37", {0, 4, 7, 11}),
        ("CMA7", {0, 4, 7, 11}),
        ("C0", {0, 3, 6}),
        ("C7(13)", {0, 4, 7, 9, 10}),
        ("C(add9)", {0, 2, 4, 7}),
        ("C7(b9,13)", {0, 1, 4, 7, 9, 10}),
        ("C7(no3)", {0, 7, 10}),
        ("C Minor", {0, 3, 7}),
        ("Cdom7", {0, 4, 7, 10}),
        ("Cmadd9", {0, 2, 3, 7}),
        ("Cm+7", {0, 3, 7, 11}),
        ("C7M", {0, 4, 7, 11}),
        ("C7alt", {0, 3, 4, 8, 10}),
    ],
)
def test_chord_spellings(symbol, classes):
    assert {note.pitch % 12 for note in hear(f'"{symbol}"z4').notes} == classes
    assert problems(f'"{symbol}"z4') == []


@pytest.mark.parametrize("text", ["N/C", "_n.c.", "(N.C.)", "^no chord", "Break", "^(tacet)"])
def test_ways_to_write_no_chord(text):
    assert max(note.start for note in hear(f'"C"z4|"{text}"z4|').notes) < 4


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("%%swing 0.6", "unplayed-directive"),
        ("I:transpose 2", "unplayed-directive"),
        ("%%soundfont pipes.sf2", "unplayed-directive"),
        ("%%somethingnew", "unplayed-directive"),
        ("%%propagate-accidentals sometimes", "unplayed-directive"),
        ("%%MIDI voice 9 mute", "unplayed-midi"),
        ("z4 & [I:MIDI program 3]z4|", "unplayed-midi"),
        ("Y:what", "unplayed-field"),
        ("K:C tuning=53", "unplayed-field"),
        ("V:1 instrument=violin", "unplayed-field"),
        ('Q:"Grazioso"', "unplayed-field"),
        ("z4|\nR:jig", "unplayed-field"),
        ("!fade!", "unplayed-decoration"),
        ("!Dead!", "unplayed-decoration"),
        ("!-(!", "unplayed-decoration"),
        ("{a>b}", "unplayed-decoration"),
        ("{g}z4|", "unplayed-decoration"),
        ("C4|\ns:!p! !f!", "unplayed-decoration"),
        ('"H7x"', "unplayed-chord"),
        ('"Dm G7"', "unplayed-chord"),
        ('"^8va"', "unplayed-text"),
        ('"_pizz."', "unplayed-text"),
        ('"^play this bar 3 times"', "unplayed-text"),
        ('"^Sforzatissimo"', "unplayed-text"),
        ('"^back to the top"', "unplayed-text"),
        ('"^MM=60"', "unplayed-text"),
        ('"1."', "unplayed-text"),
        ('C4"^D.C. (with repeats)"|', "unplayed-text"),
        ('"Cxyz7"', "unplayed-chord"),
        ("%%gchord fzcz", "unplayed-directive"),
        ("%%nobarlines", "unplayed-directive"),
        ("V:1 octave -1", "unplayed-field"),
        ('Q:1/4=60 "Swing"', "unplayed-field"),
        ("Q:1/4=60\n\nX:1\nT:t\nL:1/4\nK:C", "unplayed-field"),
        ("P:Up an octave", "unplayed-text"),
    ],
)
def test_what_is_not_played_is_named(line, name):
    assert problems(f"{line}\nC4|") == [name]


@pytest.mark.parametrize(
    "line",
    [
        "%%pagewidth 21cm\n%%gchordfont Times 12\n%%staves [1]\nI:linebreak $\n%%MIDI gchordon",
        "%% a comment\n%%%%%%%%\n%%myapp:id 7\nI:Lead down the middle",
        'V:1 name="Flute" snm=Fl stem=up middle=B stafflines=5',
        "N:played twice\nW:repeat\nr:slowly",
        "!3!!upbow!!longphrase!!courtesy!",
        "%%deco star 3 dstar 10 0 0\n!star!",
        "U:T=!nil!\nT",
        '"^Chorus""_(a) var.""<(""^see the manuscript""(Am)""^1"" "',
        '%%MIDI chordname odd 0 1 2\n"Codd"',
        "P:Coda",
        '"^Amen""^Clarinet""^Pipes""^Fig. 1"!1-2!',
        "C4|\nw:a_.",
    ],
)
def test_what_cannot_change_the_sound_gets_no_word(line):
    assert problems(f"{line}\nC4|") == []


def test_a_book_gets_one_note_for_its_header_and_notes_fail_nothing(cli, tmp_path):
    (tmp_path / "book.abc").write_text("%%temperament 53\n\n" + "\n".join([tune("C")] * 3))
    checked = cli("book.abc", "--check")
    assert (checked.status, checked.out) == (0, "Checked 3 tunes: 1 note\n")
    assert checked.err.count("book.abc:1:1: note[unplayed-directive]") == 1
    assert cli("book.abc", "--strict", "-o", "out/") == (0, "Wrote 3 files to out/\n", "")
