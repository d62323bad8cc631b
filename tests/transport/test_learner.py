"""Marking and waiting, with a learner at a keyboard on the bench's clock."""

from types import SimpleNamespace

import pytest
from support.bench import Lesson, take, tunes_of

from abcplay.errors import AbcplayError
from abcplay.listening.identifying.search import Identified
from abcplay.transport.commands import Action, Listen, Load, LoopBars, StepBar, Suspend, ToggleSolo
from abcplay.transport.learner.input import Input

DUET = "V:hi\nCDEF|GABc|\nV:lo\nC,2E,2|G,2C,2|"
SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


def verdicts(report):
    return " ".join(mark.verdict for mark in report.marks)


def test_the_learners_voice_is_silent_and_each_note_is_marked_as_it_comes():
    lesson = Lesson(DUET, "listen", take([60, 62, 63, 65, 67, None, 71, 72])).run()
    assert (lesson.notes(0), lesson.notes(1)) == ("", "48@0 52@2 55@4 48@6")
    state = lesson.state_at(3.9)
    assert [*state.listening.verdicts[state.piece].values()] == [("right",)] * 2 + [
        ("wrong",),
        ("right",),
    ]
    assert [*map(verdicts, lesson.reports)] == ["right right wrong right right missed right right"]
    assert lesson.time < 9 and not lesson.opened


def test_a_soloist_plays_over_the_others():
    lesson = Lesson(DUET, "listen", take([48, 52, 55, 48], step=2), solo=("lo",)).run()
    assert (len(lesson.notes(0).split()), lesson.notes(1)) == (8, "")
    assert verdicts(lesson.reports[0]) == "right right right right"


def test_with_echoes_the_voice_sounds_and_the_gaps_are_marked():
    lesson = Lesson("CDEF|GABc|", "listen", take(SCALE[:4], 4) + take(SCALE[4:], 12), echo=1).run()
    assert len(lesson.notes().split()) == 8 and lesson.reports[0].summary.share == 1


def test_a_ramp_goes_up_only_after_a_good_pass_and_ends_after_one():
    bad, good = [60, 61, 64, 66], SCALE[:4]
    played = take(bad, 0, 2) + take(good, 8, 2) + take(bad, 16) + take(good, 20)
    lesson = Lesson("CDEF|", "listen", played, ramp=(50, 100)).run()
    assert [(r.percent, r.summary.is_good) for r in lesson.reports] == [
        (50, False),
        (50, True),
        (100, False),
        (100, True),
    ]
    assert lesson.time < 25


def test_the_pass_after_a_count_in_can_earn_the_next_speed():
    played = take(SCALE[:4], 4) + take(SCALE[:4], 8, 0.5)
    lesson = Lesson("CDEF|", "listen", played, ramp=(100, 200), count_in=True).run()
    assert [(report.percent, report.summary.share) for report in lesson.reports] == [
        (100, 1),
        (200, 1),
    ]


def test_a_slip_on_the_very_last_note_takes_the_ramp_back():
    played = [*take(SCALE[:4], step=0.5), (3.5, 70)]
    lesson = Lesson("C/D/E/F/ z3/2 G/|", "listen", played, ramp=(100, 200)).run(until=6)
    assert [lesson.state_at(time).playing.percent for time in (4.2, 5)] == [200, 100]


def test_one_key_loops_the_worst_bars():
    lesson = Lesson("CDEF|GABc|CDEF|", "listen", take([*SCALE[:4], 67, 70, 70, 72, *SCALE[:4]]))
    lesson.transport.input.goes_on = False
    lesson.run((14, Action.LOOP_WORST), until=20)
    assert lesson.state_at(13).playing.has_ended
    assert lesson.state_at(15).playing.loop == (4 * 480, 8 * 480)
    assert [len(report.marks) for report in lesson.reports] == [12, 4]


def test_a_report_does_not_stay_under_another_tune():
    lesson = Lesson("CDEF|", "listen", take([60, 62, 63, 65]))
    lesson.transport.input.goes_on = False
    lesson.run((6, Load(tunes_of("GABc|"))), until=8)
    assert lesson.state_at(5.5).listening.worst and not lesson.state_at(7).listening.reports


def test_a_pass_that_is_cut_short_has_no_report():
    lesson = Lesson("CDEF|", "listen", take([60, 62]) + take(SCALE[:4], 1.6))
    assert [*map(verdicts, lesson.run((1.6, Action.RESTART)).reports)] == [
        "right right right right"
    ]


