from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.music import hear

import abcplay
from abcplay.notation.fields.meter import read_meter
from abcplay.notation.notes import natural_pitch
from abcplay.notation.transcribing.model import Bar, Head, KeySignature, Mark, Music, Note, Voice
from abcplay.notation.transcribing.tune import transcribe

QUARTER = 24


def layer_of(events):
    """Each is a length and a head. A negative length is a rest."""
    notes, time = [], 0
    for length, head in events:
        notes += [Note(time, length, (head,))] * (length > 0)
        time += abs(length)
    return notes


def text_of(layers, meter="4/4", fifths=0):
    meter = read_meter(meter)
    full = int(4 * QUARTER * meter.length)
    count = -(-max(note.end for layer in layers for note in layer) // full)
    voice = Voice(layers=layers, marks=[Mark(0, KeySignature(fifths))])
    music = Music(QUARTER, [Bar(full, meter) for _ in range(count)], [voice], titles=["t"])
    return transcribe(music, "t").text


@pytest.mark.parametrize(
    ("meter", "lengths", "unit", "expected"),
    [
        ("4/4", [12] * 8, "1/8", "CCCC CCCC |"),
        ("4/4", [18, 6, 6, 18, 8, 8, 8, 12, 12], "1/8", "C>C C<C (3CCC CC |"),
        ("6/8", [12, 12, 12, 24, 12], "1/8", "CCC C2 C |"),
        ("7/8", [12] * 7, "1/8", "CC CC CCC |"),
        ("3/4", [24, 24, 48, 24, 24], "1/4", "C C C- | C C C |"),
        ("2/4", [6] * 8, "1/16", "CCCC CCCC |"),
        ("4/4", [60, 12, 12, 12], "1/8", "C4- CCCC |"),
        ("4/4", [12, -72, 12], "1/8", "C z z2 z2 z C |"),
        ("2/4", [16, 8, 12, 12], "1/8", "(3:2:2C2 C CC |"),
    ],
)
def test_rhythms_are_typed_the_usual_way(meter, lengths, unit, expected):
    text = text_of([layer_of((length, Head(0)) for length in lengths)], meter)
    assert text.endswith(f"L:{unit}\nK:C\n{expected}\n")


def test_a_line_has_four_bars():
    lines = text_of([layer_of([(96, Head(0))] * 12)]).splitlines()
    assert [line.count("|") for line in lines if "|" in line] == [4, 4, 4]


EVENTS = st.tuples(
    st.sampled_from([3, 4, 6, 8, 12, 16, 18, 24, 30, 32, 60, 120, -4, -6, -8, -24, -100]),
    st.sampled_from([Head(step, alter) for step in (3, 10, 4) for alter in (-1, 0, 1)]),
)


@settings(max_examples=120)
@given(
    st.lists(EVENTS, max_size=14),
    st.lists(EVENTS, max_size=6),
    st.sampled_from(["4/4", "3/4", "6/8", "5/8", "3/2"]),
    st.integers(-7, 7),
)
def test_any_notes_come_back_however_far_an_accidental_reaches(upper, lower, meter, fifths):
    lower = [(length, head._replace(step=head.step - 14)) for length, head in lower]
    layers = [layer_of([*upper, (24, Head(0))]), layer_of(lower)]
    text = text_of(layers, meter, fifths)
    meant = sorted(
        (Fraction(n.start, QUARTER), natural_pitch(step) + alter, Fraction(n.length, QUARTER))
        for layer in layers
        for n in layer
        for step, alter, *_ in n.heads
    )
    for reach in ("pitch", "octave"):
        assert [note[:3] for note in hear(text, plain=True, accidentals=reach).notes] == meant
    assert abcplay.parse(text)[0].diagnostics == ()
