import pytest
from support.music import hear, pitches, problems, tune

SCALE = "CDEFGAB"
MAJORS = ["Cb", "Gb", "Db", "Ab", "Eb", "Bb", "F", "C", "G", "D", "A", "E", "B", "F#", "C#"]
MINORS = ["Ab", "Eb", "Bb", "F", "C", "G", "D", "A", "E", "B", "F#", "C#", "G#", "D#", "A#"]
STEPS = {
    "": (0, 2, 4, 5, 7, 9, 11),
    "m": (0, 2, 3, 5, 7, 8, 10),
    " Dorian": (0, 2, 3, 5, 7, 9, 10),
    "phr": (0, 1, 3, 5, 7, 8, 10),
    "LYD": (0, 2, 4, 6, 7, 9, 11),
    " mixolydian": (0, 2, 4, 5, 7, 9, 10),
    "Aeo": (0, 2, 3, 5, 7, 8, 10),
    "Loc": (0, 1, 3, 5, 6, 8, 10),
    " ionian": (0, 2, 4, 5, 7, 9, 11),
}
KEYS = [(tonic, "") for tonic in MAJORS] + [(tonic, "m") for tonic in MINORS]
KEYS += [(tonic, mode) for tonic in ("E", "G") for mode in STEPS]


@pytest.mark.parametrize(("tonic", "mode"), KEYS)
def test_each_key_has_its_scale(tonic, mode):
    first = SCALE.index(tonic[0])
    text = tune((SCALE + SCALE.lower())[first : first + 7], "M:7/4\nL:1/4", tonic + mode)
    root = 60 + STEPS[""][first] + {"": 0, "#": 1, "b": -1}[tonic[1:]]
    assert pitches(text) == [root + step for step in STEPS[mode]]
    assert problems(text) == []


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("none", [60, 65, 67, 71]),
        ("HP", [61, 66, 67, 71]),
        ("Hp", [61, 66, 67, 71]),
        ("D =c _b", [60, 66, 67, 70]),
        ("D exp _b ^g", [60, 65, 68, 70]),
        ("C clef=treble-8", [48, 53, 55, 59]),
        ("C treble+8", [72, 77, 79, 83]),
        ("C bass", [60, 65, 67, 71]),
        ("G octave=-2", [36, 42, 43, 47]),
        ("C transpose=-3", [57, 62, 64, 68]),
        ("G m=B gclef", [60, 66, 67, 71]),
        ("G middle=d stafflines=4", [60, 66, 67, 71]),
    ],
)
def test_key_fields(key, expected):
    assert (pitches(tune("CFGB", key=key)), problems(tune("CFGB", key=key))) == (expected, [])


@pytest.mark.parametrize("field", ["clef=bass", "alto", "bass", "clef=treble stafflines=5"])
def test_a_clef_alone_keeps_the_key(field):
    text = tune(f"F2 [K:{field}] F2", key="G")
    assert (pitches(text), problems(text)) == ([66, 66], [])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C,, C c c'' c', C'", [36, 60, 72, 96, 72, 72]),
        ("^C ^^D _E __G =C", [61, 64, 63, 65, 60]),
        ("^F F f | F", [66, 66, 78, 65]),
        ("%%propagate-accidentals octave\n^F F f", [66, 66, 77]),
        ("I:propagate-accidentals not\n^F F f", [66, 65, 77]),
        ("F [K:D] F\nK:F\nB F", [65, 66, 70, 65]),
        ("[^FA] F", [66, 69, 66]),
        ("|:^F3[1F:|[2F|]", [66] * 4),
        ("^F- | F F", [66, 65]),
    ],
)
def test_octaves_and_accidentals(body, expected):
    assert pitches(body) == expected


def test_the_file_outranks_the_accidentals_option():
    assert pitches("^F f", accidentals="octave") == [66, 77]
    assert pitches("%%propagate-accidentals pitch\n^F f", accidentals="not") == [66, 78]


def test_a_microtone_is_bent_without_bending_its_neighbours():
    heard = hear("[C^/E] G")
    bends = {(at, m.channel): m.pitch for at, _, m in heard.events if m.type == "pitchwheel"}
    sounding = [
        note.pitch + bends.get((note.start, note.channel), 0) / 4096 for note in heard.notes
    ]
    assert sounding == [60, 64.5, 67]
    assert heard.notes[0].channel != heard.notes[1].channel


def test_more_than_fifteen_voices_keep_off_the_drums():
    heard = hear("\n".join(f"V:{n}\n[K:C transpose={n}] C4|" for n in range(1, 25)))
    assert [note.pitch for note in heard.notes] == list(range(61, 85))
    assert 9 not in {note.channel for note in heard.notes}


def test_voices_in_unison_do_not_cut_each_other_short():
    first, second = hear("C4 & C z3|", plain=True).notes, hear("C4 & z C z2|", plain=True).notes
    assert max(note.length for note in first) == 4
    assert [note.length for note in second] == [4, 1] and second[0].channel != second[1].channel
