"""Commands, and the notes and the state that come of them."""

from support.bench import Bench, tunes_of

from abcplay.transport.commands import (
    ChangeSettings,
    Load,
    LoopBars,
    PlayFrom,
    StepPitch,
    StepSpeed,
    StepTune,
)


def test_a_tune_that_cannot_be_played_is_skipped_in_either_direction():
    bench = Bench("C4", "", "E4").run((1, StepTune(1)), (2, StepTune(-1)), until=3)
    assert bench.notes() == "60@0 64@1 60@2"
    assert [bench.state_at(time).number for time in (0.5, 1.5, 2.5)] == [0, 2, 0]


def test_new_tunes_keep_the_speed_and_the_pitch():
    steps = (0.2, StepPitch(2)), (0.4, StepSpeed(20)), (1, Load(tunes_of("A", "EF"), 1))
    assert Bench("C4").run(*steps).notes() == "60@0 62@0.2 66@1 67@1.5"


def test_new_options_take_hold_where_the_music_is_and_strike_nothing_twice():
    bench = Bench("|:CD:|").run((2.5, ChangeSettings({"instruments": ((None, 40),)})))
    assert bench.notes() == "60@0 62@1 60@2 62@3"
    programs = [(round(at, 1), m.program) for at, m in bench.sent if m.type == "program_change"]
    assert programs == [(0, 0), (2.5, 40)]


def test_options_that_do_not_suit_the_tune_change_nothing():
    bench = Bench("CD").run((0.5, ChangeSettings({"verse": 3})))
    assert bench.notes() == "60@0 62@1" and bench.state_at(1).settings.passage.verse is None
    assert "there is no verse 3" in bench.state_at(1).notice[1]


def test_a_place_in_a_tune_that_has_ended_is_not_sought_in_the_next():
    bench = Bench("C4|D4", "E4|F4")
    bench.run(
        (1, lambda state: LoopBars(state.playing.timeline, 1, 1)),
        (6, StepTune(1)),
        (7, lambda _: PlayFrom(bench.state_at(1).playing.timeline, 0)),
    )
    assert bench.notes() == "60@0 62@1 62@5 64@6 65@10"