def test_the_music_waits_for_each_note():
    played = [(1, 61), (2, 60), (2.9, 62), (6, 64), (7, 65)]
    lesson = Lesson("V:1\nCDEF|\nV:2\nC,D,E,F,|", "wait", played).run()
    assert (lesson.notes(0), lesson.notes(1)) == ("", "48@2 50@3 52@6 53@7")
    listening = lesson.state_at(1.5).listening
    assert (listening.awaited.pitches, listening.heard) == ((60,), 61)


def test_a_held_chord_is_let_go_when_the_learner_takes_long():
    lesson = Lesson("V:1\nC2D2|\nV:2\nC,4|", "wait", [(0.5, 60), (9, 62)]).run()
    sent = [(m.type, round(at)) for at, m in lesson.sent if m.type.startswith("note")]
    assert sent[1:] == [("note_off", 4), ("note_on", 9), ("note_off", 11)]


def test_it_waits_at_the_start_of_each_lap_and_a_note_can_be_skipped():
    steps = (
        (0.2, lambda s: LoopBars(s.playing.timeline, 1, 1)),
        (12, Action.TOGGLE_LOOP),
        (13, StepBar(1)),
    )
    lesson = Lesson("V:1\nC4|D4|E4|\nV:2\nC,4|D,4|E,4|", "wait", [(1, 62), (7, 62), (15, 64)])
    assert lesson.run(*steps).notes(1) == "50@1 50@7 52@15"


def test_listening_starts_and_stops_while_it_plays():
    lesson = Lesson(DUET, None, [])
    lesson.transport.input.goes_on = False
    lesson.run((1.5, Listen("listen")), (3.5, ToggleSolo(1)), (5.5, Listen(None)))
    assert lesson.notes(0) == "60@0 62@1 65@3.5 67@4 69@5"
    assert lesson.notes(1) == "48@0 52@2 55@5.5 48@6"
    assert lesson.state_at(2).listening.input == "keyboard" and not lesson.state_at(6).listening


def test_the_input_is_closed_while_suspended():
    lesson, opened = Lesson("C4|", "wait", [(2, 60)]), []
    lesson.run((1, Suspend(lambda: opened.append(lesson.opened))))
    assert opened == [0] and 6 < lesson.time < 7


@pytest.mark.parametrize("is_needed", [True, False])
def test_a_lost_input_ends_the_playing_or_on_a_page_just_the_listening(is_needed):
    lesson = Lesson("CDEF|", "wait", [])
    lesson.transport.input.is_needed = is_needed

    def unplug(state):
        lesson._listener.failure = "it has gone"
        return StepBar(0)

    if is_needed:
        with pytest.raises(AbcplayError, match="it has gone"):
            lesson.run((1, unplug))
    else:
        assert lesson.run((1, unplug)).notes() == "60@1 62@2 64@3 65@4"
        assert lesson.state_at(2).notice[1] == "it has gone"
    assert not lesson.opened


@pytest.mark.parametrize("is_sure", [True, False])
def test_the_music_stops_for_a_tune_to_be_named_and_then_that_one_plays(is_sure):
    match, other = SimpleNamespace(file="book", position=1), tunes_of("A16|")[0]
    result = Identified([(match, 1)], "" if is_sure else "no tune stands out")
    lesson = Lesson("C16|", None, [])
    finder = SimpleNamespace(tune=lambda match: other, progress=(1, 9))
    lesson.transport.input = Input(lesson.open_listener, lesson.transport.send, finder)

    def conclude(state):
        assert state.playing.is_paused and state.listening.mode == "identify"
        assert "what you play is kept" in state.listening.advice
        lesson.transport.input._opening.result()._search.result = result
        return StepBar(0)

    lesson.run((1, Listen("identify")), (3, conclude), until=5)
    state = lesson.state_at(4)
    assert lesson.notes() == ("60@0 69@3" if is_sure else "60@0") and not state.listening
    assert (state.guesses, state.notice[1]) == (() if is_sure else (match,), result.problem)


def test_the_input_is_closed_while_a_save_is_waited_for():
    lesson, opened = Lesson("C|", "wait", [(0.5, 60), (5, 62)]), []
    lesson.transport.waits_for_tunes = lesson.transport.input.is_needed = True

    def save(state):
        opened.append((lesson.opened, state.listening))
        return lesson.save("D|")

    lesson.run((4, save), until=4.8)
    assert opened == [(0, None)] and lesson.state_at(4.7).listening.awaited.pitches == (62,)
