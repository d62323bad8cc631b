"""What holds for any input at all."""

from contextlib import suppress
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from support.music import Heard, hear, options_for, played, sequence_of, tune

import abcplay
from abcplay.export.abc import abc_of
from abcplay.export.midi.packing import midi_bytes
from abcplay.notation.book import Book
from abcplay.notation.diagnostics import excerpt
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.performance.perform import build_sequence
from abcplay.score.score import make_score
from abcplay.setlist.settings import Settings

NOTES = [*"CEGcgz", "^F", "_B,", "=c'", "^/A", "C2", "D/", "E3/2", "[CE]", "[G2c]", "x", "Z2"]
SIGNS = [*'|||-><()&~.THy[]{}:!$\\"0/', "|:", ":|", "::", "||", "|]", "[1", "[2", "(3", "(5:4:2"]
MARKS = [
    "{ge}",
    '"Am"',
    '"G7/B"',
    "!segno!",
    "!D.S.!",
    "!D.C.!",
    "!fine!",
    "!coda!",
    "!<(!",
    "!pp!",
]
FIELDS = [
    *(
        "K:Eb",
        "K:HP",
        "K:F#",
        "M:6/8",
        "M:none",
        "L:1/16",
        "Q:1/4=300",
        "P:A",
        "P:B",
        "V:1",
        "V:2",
        "T:t",
    ),
    *("w:a-b _ * c|d", "s:!trill! *", "m:~G=GAG", "U:T=!roll!", "", "X:2", "R:hornpipe"),
    *("%%MIDI program 2 40", "%%MIDI channel 10", "%%MIDI gchord fcz2G", "%%MIDI drum dd 36 38"),
    *("%%MIDI drumon", "%%MIDI droneon", "%%MIDI ratio 2 1", "%%MIDI transpose 60"),
]
PIECES = st.sampled_from(NOTES * 4 + SIGNS + MARKS + [f"\n{field}\n" for field in FIELDS])
TUNES = st.builds(
    tune,
    st.lists(PIECES, max_size=60).map("".join),
    st.lists(st.sampled_from([*filter(None, FIELDS), "P:ABA"]), max_size=3).map("\n".join),
)
OPTIONS = st.builds(
    dict,
    plain=st.booleans(),
    swing=st.sampled_from([None, 2]),
    bars=st.sampled_from([None, None, (1, 2)]),
    times=st.integers(1, 2),
    count_in=st.booleans(),
    metronome=st.booleans(),
)


@settings(max_examples=300)
@given(st.binary(max_size=200) | st.text().map(lambda text: tune(text).encode()))
def test_no_bytes_raise_anything_but_our_own_error(data):
    with suppress(abcplay.AbcplayError):
        for found in Book(Source.from_bytes(data, "fuzz")).tunes:
            assert abcplay.perform(parse_tune(found)).to_midi().type == 1


@settings(max_examples=600)
@given(TUNES, OPTIONS)
def test_every_note_is_released_and_every_span_is_in_the_source(text, options):
    for piece in abcplay.parse(text):
        try:
            score = make_score(piece)
            sequence, diagnostics = build_sequence(score, options_for(score, **options))
        except abcplay.AbcplayError:
            continue
        size = len(piece.source.text)
        for found in diagnostics:
            assert 0 <= found._start <= found._end <= size and len(excerpt(found)) == 3
        if sequence:
            assert all(note.length > 0 for note in Heard(midi_bytes(sequence)).notes)
            notes = [note.written for visit in sequence.bars for note in visit.measure.notes]
            assert all(piece.start <= note.start < note.end <= size for note in notes)


LENGTHS = st.tuples(st.integers(1, 9), st.integers(1, 40), st.sampled_from([1, 3, 5, 7]))


@given(st.lists(LENGTHS, min_size=1, max_size=8))
def test_every_written_length_is_a_whole_number_of_ticks(lengths):
    sequence = sequence_of(" ".join(f"({p}:2:1C{n}/{d}" for n, d, p in lengths), plain=True)
    played = [Fraction(t[1] - t[0], sequence.ticks_per_quarter) for t in sequence.tracks[0].notes]
    assert played == [Fraction(2 * n, d * p) for n, d, p in lengths]


@given(st.lists(st.sampled_from(NOTES + MARKS + ["~", "T", "H", "|", ":|", ">"]), max_size=30))
def test_ornaments_and_lilt_move_no_bar_line(pieces):
    text = tune("C" + "".join(pieces) + "C|c'''|", "M:4/4\nL:1/8\nR:hornpipe")
    ends = [[n.start for n in hear(text, plain=p).notes if n.pitch > 100] for p in (True, False)]
    assert ends[0] == ends[1]


@settings(max_examples=100)
@given(TUNES, st.integers(-12, 12), st.booleans())
def test_written_abc_plays_as_its_options_played_the_tune(text, semitones, auto_chords):
    first = Book(Source(text)).tunes[0]
    with suppress(abcplay.AbcplayError):
        if sequence := played(make_score(parse_tune(first)), plain=True, transpose=semitones):
            written = abc_of(
                first, Settings().changed(transpose=semitones, auto_chords=auto_chords)
            )
            assert hear(written, plain=True).notes == Heard(midi_bytes(sequence)).notes
