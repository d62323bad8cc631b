"""Options that change while a tune plays."""

import pytest
from support.bench import Bench

from abcplay.transport.commands import (
    Action,
    ChangeSettings,
    ChoosePart,
    LoopBars,
    PlayFrom,
    SetInstrument,
    SetLevel,
    StepBar,
    StepSpeed,
    StepTune,
    ToggleSolo,
    ToggleVoice,
)

DUET = "V:hi\nCDEF|\nV:lo\nC,D,E,F,|"


def options(**changes):
    return ChangeSettings(changes)


def loop(first, last):
    return lambda state: LoopBars(state.playing.timeline, first, last)


def volumes(bench, channel):
    return [m.value for _, m in bench.sent if m.is_cc(7) and m.channel == channel]


@pytest.mark.parametrize("time", [0.97, 0.99, 1, 1.01])
def test_a_change_beside_a_note_neither_loses_it_nor_doubles_it_nor_makes_it_late(time):
    bench = Bench("CDE").run((time, options(count_in=True, swing=1)))
    assert [(at, m.note) for at, m in bench.sent if m.type == "note_on"] == [
        (0, 60),
        (1, 62),
        (2, 64),
    ]


def test_an_echo_comes_and_goes_in_the_second_pass_of_a_repeat():
    bench = Bench("|:C4|D4:|").run((9, options(echo=1)), (21, options(echo=None)))
    assert bench.notes() == "60@0 62@4 60@8 62@16 62@21"
    assert [bench.state_at(time).playing.echo for time in (10, 14)] == [
        (16 * 480, 20 * 480, None),
        (16 * 480, 20 * 480, pytest.approx(18 * 480, abs=30)),
    ]


def test_a_loop_takes_in_the_learners_turn():
    bench = Bench("C4|D4|E4|").run((0.5, loop(1, 1)), (1.5, options(echo=1)), until=18)
    assert bench.notes() == "60@0 62@0.5 62@8.5 62@16.5"


def test_a_ramp_starts_at_its_slowest_and_shows_the_true_speed():
    bench = Bench("CDEF|", speed=200).run((0.7, options(ramp=(50, 100))))
    assert bench.notes() == "60@0 62@0.5 64@1.3 65@2.3 60@3.3 62@3.8 64@4.3 65@4.8"
    speeds = [bench.state_at(time).playing for time in (2, 4)]
    assert [(s.percent, s.beats_a_minute) for s in speeds] == [(100, 60), (200, 120)]


def test_a_ramp_goes_up_with_each_lap_of_some_bars():
    steps = (1, loop(1, 1)), (10, StepBar(0))
    bench = Bench("C4|D4|", ramp=(50, 100, 200)).run(*steps, until=19)
    assert bench.notes() == "60@0 62@1 62@9 62@10 62@14 62@16 62@18"
    assert [bench.state_at(time).playing.percent for time in (5, 12, 17)] == [50, 100, 200]


def test_the_beat_goes_on_through_the_join_of_a_whole_loop():
    assert (
        Bench("G|C4|D4|]").run((0.5, Action.TOGGLE_LOOP), until=10).notes()
        == "67@0 60@1 62@5 67@8 60@9"
    )


def test_a_count_in_leads_to_any_place_and_out_of_a_pause():
    steps = [(0.5, options(count_in=True)), (1.5, lambda s: PlayFrom(s.playing.timeline, 12 * 480))]
    steps += [(6, Action.TOGGLE_PAUSE), (7, Action.TOGGLE_PAUSE)]
    bench = Bench("C4|D4|EFGA|").run(*steps)
    assert bench.notes() == "60@0 64@5.5 65@11.5 67@12.5 69@13.5"
    assert bench.notes(9) == "76@1.5 77@2.5 77@3.5 77@4.5 77@7.5 77@8.5 77@9.5 76@10.5"
    playing = bench.state_at(3).playing
    assert playing.is_counting_in and playing.bar.measure.number == 3


def test_a_verse_is_sung_from_where_the_music_is():
    bench = Bench("CDEF|\nw:a b c d\nw:e f g h\nw:i j k l", times=2).run((5.5, options(verse=3)))
    playing = bench.state_at(5.8).playing
    sung = [
        syllable.text
        for tick, syllable in playing.timeline.voices[0].lyrics()
        if tick > playing.tick
    ]
    assert sung[:2] == ["k", "l"] and bench.notes().startswith("60@0 62@1 64@2 65@3 60@4 62@5 64@6")


def test_a_key_by_name_keeps_the_speed_that_was_set_meanwhile():
    bench = Bench("C2D2").run((1, options(tonic="D")), (1, StepSpeed(20)))
    assert bench.notes() == "60@0 62@1 64@1.5" and bench.state_at(2).playing.transpose == 2


def test_the_mixer():
    steps = [(0.3, ToggleVoice(0)), (0.6, SetLevel(1, 50)), (0.8, SetInstrument(1, 40))]
    steps += [(1.5, ToggleSolo(0)), (2.5, ToggleSolo(0)), (3.2, ChoosePart(1))]
    bench = Bench(DUET).run(*steps)
    assert (bench.notes(0), bench.notes(1)) == ("60@0 62@1.5 64@2 65@3", "48@0 50@1 52@2.5 53@3")
    assert volumes(bench, 1)[:2] == [100, 50]
    high, low = bench.state_at(1.2).parts
    assert (high.is_muted, low.is_muted, low.level, low.program) == (True, False, 50, 40)
    assert bench.state_at(1.2).settings_for_file.mix.mute == ("hi",)
    assert [part.is_solo for part in bench.state_at(2).parts] == [True, False]
    assert [part.is_front for part in bench.state_at(3.6).parts] == [False, True]


