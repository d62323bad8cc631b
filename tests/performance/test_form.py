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
        ('"Ending"C|"Dc"D|]', "CD"),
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


def test_a_voice_written_below_the_whole_tune_starts_with_it():
    heard = hear(tune("V:1\nP:A\nC|\nP:B\nD|\nV:2\nE|F|", f"{WHOLE}\nP:BA"))
    assert [(note.start, note.pitch) for note in heard.track("2")] == [(0, 65), (4, 64)]
