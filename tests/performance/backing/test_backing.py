"""Chord symbols, `%%MIDI` directives, and the options that shape the sound."""

import pytest
from support.music import hear, tune

from abcplay.errors import AbcplayError
from abcplay.notation.fields.programs import GENERAL_MIDI
from abcplay.score.words.instruments import find_program


def classes(text):
    return sorted({note.pitch % 12 for note in hear(text).notes})


def starts(notes):
    return " ".join(dict.fromkeys(str(note.start) for note in notes))


@pytest.mark.parametrize(
    ("symbol", "expected"),
    [
        ("C", [0, 4, 7]),
        ("Cm", [0, 3, 7]),
        ("C7", [0, 4, 7, 10]),
        ("Cmaj7", [0, 4, 7, 11]),
        ("CM7", [0, 4, 7, 11]),
        ("Cm7b5", [0, 3, 6, 10]),
        ("Cdim", [0, 3, 6]),
        ("Cdim7", [0, 3, 6, 9]),
        ("C+", [0, 4, 8]),
        ("Caug", [0, 4, 8]),
        ("Csus", [0, 5, 7]),
        ("Csus2", [0, 2, 7]),
        ("C7sus4", [0, 5, 7, 10]),
        ("Cm6", [0, 3, 7, 9]),
        ("C9", [0, 2, 4, 7, 10]),
        ("Cadd9", [0, 2, 4, 7]),
        ("C7(b9)", [0, 1, 4, 7, 10]),
        ("C5", [0, 7]),
        ("Bb", [2, 5, 10]),
        ("F♯m", [1, 6, 9]),
        ("B\\u266d", [2, 5, 10]),
        ("C/D", [0, 2, 4, 7]),
        ("C(Am)", [0, 4, 7]),
        ("N.C.", []),
        ("Ending", []),
        ("^C", []),
    ],
)
def test_chord_symbols(symbol, expected):
    assert classes(f'"{symbol}"z4|') == expected


@pytest.mark.parametrize(
    ("header", "bar", "bass", "chords"),
    [
        ("M:4/4", "z8", "0 2", "1 3"),
        ("M:3/4", "z6", "0", "1 2"),
        ("M:6/8", "z6", "0 3/2", "1 5/2"),
        ("M:7/8", "z7", "0 1 2", "1/2 3/2 5/2 3"),
        ("M:4/4\nR:air", "z8", "0", "0"),
        ("M:4/4\n%%MIDI gchord fzczfzbc", "z8", "0 2 3", "1 3 7/2"),
    ],
)
def test_patterns(header, bar, bass, chords):
    heard = hear(tune(f'"C"{bar}|', f"{header}\nL:1/8"))
    assert (starts(heard.track("Bass")), starts(heard.track("Chords"))) == (bass, chords)


def test_the_pattern_falls_into_place_after_a_pickup():
    assert starts(hear('"C"z|z4|').track("Bass")) == "0 1 3"


def test_the_backing_is_soft_and_moves_smoothly():
    heard = hear('"C"c4|"F"c4|"G7"d4|"Am"c4|')
    backing, chords = heard.track("Bass") + heard.track("Chords"), heard.track("Chords")
    assert max(note.velocity for note in backing) < min(note.velocity for note in heard.track("1"))
    assert max(note.pitch for note in chords) - min(note.pitch for note in chords) < 12


def test_chords_can_be_turned_off():
    assert hear('"C"z4|', chords=False).notes == []
    assert (
        starts(hear('"C"z4|\n%%MIDI gchordoff\nz4|\n%%MIDI gchordon\nz4|').track("Bass"))
        == "0 2 8 10"
    )


def test_transposing_moves_chords_and_the_key_but_not_drums():
    heard = hear('%%MIDI drum d 36\n%%MIDI drumon\n"C"C4|', transpose=2)
    assert [heard.track(name)[0].pitch for name in ("1", "Bass", "Drums")] == [62, 38, 36]
    assert heard.values("key_signature", "key") == [(0, "D")]


def test_backing_instruments_and_volumes():
    directives = (
        "chordprog 21 octave=1",
        "bassprog 58",
        "chordvol 33",
        "bassvol 44",
        "chordname x 0 1",
    )
    heard = hear("".join(f"%%MIDI {directive}\n" for directive in directives) + '"Cx"z4|')
    assert (heard.programs("Chords"), heard.programs("Bass")) == ([21], [58])
    assert {(note.pitch, note.velocity) for note in heard.track("Chords")} == {(72, 33), (73, 33)}
    assert heard.track("Bass")[0].velocity == 44