def test_a_page_drops_what_does_not_suit_the_next_tune():
    bench = Bench(DUET, "G4")
    bench.transport.stays_at_end = True
    bench.run((0.5, ToggleSolo(1)), (0.8, StepTune(1)), until=2)
    assert bench.notes() == "60@0 67@0.8" and not bench.state_at(1.5).settings.mix.solo


def test_a_voice_in_front_need_not_be_in_the_next_tune():
    bench = Bench(DUET, "G4").run((0.5, ChoosePart(1)), (0.8, StepTune(1)))
    assert bench.notes() == "60@0 67@0.8" and not bench.state_at(2).parts[0].is_front


def test_a_change_after_the_end_plays_nothing():
    bench = Bench("CD")
    bench.transport.stays_at_end = True
    bench.run((3, options(times=2)), until=5)
    assert bench.notes() == "60@0 62@1" and bench.state_at(4).playing.has_ended


def test_automatic_chords_come_in_where_the_music_is():
    bench = Bench("CEGE|FAcA|GBdB|cGEC|", plain=False).run((5.5, options(auto_chords=True)))
    backing = [at for at, m in bench.sent if m.type == "note_on" and m.channel]
    assert 5.5 <= backing[0] <= 6 and len(bench.notes().split()) == 16
    assert bench.state_at(6).tune is bench.tunes[0] and bench.state_at(6).parts[-1].is_backing


def test_the_wanted_settings_show_at_once_and_the_heard_ones_follow():
    ramp = (60, 80, 100)
    bench = Bench("CDEF|GABc|", delay=0.3)
    bench.run((1, options(ramp=ramp)), (1.1, options(count_in=True)), until=3)
    seen = [state for time, state in bench.states.items() if time >= 1.2]
    assert {state.wanted.practice for state in seen} == {seen[-1].settings.practice}
    assert (seen[-1].settings.practice.ramp, seen[-1].settings.practice.count_in) == (ramp, True)
    assert not seen[0].settings.practice.ramp


@pytest.mark.parametrize("times", [(1, 1), (1, 1.1), (1.1, 1)])
def test_a_refused_change_takes_no_other_with_it(times):
    steps = zip(times, [options(verse=3), options(times=2)], strict=True)
    bench = Bench("CDEF|", delay=0.3).run(*sorted(steps, key=lambda step: step[0]))
    state = bench.state_at(3)
    assert state.wanted == state.settings and "there is no verse 3" in state.notice[1]
    assert (state.settings.passage.verse, len(bench.notes().split())) == (None, 8)


def test_a_step_of_pitch_outlasts_a_change_of_key_that_came_before_it():
    bench = Bench("CCCC|", delay=0.3)
    bench.run((0.2, options(tonic="D", transpose=0)), (0.3, options(transpose=1)))
    assert bench.notes().split()[-1] == "63@3"


def test_a_state_says_which_commands_it_shows():
    bench = Bench("C4|")
    numbers = [bench.transport.send(StepSpeed(1)) for _ in range(3)]
    shown = set()
    bench.run(*[(0, lambda s: shown.add((s.obeyed, s.wanted.playing.speed)) or StepBar(0))] * 4)
    assert numbers == [1, 2, 3] and shown == {(0, 100), (1, 105), (2, 110), (3, 115)}


@pytest.mark.parametrize("time", [1, 9])
def test_a_loop_of_the_whole_lets_a_ramp_rise_and_stays_at_its_last_speed(time):
    bench = Bench("C4|", ramp=(50, 100, 200)).run((time, Action.TOGGLE_LOOP), until=19)
    assert bench.notes() == "60@0 60@8 60@12 60@14 60@16 60@18"


def test_a_click_early_in_a_ramp_keeps_the_loop_of_the_whole():
    steps = (1, Action.TOGGLE_LOOP), (2, lambda state: PlayFrom(state.playing.timeline, 0))
    assert Bench("C4|", ramp=(100, 200)).run(*steps, until=9).notes() == "60@0 60@2 60@6 60@8"


def words_to_come(state):
    lyrics = state.playing.timeline.voices[0].lyrics()
    return "".join(syllable.text for tick, syllable in lyrics if tick > state.playing.tick)


def test_a_verse_that_is_chosen_during_a_repeat_is_the_one_that_is_sung():
    bench = Bench("|:CDEF:|\nw:a b c d\nw:e f g h").run((5.5, options(verse=2)))
    assert words_to_come(bench.state_at(5.8)).startswith("gh")


@pytest.mark.parametrize(("typed", "words"), [({}, "bcd"), ({"verse": 3}, "jkl")])
def test_a_verse_does_not_carry_into_the_next_tune_unless_it_was_asked_for_all(typed, words):
    hymn = "CDEF|\nw:a b c d\nw:e f g h\nw:i j k l"
    bench = Bench(hymn, hymn, **typed).run((0.5, options(verse=2)), (1, StepTune(1)))
    assert words_to_come(bench.state_at(1.5)) == words


def test_a_loop_ends_when_its_bars_are_no_longer_played():
    bench = Bench("P:A\nC4|D4|\nP:B\nE4|F4|").run((0.5, loop(0, 1)), (1, options(part="B")))
    assert bench.notes() == "60@0 60@0.5 64@1 65@5"
