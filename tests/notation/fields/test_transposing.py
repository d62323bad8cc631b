import pytest
from support.music import hear, pitches, problems, tune


@pytest.mark.parametrize(
    ("text", "heard"),
    [
        (tune("C", key="C sound=c_B"), [58]),
        (tune("C", key="C shift=CD sound=cC"), [50]),
        (tune("C[K:shift=CG]C[K:G]C[K:shift=CC]C"), [60, 67, 67, 60]),
        (tune("V:1\nC\nV:2\nE", "V:1 sound=cF\nV:2 score=CG"), [53, 64]),
        (tune("[V:1 instrument=_E,]c"), [51]),
        (tune("[V:1 instrument=_B;abc@concert]c"), [72]),
        (tune("[V:1 instrument=F/_B]c"), [70]),
        (tune("C", "I:shift Cc"), [72]),
        (tune("C[I:octave 1]C\n%%octave=-1\nC", "I:octave=-2"), [36, 72, 48]),
        (tune("V:1\nC\nV:2\nC", "V:1\nI:octave=1\nV:2"), [60, 72]),
        (tune("!8va(!c'd'!8va)!e"), [84, 86, 76]),
        (tune("BEA", key="B flat"), [70, 63, 69]),
        (tune("FGD", key="F-sharp Minor"), [66, 68, 62]),
        (tune("BE[K:Eflat major]A", key="B b"), [70, 63, 68]),
        (tune("FB", key="D-minor"), [65, 70]),
        (tune("FB[K:e flat major]E", key="D harmonic minor"), [65, 70, 63]),
        (tune("FB", key="D-moll nostem"), [65, 70]),
        (tune("z2^F2 & F2z2|"), [65, 66]),
        (tune("F2[K:G]F2 & F,2F,2|F4"), [53, 65, 54, 66, 66]),
    ],
)
def test_pitches(text, heard):
    assert (pitches(text), problems(text)) == (heard, [])


def test_a_grace_accidental_holds_for_graces_alone():
    struck = [note.pitch for note in hear("{^f}g{f}gf{f}^f|{f}g").notes]
    assert struck == [78, 79, 78, 79, 77, 78, 78, 77, 79]


@pytest.mark.parametrize(
    "text", [tune("A4", key="HP sound=cd"), tune("[V:1 shift=CD]A4", key="Hp")]
)
def test_drones_follow_a_transposition(text):
    assert {note.pitch for note in hear(text).track("Drone")} == {47, 59}


@pytest.mark.parametrize(
    ("text", "drums"),
    [
        (
            tune("F^gg", "I:percmap F kick\n%%percmap ^g o-h-h x\n%%percmap g 42", "D perc"),
            "36@0 46@1/2 42@1",
        ),
        (tune("%%MIDI drummap c Acoustic Snare\nc", key="C clef=perc transpose=5"), "38@0"),
        ("%%percmap c D,,\n\n" + tune("[V:1 clef=perc shift=CG]c"), "38@0"),
        (tune("V:1 perc\nI:percmap c c 38 normal\nI:percmap d * 42 x\ncd", key="HP"), "38@0 42@1"),
        (tune("%%percmap e crash-cymbal\n[V:1 perc]ec", key="HP"), "49@0 72@1"),
        (tune("C,,[K:clef=perc]D,,[K:treble]E,,"), "38@1"),
    ],
)
def test_percussion(text, drums):
    assert hear(text, plain=True, transpose=3).drums() == drums


def test_an_instrument_comes_back_after_percussion():
    heard = hear("%%MIDI program 40\nC[K:perc]D[K:treble]E")
    assert [(note.channel, note.pitch) for note in heard.notes] == [(0, 60), (9, 62), (0, 64)]
    assert heard.programs("1") == [40, 0, 40]


def test_a_drum_is_rolled_and_never_trilled():
    heard = hear("[K:perc]TD,,")
    assert [note.pitch for note in heard.notes] == [38] * 8