@pytest.mark.parametrize(
    ("body", "field", "expected"),
    [
        ("%%MIDI channel 5\nC", "channel", [4]),
        ("%%MIDI transpose 2\nC\n%%MIDI rtranspose -12\nC", "pitch", [62, 50]),
        ("C [I:MIDI=transpose 1] C", "pitch", [60, 61]),
        ("%%MIDI channel 10\n%%MIDI drummap D 38\nCD", "pitch", [60, 38]),
        ("%%MIDI beat 100 80 60 2\nCCCC", "velocity", [100, 60, 80, 60]),
        ("%%MIDI beat 100 80 60 1\n%%MIDI beatstring pfmp\nCCCC", "velocity", [60, 100, 80, 60]),
        ("%%MIDI nobeataccents\nCCCC|\n%%MIDI beataccents\nC", "velocity", [86] * 4 + [95]),
        ("%%MIDI grace 1/4\n{d}c2", "start", [0, 0.5]),
        ("%%MIDI gracedivider 4\n{de}c2", "start", [0, 0.25, 0.5]),
        ("%%MIDI ratio 5 3\nC>D", "start", [0, 1.25]),
        ("%%MIDI trim 1/4\nC (DE)", "length", [0.75, 1, 0.75]),
        ("%%MIDI drum d2zd 36 38 100 50\n%%MIDI drumon\nz4|\n%%MIDI drumoff\nz4|", "start", [0, 3]),
        ("%%MIDI drum dd 36 38 100 50\n%%MIDI drumon\nz4|", "velocity", [100, 50]),
        ("%%MIDI drum dd 36 38\n%%MIDI drumbars 2\n%%MIDI drumon\nz4|z4|", "start", [0, 4]),
        ("%%MIDI drone 70 50 38\n%%MIDI droneon\nz4|\n%%MIDI droneoff\nz4|", "length", [4, 4]),
        ("|:C4|\n%%MIDI transpose 2\nC4:|", "pitch", [60, 62, 60, 62]),
    ],
)
def test_directives(body, field, expected):
    assert [getattr(note, field) for note in hear(body).notes] == expected


def test_programs_and_controls():
    heard = hear(
        "V:1\n%%MIDI program 40\n%%MIDI control 10 0\nC\nV:2\n%%MIDI voice instrument=43\nE"
    )
    assert (heard.programs("1"), heard.programs("2")) == ([40], [42])
    assert (0, 10) in heard.values("control_change", "control")


def test_the_headers_instrument_does_not_pick_a_drum_kit():
    heard = hear(tune("V:1\nC\nV:2\n%%MIDI channel 10\nC,,", "%%MIDI program 26"))
    assert (heard.programs("1"), heard.programs("2")) == ([26], [0])


def test_a_pipe_tune_gets_pipes_and_drones():
    heard = hear(tune("ABcd|", key="HP"))
    assert heard.programs("1") == [109] and [note.pitch for note in heard.track("Drone")] == [
        45,
        57,
    ]


DUET = tune('V:S\n"C"c4|\nV:A\nE4|', 'M:4/4\nL:1/4\nV:S name="Soprano"\nV:A name="Alto"')


@pytest.mark.parametrize(
    ("options", "tracks"),
    [
        ({"mute": ("alto",)}, {"Soprano", "Bass", "Chords"}),
        ({"mute": ("S", "chords")}, {"Alto", "Bass"}),
        ({"solo": ("2",)}, {"Alto"}),
    ],
)
def test_mute_and_solo(options, tracks):
    assert {note.track for note in hear(DUET, **options).notes} == tracks


def test_a_lower_voice_is_softer_unless_it_is_the_soloist():
    def volume(**options):
        events = hear(DUET, **options).events
        return next(m.value for _, track, m in events if track == "Alto" and m.is_cc(7))

    assert volume() < volume(solo=("A",)) == 100


def test_an_instrument_for_one_voice_outranks_one_for_all():
    heard = hear(DUET, instruments=(("A", 42), (None, 73)))
    assert [heard.programs(name) for name in ("Soprano", "Alto", "Chords")] == [[73], [42], [24]]


def test_a_wrong_name_gets_the_right_ones():
    with pytest.raises(AbcplayError, match=r"S \(Soprano\), A \(Alto\)"):
        hear(DUET, mute=("tenor",))
    with pytest.raises(AbcplayError, match="try fiddle"):
        find_program("fidle")


def test_four_voices_are_a_choir():
    choir = "V:a\nc4|\nV:b\nG4|\nV:c\nE4|\nV:d\nC4|"
    assert [note.track for note in hear(choir, solo=("Alto", "bass")).notes] == ["d", "b"]


def test_absent_backing_can_be_muted_but_not_soloed():
    assert len(hear("C", mute=("chords", "bass")).notes) == 1
    for text, options in ("C", {"solo": ("drums",)}), ("V:1\nC\nV:2\nE", {"mute": ("bass",)}):
        with pytest.raises(AbcplayError, match="there is no voice"):
            hear(text, **options)


def test_instrument_names():
    assert len(GENERAL_MIDI) == 128
    names = "Fiddle", "violin", "Tin-Whistle", "79", "Acoustic Guitar (steel)"
    assert [*map(find_program, names)] == [110, 40, 74, 79, 25]
