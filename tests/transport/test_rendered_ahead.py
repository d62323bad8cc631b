"""A sound device is given its notes a second early, so a change has to take some of them back."""

import numpy as np
import pytest
from mido import Message
from support.bench import Bench, Lesson, take
from support.music import sequence_of, tune

from abcplay.playback.sequencer import Sequencer
from abcplay.playback.synth.buffered import BufferedRenderer
from abcplay.playback.synth.synthesizer import LEAD
from abcplay.transport.commands import ChangeSettings, LoopBars, SetInstrument

RATE, PERIOD = 8000, 160


class Synth:
    name, rate = "mute", RATE

    def send(self, message, delay=0):
        pass

    def render(self, frames):
        return np.zeros((frames, 2), np.float32)

    def silence(self):
        pass


class RewindingSynth(Synth):
    def rewind(self, frames):
        pass


class Device(BufferedRenderer):
    """It leaves in the bench's list just the messages that were heard."""

    def __init__(self, synth, bench):
        super().__init__(synth)
        self._bench = bench

    def send(self, message):
        self._bench.sent.append((self.now(), Message.from_bytes(message)))

    def wait_until(self, moment):
        if self.buffer.seconds() < LEAD:
            super().wait_until(moment)
        else:
            self.buffer.take(PERIOD)
            self._bench.time = self.heard()

    def _turn_back(self, frames):
        super()._turn_back(frames)
        self._bench.sent = [sent for sent in self._bench.sent if sent[0] <= self.now()]


def on_device(bench, synth=RewindingSynth):
    bench.open_output = lambda *_: (Device(synth(), bench), "device")
    return bench


def test_a_new_instrument_is_heard_from_the_next_note():
    bench = on_device(Bench("CDEF|")).run(
        (1.5, SetInstrument(0, 40)), (1.6, ChangeSettings({"echo": 1}))
    )
    assert bench.notes() == "60@0 62@1 64@2 65@3"
    programs = [(at, m.program) for at, m in bench.sent if m.type == "program_change"]
    assert programs[1] == (pytest.approx(1.6, abs=0.1), 40) and bench.time > 8


def test_the_music_stands_still_until_the_device_has_come_to_it():
    device = Device(Synth(), bench := Bench("C4|"))
    device.heard = lambda: BufferedRenderer.heard(device) - 0.1
    sequencer, speeds = Sequencer(sequence_of(tune("C4|")), device), []
    sequencer.run(lambda: speeds.append(sequencer.heard().speed))
    assert (speeds[0], speeds[-1]) == (0, 1) and bench.sent


def test_a_ramp_and_a_count_in_for_some_bars():
    bench = on_device(Bench("C4|D4|", ramp=(100, 200), count_in=True))
    bench.run((1, lambda s: LoopBars(s.playing.timeline, 1, 1)), until=12)
    assert bench.notes() == "62@5 62@9 62@11"


@pytest.mark.parametrize("synth", [RewindingSynth, Synth])
def test_no_note_gets_past_a_hold(synth):
    lesson = Lesson("V:1\nCDEF|\nV:2\nC,D,E,F,|", "wait", [(2, 60), (2.9, 62), (6, 64), (7, 65)])
    struck = [(at, m.note) for at, m in on_device(lesson, synth).run().sent if m.type == "note_on"]
    firsts = {pitch: at for at, pitch in reversed(struck)}
    assert firsts == pytest.approx({48: 2.05, 50: 3.05, 52: 6.05, 53: 7.05}, abs=0.1)


def test_a_ramp_is_earned_after_its_next_lap_has_been_rendered():
    played = take([60, 62, 64, 65]) + take([60, 62, 64, 65], 4, 0.5)
    lesson = on_device(Lesson("V:1\nCDEF|\nV:2\nC,2D,2|", "listen", played, ramp=(100, 200)))
    assert lesson.run().notes(1) == "48@0 50@2 48@4 50@5"
