"""One score serves every performance."""

import pytest
from support.music import options_for, played, score_of, tune

from abcplay.errors import AbcplayError
from abcplay.export.midi.packing import midi_bytes
from abcplay.performance import perform
from abcplay.performance.options import Mix, Options
from abcplay.performance.perform import diagnose
from abcplay.score.measures import Measure, TimedNote

BUSY = """X:1
R:hornpipe
M:4/4
L:1/8
P:BA
K:G
%%MIDI ratio 3 1
V:1
P:A
|:"G"GABc d>e^f2-|{a}f2[Q:"rit."]ed [I:MIDI program 40]cBAG|1 !fermata!G8:|2 G4 G4||
w:one two three four
P:B
"D"FGA2 !segno!d4|defg a4|]
V:2
|:G,8|D8|G,8:|G,8||D3 D D4|D6 D2|]
"""
CHOICES = [
    {},
    {"plain": True},
    {"swing": 3, "transpose": 2},
    {"bars": (2, 3), "times": 2},
    {"part": "A", "echo": 1},
    {"front": 1, "count_in": True, "loop": True},
]


def contents(thing):
    if isinstance(thing, Measure | TimedNote):
        return [contents(getattr(thing, name)) for name in thing.__slots__]
    if isinstance(thing, dict):
        return list(thing.items())
    return [*map(contents, thing)] if isinstance(thing, list | tuple) else thing


def test_no_performance_changes_the_score():
    score = score_of(BUSY)
    before = contents(score)
    for options in CHOICES:
        shared, fresh = (played(each, **options) for each in (score, score_of(BUSY)))
        assert midi_bytes(shared) == midi_bytes(fresh)
        assert shared.tunes[0].score is score
        assert contents(score) == before


def test_the_bars_stay_whole_where_the_measures_are_cut():
    (voice,) = score_of("CD[I:MIDI program 40]EF|G4|").voices
    assert [bar.length // 480 for bar in voice.bars] == [4, 4]
    assert [measure.length // 480 for measure in voice.measures] == [2, 2, 4]
    assert [settings.program for settings in voice.settings_as_written()] == [0, 40, 40]


def test_a_tie_is_followed_into_each_ending():
    (voice,) = score_of("|:C2D2-|1 D4:|2 E2D2|").voices
    assert voice.ties == [[(0, 1), (1, 0)], [(2, 1)]]


@pytest.mark.parametrize(
    ("text", "transpose", "expected"),
    [
        ("c''''''4|", 0, ["pitch-range"]),
        ("{C,,,,,,}C4|", 0, ["pitch-range"]),
        ("c'''4|", 40, ["pitch-range"]),
        ("%%MIDI transpose 70\nc4|", 0, ["pitch-range"]),
        ("%%MIDI channel 10\nc'4|", 0, ["silent-drum"]),
        (tune("C4|", "Q:1/16=1"), 0, ["tempo-range"]),
    ],
)
def test_what_only_playing_finds_is_diagnosed(text, transpose, expected):
    score = score_of(text)
    assert [d.name for d in diagnose(score, options_for(score, transpose=transpose))] == expected


def test_an_ordinary_tune_is_diagnosed_without_playing(monkeypatch):
    monkeypatch.delattr(perform, "build_sequence")
    found = diagnose(score_of('[Q:"Grumpily"]C2-D2|E4-|'), Options())
    assert [d.name for d in found] == ["unplayed-field", "tie-pitch", "dangling-tie"]


def test_an_option_that_does_not_suit_is_diagnosed():
    with pytest.raises(AbcplayError, match="no voice `alto`"):
        diagnose(score_of("C4|"), Options(mix=Mix(solo=("alto",))))
