"""The tables here are written apart from the product's, as a player would know them."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from support.drawings import scored

from abcplay import AbcplayError
from abcplay.cli.reports import with_flags
from abcplay.engraving.tablature.instruments import KINDS, instrument_of
from abcplay.engraving.tablature.line import fingerings, musicxml_with_tab
from abcplay.score.transposition import Transposition, transposition

STEPS = dict(zip("CDEFGAB", [0, 2, 4, 5, 7, 9, 11], strict=True))
OPEN_STRINGS = {
    "mandolin": [76, 69, 62, 55],
    "fiddle": [76, 69, 62, 55],
    "guitar": [64, 59, 55, 50, 45, 40],
    "banjo": [62, 59, 55, 50, 67],
    "tenor-banjo": [64, 57, 50, 43],
    "ukulele": [69, 64, 60, 67],
    "D2,A2,D3,F#3,A3,D4": [62, 57, 54, 50, 45, 38],
}
FIRST_POSITION = {"0": 0, "L1": 1, "1": 2, "L2": 3, "2": 4, "3": 5, "H3": 6, "4": 7}
SOLFA = "do di|ra re ri|me mi fa fi|se sol si|le la li|te ti".split()  # noqa: SIM905
SIGNS = {"\u266f": 1, "\u266d": -1}
FIFTHS = {"C": 0, "G": 1, "Bm": 2, "Ador": 1, "E": 4, "F": -1, "Cm": -3, "Dmix": 1}

NOTES = st.builds(
    "{}{}".format,
    st.sampled_from(["", "", "", "", "^", "_", "="]),
    st.sampled_from(re.findall(".[,']?", "F,G,A,B,CDEFGABcdefgabc'd'e'")),
)
THINGS = st.one_of(
    NOTES,
    NOTES,
    st.builds("{0}-{0}".format, NOTES),
    st.builds("{{{}}}{}".format, NOTES, NOTES),
    st.lists(NOTES, min_size=2, max_size=4).map(lambda notes: f"[{''.join(notes)}]"),
    st.sampled_from(["z", "|"]),
)
TUNES = st.tuples(
    st.lists(THINGS, max_size=20).map(lambda things: "G " + " ".join(things)),
    st.sampled_from([*FIFTHS]),
)


def tabbed(kind, body, key="C", transpose=0):
    score = scored(body, key=key)
    document, advice = musicxml_with_tab(score, transposition(score, transpose), kind)
    return etree.fromstring(document).xpath("//note[pitch]"), advice


def pitch_of(note):
    step, alter, octave = (note.findtext(f"pitch/{tag}") for tag in ("step", "alter", "octave"))
    return 12 * int(octave) + 12 + STEPS[step] + int(alter or 0)


def is_lost(note):
    return note.findtext(".//other-technical") == "out of reach"


def words(kind, body, key="C"):
    return list(fingerings(scored(body, key=key), Transposition(), kind).values())


def frets(kind, body, key="C"):
    notes = tabbed(kind, body, key)[0]
    return " ".join(f"{n.findtext('.//string')}:{n.findtext('.//fret')}" for n in notes)


def test_every_kind_is_tested():
    assert set(KINDS) <= {*OPEN_STRINGS, "names", "solfa", "whistle"}


@pytest.mark.parametrize("kind", OPEN_STRINGS)
@settings(max_examples=25)
@given(TUNES)
def test_each_string_and_fret_gives_the_pitch_in_one_octave_for_the_tune(kind, tune):
    notes, advice = tabbed(kind, *tune)
    moves, chord = set(), []
    for note in notes:
        chord = chord if note.find("chord") is not None else []
        if is_lost(note):
            continue
        string, fret = int(note.findtext(".//string")), int(note.findtext(".//fret"))
        moves.add(OPEN_STRINGS[kind][string - 1] + fret - pitch_of(note))
        assert 0 <= fret <= 19 and string not in chord
        chord.append(string)
        if kind == "fiddle" and note.find(".//other-technical") is None:
            assert FIRST_POSITION[note.findtext(".//fingering")] == fret
    assert len(moves) == 1 and moves.pop() % 12 == 0
    assert bool(advice) == any(map(is_lost, notes))


def blown(note):
    """Semitones above the whistle's lowest note, from how far down the first open hole is."""
    holes = "".join(hole.text[0] for hole in note.iter("hole-closed"))  # yes, no or half
    crossed = {"nyynnn": 10, "nyyyyn": 10, "nyyyyy": 0}
    closed = len(holes) - len(holes.lstrip("y"))
    if holes not in crossed:
        assert re.fullmatch("y*h?n*", holes) and len(holes) == 6
    plain = [11, 9, 7, 5, 4, 2, 0][closed] - ("h" in holes)
    return crossed.get(holes, plain) + 12 * len(note.findtext(".//other-technical", ""))


@pytest.mark.parametrize(("kind", "bell"), [("whistle", 2), ("whistle:Bb", 10), ("whistle:g", 7)])
@settings(max_examples=25)
@given(TUNES)
def test_each_set_of_holes_gives_the_pitch(kind, bell, tune):
    chords = []
    for note in tabbed(kind, *tune)[0]:
        chords += [] if note.find("chord") is not None else [[]]
        chords[-1].append(note)
    tops = [max(chord, key=pitch_of) for chord in chords]
    moves = {bell + blown(note) - pitch_of(note) for note in tops if not is_lost(note)}
    assert len(moves) == 1 and moves.pop() % 12 == 0


@settings(max_examples=40)
@given(TUNES, st.integers(-6, 6))
def test_each_name_gives_the_pitch(tune, transpose):
    for note in tabbed("names", *tune, transpose)[0]:
        letter, *signs = note.findtext("lyric/text")
        assert (STEPS[letter] + sum(map(SIGNS.get, signs)) - pitch_of(note)) % 12 == 0


