"""Small tunes that carry their own answers in `% expect` lines. The answers are model-worked."""

import re
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest
from support.music import Heard, played

import abcplay
from abcplay.export.abc import abc_of
from abcplay.export.midi.packing import midi_bytes
from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.score.score import make_score
from abcplay.setlist.settings import Settings

CASES = sorted(Path(__file__).parent.glob("cases/*/*.abc"))


def spanned(span):
    return map(Fraction, span.split(".."))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    text = path.read_text("utf-8")
    piece = abcplay.read(path)[0]
    plain, performed = (
        Heard(midi_bytes(played(make_score(piece), plain=p))) for p in (True, False)
    )
    pitched = [note for note in performed.notes if note.channel != 9]
    expectations = re.findall(r"^% expect (\w+) ?(\S*): *(.*)$", text, re.M)
    assert expectations
    for kind, span, answer in expectations:
        words = answer.split()
        match kind:
            case "notes":
                parts = (re.split("[@+]", word) for word in words)
                wanted = {
                    (int(pitch), Fraction(at), Fraction(length)) for pitch, at, length in parts
                }
                # A file cannot hold lengths as fine as Maestro's.
                near = partial(Fraction.limit_denominator, max_denominator=2000)
                assert {(n.pitch, near(n.start), near(n.length)) for n in plain.notes} == wanted
            case "seconds":
                onsets = sorted({plain.seconds(note.start) for note in plain.notes})
                assert onsets == pytest.approx([*map(float, words)], abs=0.006)
            case "lyrics":
                sung = [(text.strip(), at) for at, text in plain.values("lyrics", "text")]
                assert [f"{text.replace(' ', '~')}@{float(at):g}" for text, at in sung] == words
            case "classes":
                low, high = spanned(span)
                assert {n.pitch % 12 for n in pitched if low <= n.start < high} == {
                    *map(int, words)
                }
            case "struck":
                low, high = spanned(span)
                assert [str(note.pitch) for note in pitched if low <= note.start < high] == words
            case "bass":
                assert min(n.pitch for n in pitched if n.start == Fraction(span)) % 12 == int(
                    answer
                )
            case "control":
                assert answer in performed.controls(int(span))
            case "pace":
                before, after = map(performed.tempo_at, spanned(span))
                assert float(words[0]) <= after / before <= float(words[1])
            case "velocities":
                low, high = spanned(span)
                velocities = [note.velocity for note in pitched if low <= note.start < high]
                assert int(words[0]) <= min(velocities) <= max(velocities) <= int(words[1])
            case "programs":
                changes = performed.values("program_change", "program")
                assert [f"{program}@{float(at):g}" for at, program in changes] == words
            case "drums":
                assert plain.drums() == answer
            case "markers":
                assert plain.markers() == answer
            case "quotes":
                moved = abc_of(Book(Source(text)).tunes[0], Settings().changed(transpose=int(span)))
                music = re.sub("(?m)^%.*", "", moved)
                assert " ".join(re.findall('"[^"]*"', music)) == answer
            case "bars":
                assert plain.bar_lines() == answer
            case _:
                lines = enumerate(text.split("\n"), 1)
                wanted = {
                    n for n, line in lines if line[:2] != "% " and any(w in line for w in words)
                }
                found = {diagnostic.line for diagnostic in abcplay.perform(piece).diagnostics}
                assert (kind, found) == ("reported", wanted)
