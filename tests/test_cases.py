"""Small tunes that carry their own answers in `% expect` lines. The answers are model-worked."""

import re
from fractions import Fraction
from pathlib import Path

import pytest
from support.music import Heard

import abcplay
from abcplay.performance.options import Options
from abcplay.performance.perform import build_sequence
from abcplay.playback.files.midi import midi_bytes

CASES = sorted(Path(__file__).parent.glob("cases/*/*.abc"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    piece = abcplay.read(path)[0]
    plain, performed = (
        Heard(midi_bytes(build_sequence(piece, Options(plain=p))[0])) for p in (True, False)
    )
    expectations = re.findall(r"^% expect (\w+) ?(\S*): *(.*)$", path.read_text("utf-8"), re.M)
    assert expectations
    for kind, span, answer in expectations:
        words = answer.split()
        if kind == "notes":
            assert {*map(str, plain.notes)} == set(words)
        elif kind == "seconds":
            onsets = sorted({plain.seconds(note.start) for note in plain.notes})
            assert onsets == pytest.approx([*map(float, words)], abs=0.006)
        elif kind == "lyrics":
            sung = [(text.strip(), at) for at, text in plain.values("lyrics", "text")]
            assert [f"{text.replace(' ', '~')}@{float(at):g}" for text, at in sung] == words
        elif kind == "classes":
            low, high = map(Fraction, span.split(".."))
            struck = {note.pitch % 12 for note in performed.notes if low <= note.start < high}
            assert struck == {*map(int, words)}
        else:
            lowest = min(note.pitch for note in performed.notes if note.start == Fraction(span))
            assert (kind, lowest % 12) == ("bass", int(answer))