@settings(max_examples=40)
@given(TUNES)
def test_each_syllable_gives_the_pitch(tune):
    for note in tabbed("solfa", *tune)[0]:
        name, signs = re.fullmatch("([a-z]+)(.*)", note.findtext("lyric/text")).groups()
        degree = next(n for n, names in enumerate(SOLFA) if name in names.split("|"))
        degree += sum(map(SIGNS.get, signs))
        assert (7 * FIFTHS[tune[1]] + degree - pitch_of(note)) % 12 == 0


def test_do_moves_with_the_key_and_a_minor_tune_is_on_la():
    assert words("solfa", "E ^D F G|[K:F]F B =B", "Em") == "la si ti do do fa fi".split()  # noqa: SIM905


def test_a_d_whistle_has_the_usual_fingerings():
    assert words("whistle", "D =c ^G d", "D") == ["●●● ●●●", "○●● ○○○", "●●◐ ○○○", "○●● ●●● +"]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("mandolin", "3:0 3:5 2:0 2:2 2:5 1:0 1:3 1:7"),
        ("guitar", "4:0 3:0 3:2 2:0 2:3 1:0 1:3 1:7"),
        ("tenor-banjo", "3:0 3:5 2:0 2:2 2:5 1:0 1:3 1:7"),
    ],
)
def test_a_plain_tune_lies_low_with_open_strings(kind, expected):
    assert frets(kind, "D G A B|d e g b|", "G") == expected


def test_a_high_phrase_is_played_in_one_position():
    stops = frets("guitar", "E,4|z4|a b c' b|a g a b|c' b a g|a b c' a|", "G").split()[1:]
    assert {int(stop[2:]) for stop in stops} <= {5, 6, 7, 8}
    assert "2:8" in stops  # the G, which alone would be at the third fret


def test_the_fiddle_names_fingers_and_positions():
    assert words("fiddle", "G, A c ^c|b c' d' c'") == [
        "G string, open",
        "A string, open",
        "A string, finger L2",
        "A string, finger 2",
        "E string, finger 4",
        "E string, finger L3, position III",
        "E string, finger 4, position III",
        "E string, finger L3, position III",
    ]


def test_a_chord_has_its_usual_shape_and_a_tie_keeps_its_strings():
    shape = "6:3 5:2 4:0 3:0 2:0 1:3"
    assert frets("guitar", "[G,B,DGBg]4-|[G,B,DGBg]4|") == f"{shape} {shape}"


def test_a_bow_takes_neighbouring_strings_and_the_fifth_of_a_banjo_is_never_stopped():
    assert words("fiddle", "[G,b]") == ["E string, finger 4", "out of reach"]
    assert not re.search("5:[1-9]", frets("banjo", "D g a b c' d' a g"))


@pytest.mark.parametrize(
    ("kind", "body", "caption"),
    [
        ("guitar", "D G d", "Guitar, an octave lower"),
        ("mandolin", "C, G, C", "Mandolin, an octave higher"),
        ("whistle:Bb", "B c d", "Whistle in B♭"),
        ("whistle", "d e d'", "Whistle in D, an octave lower"),
        ("solfa", "C[K:Eb]C", "Do is C, then E♭"),
    ],
)
def test_a_caption_says_how_to_read_the_line(kind, body, caption):
    assert tabbed(kind, body)[0][0].xpath("//credit[credit-type='tablature']/*[2]/text()") == [
        caption
    ]


def test_the_advice_names_a_whistle_and_a_key_that_do_fit():
    tune = "A, B, C D|E F G A|B c d e|f g a z|", "A"
    assert tabbed("whistle", "D d'", "D")[1] == ""
    advice = tabbed("whistle:C", *tune)[1]
    assert with_flags(advice) == (
        "2 notes are out of reach of a C whistle, and marked \u00d7; the tune would fit "
        "an A whistle (--tab whistle:A) or the key of C (--transpose C)"
    )
    assert tabbed("whistle:A", *tune)[1] == tabbed("whistle:C", *tune, transpose=3)[1] == ""


def test_the_advice_for_strings_counts_from_the_key_that_was_asked_for():
    advice = tabbed("ukulele", "C E G c'", transpose=-1)[1]
    assert with_flags(advice).endswith("the tune would fit the key of C (--transpose C)")
    assert tabbed("ukulele", "C E G c'")[1] == ""


@pytest.mark.parametrize(("body", "end"), [("C,, c''", "the whole tune"), ("G ^/G", "a microtone")])
def test_the_advice_owns_up_where_nothing_would_fit(body, end):
    assert tabbed("mandolin", body)[1].endswith(end)


def test_the_line_is_for_the_first_voice_with_pitches_and_the_words_are_for_all():
    body = "V:1 clef=perc\n%%MIDI channel 10\nC4|\nV:2\nG4|\nV:3\nE4|"
    assert [note.findtext("lyric/text") for note in tabbed("names", body)[0]] == ["G", None]
    assert words("names", body) == ["G", "E"]
    assert tabbed("guitar", "z4|") == ([], "")


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("lute", "not a kind of tablature; there are names, "),
        ("", "not a kind"),
        ("guitar:D", "not a kind"),
        ("whistle:H", "'H' is not the key of a whistle"),
        ("D,A,D", "'D' is not the note of a string"),
        ("D2,", "'' is not the note of a string"),
        (",".join(["D2"] * 13), "at most 12"),
    ],
)
def test_a_wrong_kind_is_named(kind, message):
    with pytest.raises(AbcplayError, match=message):
        instrument_of(kind)
