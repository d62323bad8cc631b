import pytest
from support.music import hear, letters, tune, written

from abcplay.errors import AbcplayError
from abcplay.setlist.settings import read_option

PICKUP = "G|:C4|D4|1E4:|2F3|]"


def clicks(heard, name):
    return [(note.start, note.pitch) for note in heard.track(name)]


@pytest.mark.parametrize(
    ("bars", "order"), [((0, 1), "GC"), ((2, 2), "D"), ((2, None), "DEF"), ((0, None), "GCDEF")]
)
def test_bars_play_once_in_written_order(bars, order):
    assert letters(PICKUP, bars=bars) == order


def test_bars_have_the_key_tempo_instrument_and_chord_of_their_place():
    heard = hear('C4|[K:G][Q:1/4=60][I:MIDI program 40]"Am"C4|F4|', bars=(3, 3))
    assert (heard.track("1")[0].pitch, heard.tempos(), heard.programs("1")) == (66, [(0, 60)], [40])
    assert heard.track("Bass")[0].pitch % 12 == 9


def test_a_part_has_its_own_repeats():
    assert letters(tune("P:A\nC4|\nP:B\n|:D4:|"), part="b") == "DD"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PICKUP, {"bars": (2, 9)}, "no bar 9; this tune has bars 0-4"),
        ("P:A\nC4|\nP:B\nD4|", {"part": "C"}, "its parts are A, B"),
        (PICKUP, {"part": "A"}, "no P: labels"),
    ],
)
def test_a_missing_passage_says_what_there_is(text, options, message):
    with pytest.raises(AbcplayError, match=message):
        hear(text, **options)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C4|", "60@0+4 60@4+4"),
        ("G|C3|]", "67@0+1 60@1+3 67@4+1 60@5+3"),
        ("G|C4|]", "67@0+1 60@1+3 67@4+1 60@5+4"),
        ("C4|D3|]", "60@0+4 62@4+3 60@8+4 62@12+3"),
    ],
)
def test_the_beat_goes_on_over_the_join(body, expected):
    assert written(body, times=2) == expected


def test_each_pass_sings_the_next_verse():
    heard = hear("|:C4:|D4|]\nw:a b\nw:c d", times=2)
    assert heard.lyrics() == "a@0 c@4 b@8 a@12 c@16 d@20"


def test_a_ramp_has_a_pass_at_each_speed():
    assert hear("C4|", ramp=(60, 80, 100)).tempos() == [(0, 60), (4, 80), (8, 100)]


def test_the_count_in_is_one_bar_at_the_first_speed():
    heard = hear(tune("C6|", "M:6/8\nL:1/8"), count_in=True, ramp=(50, 100))
    assert clicks(heard, "Count-in") == [(0, 76), (1.5, 77)]
    assert [note.start for note in heard.track("1")] == [3, 6]
    assert (heard.tempos(), heard.notes[0].channel) == ([(0, 75), (6, 150)], 9)


def test_a_pickup_falls_inside_the_count_in():
    heard = hear("G|C4|", count_in=True, metronome=True)
    assert [note.start for note in heard.track("1")] == [3, 4]
    beats = clicks(heard, "Count-in") + clicks(heard, "Metronome")
    assert beats == [(beat, 77 if beat % 4 else 76) for beat in range(8)]


def test_a_ramp_ends_at_its_last_speed():
    assert read_option("ramp", "60:100:15")["ramp"] == (60, 75, 90, 100)
    assert read_option("ramp", (100, 80, 10))["ramp"] == (100, 90, 80)
    for bad in (0, 100, 10), (60, float("nan"), 10), (60, 100, 0), (60, 100, float("inf")):
        with pytest.raises(AbcplayError, match="a ramp needs"):
            read_option("ramp", bad)
