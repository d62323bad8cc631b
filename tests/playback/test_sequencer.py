"""The sequencer on a port whose clock moves only when it sleeps."""

import pytest
from support.music import sequence_of, tune

from abcplay.performance.sequence import Control
from abcplay.playback.output import OutputLost
from abcplay.playback.ports.port_output import PortOutput
from abcplay.playback.sequencer import Sequencer
from abcplay.score.midi.controllers import CONTROL, PROGRAM

SECONDS = "M:4/4\nL:1/4\nQ:1/4=60"


class Bench:
    closed = False

    def __init__(self, body, oversleep=0.0, **options):
        self.time, self.oversleep = 100.0, oversleep
        self.sent = []
        self.is_gone = False
        output = PortOutput(self, lambda: self.time, self.sleep)
        self.sequencer = Sequencer(sequence_of(tune(body, SECONDS), plain=True, **options), output)

    def sleep(self, seconds):
        self.time += max(seconds, 1e-9) + self.oversleep

    def send(self, message):
        self.sent.append((round(self.time - 100, 3), message))

    def check(self):
        if self.is_gone:
            raise OutputLost("gone")

    def run(self, *script):
        """Each step of the script is a time and something to do then."""
        steps = list(script)

        def poll():
            if steps and self.time - 100 >= steps[0][0] - 1e-6:
                steps.pop(0)[1]()

        self.sequencer.run(poll)

    def set(self, **settings):
        def change():
            vars(self.sequencer).update(settings)
            self.sequencer.adjust()

        return change

    def notes(self):
        return " ".join(
            f"{'+' if m.type == 'note_on' else '-'}{m.note}@{at:g}"
            for at, m in self.sent
            if m.type.startswith("note")
        )

    def control(self, number):
        return [m.value for _, m in self.sent if m.is_cc(number)]


def test_releases_come_before_new_notes_and_tempo_changes_count():
    (bench := Bench("C C [Q:1/4=120] D")).run()
    assert bench.notes() == "+60@0 -60@1 +60@1 -60@2 +62@2 -62@2.5"


def test_lateness_never_adds_up():
    (bench := Bench("CDEF|" * 50, oversleep=0.003)).run()
    starts = [at for at, message in bench.sent if message.type == "note_on"]
    assert len(starts) == 200 and all(0 <= at - n <= 0.0031 for n, at in enumerate(starts))


def test_a_stall_is_not_caught_up_in_a_rush():
    bench = Bench("CDE")
    bench.run((0.5, lambda: bench.sleep(10)))
    assert bench.notes() == "+60@0 -60@10.5 +62@10.5 -62@11.5 +64@11.5 -64@12.5"


def test_a_pause_releases_the_note_and_takes_it_up_again():
    bench = Bench("C2 D")
    bench.run((0.5, bench.set(paused=True)), (3, bench.set(paused=False)))
    assert bench.notes() == "+60@0 -60@0.5 +60@3 -60@4.5 +62@4.5 -62@5.5"


def test_a_change_of_speed_does_not_strike_again():
    bench = Bench("C2 D")
    bench.run((1, bench.set(speed=0.5)))
    assert bench.notes() == "+60@0 -60@3 +62@3 -62@5"


def test_transposing_and_muting_act_on_the_note_that_is_sounding():
    bench = Bench("C4")
    bench.run((1, bench.set(transpose=2)), (2, bench.set(muted={0})), (3, bench.set(muted=set())))
    assert bench.notes() == "+60@0 -60@1 +62@1 -62@2 +62@3 -62@4"


def test_seeking_back_undoes_later_settings():
    bench = Bench("C4|\n%%MIDI control 10 0\n%%MIDI control 64 127\nD4|")
    bench.run((5, lambda: bench.sequencer.seek(1)), (6, bench.sequencer.stop))
    assert bench.notes() == "+60@0 -60@4 +62@4 -62@5 +60@5 -60@6"
    assert (bench.control(10), bench.control(64)) == ([64, 0, 64], [0, 127, 0])


def bench_with(bars):
    """Three bars, each of which may start with controllers and their values, and programs."""
    bench = Bench("C4|D4|E4|")
    sequence = sequence_of(tune("C4|D4|E4|", SECONDS), plain=True)
    sequence.tracks[0].controls = [
        Control(4 * sequence.ticks_per_quarter * (bar - 1), 0, kind, data)
        for bar, settings in bars.items()
        for each in settings
        for kind, data in [(CONTROL, each) if isinstance(each, tuple) else (PROGRAM, (each,))]
    ]
    bench.sequencer = Sequencer(sequence, PortOutput(bench, lambda: bench.time, bench.sleep))
    return bench


