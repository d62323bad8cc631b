import pytest
from support.music import hear, letters, problems, tune

WHOLE = "M:4/4\nL:1/1"


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ("C|D:|E|]", "CDCDE"),
        ("C|:D:|E|]", "CDDE"),
        ("C:|D:|", "CCDD"),
        ("C::D:|", "CCDD"),
        ("C:|:D:||:E:|", "CCDDEE"),
        ("C||D:|", "CDD"),
        ("|:C||D:|", "CDCD"),
        ("|::C::|", "CCC"),
        ("|:C|1D|E:|2F|G|]", "CDECFG"),
        ("|:C|[1,3D:|[2,4E:|F|]", "CDCECDCEF"),
        ("|:C|[1-3D:|[4E|]", "CDCDCDCE"),
        ("C|1D:|2E||F:|", "CDCEFF"),
        ("C|D!fine!||E!D.C.!|]", "CDECD"),
        ('C|"Fine"D||"_Da Capo"E|]', "CDECD"),
        ("C|!segno!D|E!D.S.!|]", "CDEDE"),
        ("|:C|1D:|2E||F!D.C.!|]", "CDCEFCEF"),
        ('C|D"To Coda"|E"D.C. al Coda"||!coda!F|]', "CDECDF"),
        ("C|SD|OE|F!D.S.!||OG|]", "CDEFDG"),
        ('C"Fine"|D"D.C. al Fine"||E:|F"D.C. al Fine"|]', "CDCEEFC"),
        ("SC!fine!||D!D.S.!||SE!fine!||F!D.S.!|]", "CDCEFE"),
        ("C|D|]!fine!\nE|F!D.C.!|]", "CDEFCD"),
        ('C|D||"D.C."\nE|F|]', "CDCDEF"),
        ('"Ending"C|"Cho"D|]', "CD"),
    ],
)
def test_playing_order(body, order):
    assert (letters(tune(body, WHOLE)), problems(tune(body, WHOLE))) == (order, [])


@pytest.mark.parametrize(
    ("field", "order"),
    [("BAB", "DDCDD"), ("A2B", "CCDD"), ("(A.B)2A", "CDDCDDC"), ("Play it twice", "CDD")],
)
def test_part_order(field, order):
    assert letters(tune("P:A\nC|\nP:B\n|:D:|", f"{WHOLE}\nP:{field}")) == order


def starts(heard, voice):
    return [note.start for note in heard.track(voice)]


def test_a_jump_in_the_top_voice_holds_for_all():
    heard = hear(tune("V:1\nc!fine!|d!D.C.!|\nV:2\nC|D|", WHOLE), plain=True)
    assert [note.pitch for note in heard.track("2")] == [60, 62, 60]


def test_a_voice_named_under_a_later_part_waits_for_it():
    heard = hear(tune("P:A\n|:C|C:|\nP:B\nV:1\nD|\nV:2\nF|", f"{WHOLE}\nP:ABB"))
    assert starts(heard, "2") == [16, 20]


def test_a_label_above_the_voices_is_for_all_however_they_spell_their_repeats():
    heard = hear(tune("P:A\nV:1\nC|C|\nV:2\n|:c:|\nP:B\nV:1\nF|\nV:2\nf|", f"{WHOLE}\nP:BA"))
    assert [note.pitch for note in heard.notes] == [65, 77, 60, 72, 60, 72]


def test_a_voice_sits_out_a_part():
    body = "P:A\nV:1\nC|\nV:2\nE|\nP:B\nV:1\n|:D:|\nP:C\nV:1\nG|\nV:2\nB|"
    text = tune(body, f"{WHOLE}\nP:ABC")
    assert (starts(hear(text), "2"), problems(text)) == ([0, 12], [])


def test_each_voice_may_have_a_block_with_its_own_labels():
    text = tune("P:A\nV:1\nC|\nP:B\nD|\nP:A\nV:2\nE|\nP:B\nF|", f"{WHOLE}\nP:BA")
    assert (letters(text), problems(text)) == ("DFCE", [])


def test_fine_waits_for_a_tie_and_for_every_voice():
    assert hear('C4|"Fine"G2-G C|A4!D.C.!|]', plain=True).notes[-1][1:3] == (67, 3)
    assert problems("V:1\nC4|!fine!D2 EF|G4!D.C.!|]\nV:2\nc4|!fine!d2 e2|g4!D.C.!|]") == []


def test_a_header_directive_counts_once_in_any_part_order():
    assert letters(tune("P:A\nC|\nP:B\nD|", f"{WHOLE}\nP:BA\n%%MIDI rtranspose 12")) == "dc"


def test_a_voice_written_below_the_whole_tune_starts_with_it():
    heard = hear(tune("V:1\nP:A\nC|\nP:B\nD|\nV:2\nE|F|", f"{WHOLE}\nP:BA"))
    assert [(note.start, note.pitch) for note in heard.track("2")] == [(0, 65), (4, 64)]
