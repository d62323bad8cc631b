from fractions import Fraction
from itertools import pairwise

import pytest
from support.music import hear, tune, written


def played(text, **options):
    return [note.pitch for note in hear(text, **options).notes]


def velocities(text):
    return [note.velocity for note in hear(text).notes]


def onsets(text, **options):
    return " ".join(str(note.start) for note in hear(text, **options).track("1"))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("PE", [64, 66, 64]),
        ("MG", [67, 66, 67]),
        ("=F MG", [65, 67, 65, 67]),
        ("!turn!G", [69, 67, 66, 67]),
        ("!invertedturn!G", [66, 67, 69, 67]),
        ("~G3/2", [67, 69, 67, 66, 67]),
        ("~G", [69, 67, 66, 67]),
        ("~G/4", [69, 67]),
        ("JG", [66, 67]),
        ("{fe}d", [78, 76, 74]),
        ("{^c}d c", [73, 74, 72]),
    ],
)
def test_ornaments_follow_the_key_and_the_bar(body, expected):
    text = tune(f"{body} z C", key="G")
    assert played(text) == [*expected, 60]
    assert hear(text).notes[-1].start == hear(text, plain=True).notes[-1].start


def test_a_trill_has_more_notes_when_there_is_more_time():
    quick, slow = played("TC2", tempo=120), played("TC2", tempo=60)
    assert slow[:3] == [60, 62, 60] and slow[-1] == 60 and len(slow) > 1.8 * len(quick)


def test_an_appoggiatura_leans_and_an_acciaccatura_is_crushed():
    assert hear("{d}c2").notes[1].start == 1
    for text in "{/d}c2", tune("{d}c2", "L:1/4\nR:reel"), tune("{d}c2", key="HP"):
        heard = hear(text)
        assert heard.seconds(heard.track("1")[1].start) == pytest.approx(0.04, abs=0.005)


def test_an_arpeggio_rises_and_ends_together():
    notes = hear("!arpeggio![GCE]2").notes
    assert [note.pitch for note in notes] == [60, 64, 67]
    assert len({note.start for note in notes}) == 3
    assert len({note.start + note.length for note in notes}) == 1


def test_articulation():
    staccato, usual, tenuto, slurred, _, breath = hear(".C D !tenuto!E (F G) !breath!A").notes
    assert staccato.length == 0.5 and tenuto.length == slurred.length == 1
    assert breath.length < usual.length < 1


def test_a_repeated_note_is_heard_twice_even_under_a_slur():
    assert hear("(CC)").notes[0].length < 1


def test_stress_and_accents():
    first, second, third, fourth, _, accented = velocities("CCCC|CLC")
    assert accented > first > third > second == fourth


def test_dynamics_rise_in_order():
    marks = ["pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff"]
    assert all(a < b for a, b in pairwise(velocities("".join(f"!{m}!C4|" for m in marks))))


def test_hairpins_are_gradual():
    rising = velocities("!p!!<(!C4|C4|C4|!<)!!f!C4|")
    falling = velocities("!diminuendo(!C4|C4|!diminuendo)!C4|")
    assert all(a < b for a, b in [*pairwise(rising), *pairwise(falling[::-1])])
    assert rising[-1] == velocities("!f!C4|")[0]


def test_a_fermata_holds_every_voice():
    text = "V:1\nC HD E2|\nV:2\nC,4|"
    assert hear(text).tempos() == [(0, 100), (1, 50), (2, 100)]
    assert hear(text, plain=True).tempos() == [(0, 100)]


def test_a_hornpipe_swings_once():
    hornpipe = "M:4/4\nL:1/8\nR:hornpipe"
    assert onsets(tune("CD E>F (3GAB c2|", hornpipe)) == "0 2/3 1 7/4 2 7/3 8/3 3"
    assert onsets(tune("CDEF", hornpipe), swing=1) == "0 1/2 1 3/2"
    assert onsets(tune("CDEF", hornpipe), plain=True) == "0 1/2 1 3/2"


def test_swing_can_be_asked_for_and_counts_from_the_bar_line():
    assert onsets(tune("CDE|F8|", "M:4/4\nL:1/8"), swing=3) == "0 1/2 5/4 3/2"


def test_a_jig_leans_on_its_first_note():
    notes = hear(tune("CDE F3|", "M:6/8\nL:1/8\nR:jig")).notes
    assert notes[1].start > Fraction(1, 2) and notes[3].start == Fraction(3, 2)


def test_plain_is_only_the_written_notes():
    body = '%%MIDI drum d 36\n%%MIDI drumon\n%%MIDI droneon\n"C"{g}.C TD ~E HF|'
    assert written(body) == "60@0+1 62@1+1 64@2+1 65@3+1"