def settings_sent(bench, moment):
    sent = (m for at, m in bench.sent if at == moment and not m.type.startswith("note"))
    return [(m.control, m.value) if m.is_cc() else m.bytes()[1] for m in sent]


BEND_RANGE, TUNING = [(101, 0), (100, 0), (6, 12)], [(101, 0), (100, 2), (6, 65)]
NO_PARAMETER = [(101, 127), (100, 127)]


def test_a_seek_replays_each_parameter_with_its_selection_and_the_end_undoes_them():
    run = [*BEND_RANGE, *TUNING, *NO_PARAMETER]
    bench = bench_with({2: run})
    bench.run((1, lambda: bench.sequencer.seek(9)))
    assert settings_sent(bench, 1) == run
    undone = [(101, 0), (100, 0), (6, 2), (38, 0), (101, 0), (100, 2), (6, 64), (38, 0)]
    assert settings_sent(bench, bench.sent[-1][0])[-10:] == undone + NO_PARAMETER


def test_a_loop_goes_back_to_the_bend_range_of_its_start():
    bench = bench_with({3: BEND_RANGE + NO_PARAMETER})
    bench.run((1, lambda: bench.sequencer.set_loop((4, 12))), (13, bench.sequencer.stop))
    assert settings_sent(bench, 12) == [(101, 0), (100, 0), (6, 2), (38, 0), *NO_PARAMETER]


def test_a_seek_sends_the_program_again_when_only_its_bank_differs():
    bench = bench_with({1: [5], 2: [(0, 8), 6], 3: [5]})
    bench.run((9, lambda: bench.sequencer.seek(1)), (10, bench.sequencer.stop))
    assert settings_sent(bench, 9) == [(0, 0), 5]


def test_a_seek_heeds_a_reset_of_the_controllers():
    bench = bench_with({2: [(1, 90), (10, 0)], 3: [(121, 0)]})
    bench.run((1, lambda: bench.sequencer.seek(9)), (2, bench.sequencer.stop))
    assert settings_sent(bench, 1) == [(10, 0)]


def test_the_pedal_is_lifted_for_a_pause_and_put_down_again():
    bench = bench_with({1: [(64, 127)]})
    bench.run((1, bench.set(paused=True)), (2, bench.set(paused=False)))
    assert (settings_sent(bench, 1), settings_sent(bench, 2)) == ([(64, 0)], [(64, 127)])


def test_a_key_just_before_a_note_ends_does_not_shorten_it():
    bench = Bench("C D")
    bench.run((0.97, bench.set(speed=1)))
    assert bench.notes() == "+60@0 -60@1 +62@1 -62@2"


def test_a_change_that_comes_late_does_not_shift_the_beat():
    bench = Bench("CDE")
    bench.run((0.9, lambda: (bench.sleep(0.2), bench.sequencer.adjust())))
    assert bench.notes() == "+60@0 -60@1.1 +62@1.1 -62@2 +64@2 -64@3"


def test_a_loop_has_no_gap_and_stays_at_the_last_speed():
    bench = Bench("C2D2|", loop=True, ramp=(50, 200))
    bench.run((12.5, bench.sequencer.stop))
    starts = [at for at, message in bench.sent if message.type == "note_on"]
    assert starts == [0, 4, 8, 9, 10, 11, 12]


def test_the_count_in_is_not_looped():
    bench = Bench("G|C3|]", loop=True, count_in=True)
    bench.run((15.5, bench.sequencer.stop))
    struck = [(at, m.note) for at, m in bench.sent if m.type == "note_on"]
    assert [at for at, pitch in struck if pitch > 70] == [0, 1, 2, 3]
    assert [at for at, pitch in struck if pitch == 60] == [4, 8, 12]


def fail():
    raise KeyboardInterrupt


def test_an_exception_leaves_no_note_sounding():
    bench = Bench("[CE]4")
    with pytest.raises(KeyboardInterrupt):
        bench.run((1, fail))
    assert bench.notes() == "+60@0 +64@0 -60@1 -64@1" and bench.control(123) == [0]


def test_a_lost_port_is_noticed_in_a_long_note():
    bench = Bench("C16")
    with pytest.raises(OutputLost):
        bench.run((1, lambda: setattr(bench, "is_gone", True)))
    assert bench.time < 102 and "-60" in bench.notes()
